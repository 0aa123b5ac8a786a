// S3 for synchronous code, such as the readers and the checkpoint store. The SDK runs on a thread of its own.
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { InputError, JobError } from '../../errors.js';
import { entryPoint } from '../../package-files.js';
import type { Disk } from '../../storage/disk.js';
import type { ObjectStore } from '../../storage/object-store.js';
import { inPieces } from './driver-disk.js';
import { ReadAhead } from './read-ahead.js';

type Method = keyof ObjectStore;

export interface ObjectCall {
  method: Method;
  args: unknown[];
  awaited: boolean;
}

export type ObjectReply = { value: unknown } | { error: string; isInputError: boolean };

const TRANSFER_BYTES = 8 << 20;
/** Far beyond the SDK's own timeouts and retries, so only a dead thread takes this long. */
const LONGEST_CALL_MS = 30 * 60_000;

let line: { port: MessagePort; flag: Int32Array } | undefined;

function post(call: ObjectCall): NonNullable<typeof line> {
  if (!line) {
    const { port1, port2 } = new MessageChannel();
    line = { port: port1, flag: new Int32Array(new SharedArrayBuffer(4)) };
    const options = { workerData: { port: port2, flag: line.flag }, transferList: [port2], execArgv: [] };
    new Worker(entryPoint('fleet/files/object-thread.js'), options).unref();
  }
  line.flag[0] = 0;
  line.port.postMessage(call);
  return line;
}

/** Calls a method of the object store, and blocks this thread until it has returned. */
export function callObjects<Name extends Method>(
  method: Name,
  ...args: Parameters<ObjectStore[Name]>
): Awaited<ReturnType<ObjectStore[Name]>> {
  const { port, flag } = post({ method, args, awaited: true });
  while (Atomics.load(flag, 0) === 0) {
    if (Atomics.wait(flag, 0, 0, LONGEST_CALL_MS) !== 'timed-out') continue;
    line = undefined;
    throw new JobError(`${String(args[0])}: S3 does not answer`);
  }
  const reply = receiveMessageOnPort(port)!.message as ObjectReply;
  if ('value' in reply) return reply.value as Awaited<ReturnType<ObjectStore[Name]>>;
  throw reply.isInputError ? new InputError(reply.error) : new JobError(reply.error);
}

/** Reads an object whose bytes up to `end` are known to exist. With a `tag`, only that version of it. */
export function openObject(path: string, end: number, tag?: string): ReadAhead {
  return new ReadAhead(end, TRANSFER_BYTES, (offset, length) => callObjects('read', path, offset, length, tag));
}

const DRAFT = /\.partial$/;
let reader: { path: string; ahead: ReadAhead } | undefined;

/** Objects cannot be renamed, but an upload shows only once it is complete. So `x.partial` is the upload of `x`. */
export const objectDisk: Disk = {
  append(path, parts) {
    for (const bytes of inPieces(parts, TRANSFER_BYTES)) callObjects('append', path.replace(DRAFT, ''), bytes);
  },

  read(path, offset, sizes) {
    if (reader?.path !== path) this.size(path);
    return reader!.ahead.readParts(offset, sizes);
  },

  size(path) {
    const object = callObjects('stat', path);
    reader = { path, ahead: openObject(path, object?.size ?? 0, object?.tag) };
    return object?.size;
  },

  rename: (_draft, path) => callObjects('commit', path),

  /** Nobody waits for it. What it misses goes with the whole folder at the end. */
  remove(path) {
    post({ method: DRAFT.test(path) ? 'abandon' : 'remove', args: [path.replace(DRAFT, '')], awaited: false });
  },
};
