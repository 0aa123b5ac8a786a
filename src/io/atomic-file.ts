import { open, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { InputError, JobError, messageOf } from '../errors.js';
import { isObjectPath } from '../storage/disk.js';
import { resolveLocation } from '../storage/location.js';
import { physicalPath, statsOf } from '../storage/same-file.js';
import { isGzipName } from './writing/extensions.js';
import { removeLeftovers, Staging } from './writing/staging.js';

export type FileContent = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** A file that nobody sees until it is committed. */
interface Draft {
  write(content: FileContent): Promise<void>;
  commit(): Promise<void>;
  /** Removes what is left of it, committed or not. */
  close(): Promise<void>;
}

export const STANDARD_OUTPUT = '-';
const WRITE_BYTES = 1 << 18;

/**
 * Writes a file that appears whole or not at all: a failure or a kill leaves what was there before, and nothing else.
 * A path that ends in `.gz` is compressed, and `-` is standard output. The content is streamed, so it may be of any size.
 * @example await writeAtomically('cut.geojson', [JSON.stringify(features)]);
 */
export function writeAtomically(path: string, content: FileContent): Promise<void> {
  return writeTogether([{ path, content }]);
}

/** Replaces no file until all are written, since the content of one may come from the old version of another. */
export async function writeTogether(files: { path: string; content: FileContent }[]): Promise<void> {
  const drafts: Draft[] = [];
  try {
    for (const { path } of files) drafts.push(await draftOf(resolveLocation(path)));
    for (const [index, draft] of drafts.entries()) await draft.write(files[index].content);
    const faults: unknown[] = [];
    for (const draft of drafts) await draft.commit().catch(error => faults.push(error));
    if (faults.length > 0) throw faults.length === 1 ? faults[0] : new JobError(faults.map(messageOf).join('\n'));
  } finally {
    for (const draft of drafts) await draft.close();
  }
}

/** Writes a file under a fresh name in a staging folder, where nobody looks at it before it is whole. */
export function writeStaged(path: string, content: FileContent): Promise<void> {
  return isObjectPath(path) ? writeAtomically(path, content) : writeFile(path, content, { name: path, sync: true });
}

async function draftOf(path: string): Promise<Draft> {
  if (path === STANDARD_OUTPUT) return inPlace(writeToStandardOutput);
  if (isObjectPath(path)) return objectDraft(path);
  requireFileName(path);
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device cannot be replaced, so it is written in place.
  if (existing && !existing.isFile()) return inPlace(content => writeFile(path, content, { name: path, sync: false }));

  const target = existing ? physicalPath(path) : join(physicalPath(dirname(path)), basename(path));
  await removeLeftovers(dirname(target));
  const staging = await Staging.beside(target).catch(error => Promise.reject(unwritable(path, error)));
  return {
    write: content => writeFile(staging.finished, content, { name: path, sync: true, mode: existing?.mode }),
    commit: () => staging.commit().catch(async error => Promise.reject(await staging.keep(path, error))),
    close: () => staging.remove(),
  };
}

/** Refuses a folder, and a name that only a folder can have. */
export function requireFileName(path: string): void {
  if (statsOf(path)?.isDirectory()) throw new InputError(`${path}: it is a folder; name a file to write`);
  if (path.endsWith('/') || path.endsWith(sep)) {
    throw new InputError(`${path}: a name that ends in a slash stands for a folder; name a file to write`);
  }
}

function inPlace(write: Draft['write']): Draft {
  const nothing = (): Promise<void> => Promise.resolve();
  return { write, commit: nothing, close: nothing };
}

async function writeToStandardOutput(content: FileContent): Promise<void> {
  for await (const bytes of inBlocks(content)) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>(done =>
      process.stdout.write(bytes, done),
    );
    // A reader such as `head` may leave before the output ends.
    if (error?.code === 'EPIPE') return;
    if (error) throw unwritable('standard output', error);
  }
}

async function objectDraft(path: string): Promise<Draft> {
  const { ObjectStore } = await import('../storage/object-store.js');
  const store = await ObjectStore.open();
  return {
    async write(content) {
      for await (const bytes of inBlocks(content)) {
        await store.append(path, isGzipName(path) ? await promisify(gzip)(bytes) : Buffer.from(bytes));
      }
    },
    commit: () => store.commit(path),
    close: () => store.abandon(path),
  };
}

/** `name` is what the user calls the file. It stands in messages, and says whether to compress. */
async function writeFile(
  path: string,
  content: FileContent,
  { name, sync, mode }: { name: string; sync: boolean; mode?: number },
): Promise<void> {
  const guarded = <T>(work: Promise<T>): Promise<T> => work.catch(error => Promise.reject(unwritable(name, error)));
  const file = await guarded(open(path, 'w', mode));
  try {
    for await (const bytes of inBlocks(content)) {
      // Gzip members that follow one another are one gzip file.
      await guarded(file.writeFile(isGzipName(name) ? await promisify(gzip)(bytes) : bytes));
    }
    if (sync) await guarded(file.datasync());
  } catch (error) {
    await file.close().catch(() => {});
    throw error;
  }
  await guarded(file.close());
}

async function* inBlocks(content: FileContent): AsyncGenerator<Uint8Array, void> {
  let text = '';
  for await (const piece of content) {
    if (typeof piece === 'string' && (text += piece).length < WRITE_BYTES) continue;
    if (text !== '') yield Buffer.from(text);
    if (typeof piece !== 'string') yield piece;
    text = '';
  }
  yield Buffer.from(text);
}

function unwritable(path: string, error: NodeJS.ErrnoException): Error {
  if (error.code === 'ENOENT' || error.code === 'ENOTDIR') {
    return new InputError(`${path}: cannot write it, because the folder ${dirname(path)} does not exist`);
  }
  if (error.code === 'EACCES' || error.code === 'EPERM' || error.code === 'EROFS') {
    return new InputError(`${path}: there is no permission to write it`);
  }
  return new JobError(`${path}: cannot write it: ${messageOf(error)}`);
}
