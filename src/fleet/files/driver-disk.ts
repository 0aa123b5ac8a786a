import type { Disk } from '../../storage/disk.js';
import type { ModuleNeed } from '../../wire/packages/loading.js';
import type { FromThread } from '../links/messages.js';
import { PIECE_BYTES, REPLY_BUFFER, type FileRequest, type ModulePlaces } from './file-protocol.js';
import { ReadAhead } from './read-ahead.js';

/** A compute thread's part: the driver's files, as a disk. */
export class DriverDisk implements Disk {
  /** This thread's, if it is a compute thread. */
  static current: DriverDisk | undefined;
  private replyBuffer: SharedArrayBuffer | undefined;
  private reader: { path: string; ahead: ReadAhead } | undefined;

  constructor(private readonly send: (message: FromThread) => void) {}

  /** Reads a file whose bytes up to `end` are known to exist. With a `stamp`, only that version of it. */
  open(path: string, end: number, stamp?: string): ReadAhead {
    return new ReadAhead(end, PIECE_BYTES, (offset, length) =>
      this.ask({ action: 'read', path, offset, length, stamp }),
    );
  }

  /** Throws unless the driver's file is still the version with this stamp. */
  requireVersion(path: string, stamp: string): void {
    this.ask({ action: 'read', path, offset: 0, length: 0, stamp });
  }

  append(path: string, parts: readonly Uint8Array[]): void {
    for (const bytes of inPieces(parts, PIECE_BYTES)) this.ask({ action: 'append', path, bytes });
  }

  read(path: string, offset: number, sizes: readonly number[]): Uint8Array[] {
    if (this.reader?.path !== path) this.reader = { path, ahead: this.open(path, this.size(path) ?? 0) };
    return this.reader.ahead.readParts(offset, sizes);
  }

  size(path: string): number | undefined {
    const digits = this.ask({ action: 'size', path });
    return digits.length > 0 ? Number(Buffer.from(digits).toString()) : undefined;
  }

  rename(path: string, to: string): void {
    this.ask({ action: 'rename', path, to });
  }

  remove(path: string): void {
    this.ask({ action: 'remove', path });
  }

  sync(path: string, what: 'file' | 'entry'): void {
    this.ask({ action: 'sync', path, what });
  }

  /** Null if this machine has the modules where the driver does. */
  provideModules(need: ModuleNeed): ModulePlaces | null {
    return JSON.parse(Buffer.from(this.ask({ action: 'provideModules', need })).toString()) as ModulePlaces | null;
  }

  /** If the driver is lost meanwhile, the executor stops this thread, which ends the wait. */
  private ask(request: FileRequest): Uint8Array {
    const replyBuffer = (this.replyBuffer ??= new SharedArrayBuffer(REPLY_BUFFER.headerBytes + PIECE_BYTES));
    const header = new Int32Array(replyBuffer, 0, 2);
    header[0] = REPLY_BUFFER.waiting;
    this.send({ type: 'file', request, replyBuffer });
    while (Atomics.load(header, 0) === REPLY_BUFFER.waiting) Atomics.wait(header, 0, REPLY_BUFFER.waiting);
    const bytes = new Uint8Array(replyBuffer, REPLY_BUFFER.headerBytes, header[1]).slice();
    if (header[0] === REPLY_BUFFER.failed) throw new Error(`on the driver: ${Buffer.from(bytes).toString()}`);
    return bytes;
  }
}

/** The same bytes in fresh arrays of `size`, and a last, shorter one. */
export function* inPieces(parts: readonly Uint8Array[], size: number): Generator<Uint8Array, void> {
  let left = parts.reduce((sum, part) => sum + part.length, 0);
  let piece = new Uint8Array(Math.min(size, left));
  let filled = 0;
  for (let rest of parts) {
    while (rest.length > 0) {
      const count = Math.min(rest.length, piece.length - filled);
      piece.set(rest.subarray(0, count), filled);
      rest = rest.subarray(count);
      if ((filled += count) < piece.length) continue;
      left -= filled;
      yield piece;
      piece = new Uint8Array(Math.min(size, left));
      filled = 0;
    }
  }
}
