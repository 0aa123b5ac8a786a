// A file as a stream of bytes: read from disk, unpacked, and turned into UTF-8.
import { ArcflowError, InputError, messageOf } from '../../errors.js';
import { openInput } from '../../fleet/files/open-input.js';
import { FileChangedError } from '../../storage/file-versions.js';
import { openMemory, type RandomAccess } from '../../storage/open-file.js';
import { inflating, type ByteSource, type Packing } from './inflate.js';
import { FILE_LIMITS } from './limits.js';

/** A file, or an entry of a zip archive. It is plain data, so it can travel to an executor. */
export interface InputFile {
  /** What messages call it. */
  name: string;
  /** An absolute path, an `s3://` URL, or the stored bytes themselves. */
  store: string | Uint8Array;
  /** Tells this version of the store from any other, and from a namesake on another machine. */
  stamp?: string;
  /** Where in the store it begins, and how many bytes it takes there. */
  offset: number;
  size: number;
  /** The layers of compression, outermost first. */
  packings: Packing[];
  /** The encoding to convert from. Without one the bytes are taken as they are. */
  encoding?: string;
  /** The length of a UTF-8 byte-order mark to pass over. */
  mark: number;
}

const CHUNK_BYTES = 1 << 16;

/** Whether reading can begin anywhere without a pass over what comes before. */
export function isSeekable(file: InputFile): boolean {
  return file.packings.length === 0 && file.encoding === undefined;
}

/** The file's content from `start` on. Positions count unpacked, converted bytes. The caller must dispose of it. */
export function openBytes(file: InputFile, start = 0): ByteSource {
  if (isSeekable(file)) return stored(file, file.mark + start);
  let source = file.packings.reduce((packed, packing) => inflating(packed, packing, file.name), stored(file, 0));
  if (file.encoding !== undefined) source = converting(source, file.encoding, file.name);
  const passed = new Uint8Array(Math.min(file.mark + start, CHUNK_BYTES));
  try {
    for (let left = file.mark + start, count = 1; left > 0 && count > 0; left -= count) {
      count = source.read(passed.subarray(0, left));
    }
  } catch (error) {
    source[Symbol.dispose]();
    throw error;
  }
  return source;
}

/** Reads until `into` is full or the source ends, and gives the count. */
export function fill(source: ByteSource, into: Uint8Array): number {
  let filled = 0;
  for (let count = 1; count > 0 && filled < into.length; filled += count) count = source.read(into.subarray(filled));
  return filled;
}

/** Up to `length` bytes of the content, from `start`. */
export function readBytes(file: InputFile, length: number, start = 0): Buffer {
  using source = openBytes(file, start);
  const bytes = Buffer.allocUnsafeSlow(isSeekable(file) ? Math.min(length, file.size) : length);
  return bytes.subarray(0, fill(source, bytes));
}

/** The content, a fresh buffer at a time. */
export function* readChunks(file: InputFile, chunkBytes = CHUNK_BYTES): Generator<Buffer, void> {
  using source = openBytes(file);
  for (;;) {
    const chunk = Buffer.allocUnsafeSlow(chunkBytes);
    const count = fill(source, chunk);
    if (count === 0) return;
    yield chunk.subarray(0, count);
  }
}

/** The whole content, for formats that cannot be streamed. */
export function readAllBytes(file: InputFile): Buffer {
  const chunks: Buffer[] = [];
  let length = 0;
  for (const chunk of readChunks(file)) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > FILE_LIMITS.blockBytes) {
      throw new InputError(`${file.name}: a file of this kind is read whole, and this one is over the limit of 1 GiB`);
    }
  }
  return Buffer.concat(chunks);
}

/** The bytes of a file could not be had, whatever they say. */
export class UnreadableError extends InputError {}

/** An error of the file system, in the user's terms. */
export function unreadable(name: string, error: unknown): InputError {
  const causes: Record<string, string> = {
    ENOENT: 'there is no such file',
    ENOTDIR: 'there is no such file',
    EACCES: 'there is no permission to read it',
    EPERM: 'there is no permission to read it',
    EBUSY: 'another program has locked it; close it there',
  };
  return new UnreadableError(`${name}: ${causes[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`);
}

function stored({ name, store, stamp, offset, size }: InputFile, start: number): ByteSource {
  const end = offset + size;
  let position = Math.min(offset + start, end);
  let file: RandomAccess;
  try {
    file = typeof store === 'string' ? openInput(store, stamp, end) : openMemory(store);
  } catch (error) {
    throw failedRead(name, error);
  }
  return {
    read(into) {
      const wanted = Math.min(into.length, end - position);
      if (wanted === 0) return 0;
      try {
        const count = file.read(into.subarray(0, wanted), position);
        // With a stamp, a change of size has been noticed already.
        if (count === 0 && stamp === undefined) throw new FileChangedError('it has become shorter');
        position += count;
        return count;
      } catch (error) {
        throw failedRead(name, error);
      }
    },
    [Symbol.dispose]: () => file.close(),
  };
}

/** A fault of the device stays what it is, so that the task is tried again. */
function failedRead(name: string, error: unknown): unknown {
  const { syscall } = error as NodeJS.ErrnoException;
  if (error instanceof ArcflowError || (syscall !== undefined && syscall !== 'open')) return error;
  return unreadable(name, error);
}

function converting(source: ByteSource, encoding: string, name: string): ByteSource {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const raw = new Uint8Array(CHUNK_BYTES);
  let pending: Uint8Array = new Uint8Array(0);
  let ended = false;
  return {
    read(into) {
      while (pending.length === 0 && !ended) {
        const count = source.read(raw);
        ended = count === 0;
        try {
          pending = Buffer.from(decoder.decode(raw.subarray(0, count), { stream: !ended }));
        } catch {
          throw new InputError(`${name}: it is not valid ${encoding}; it is damaged, or needs another --encoding`);
        }
      }
      const part = pending.subarray(0, into.length);
      into.set(part);
      pending = pending.subarray(part.length);
      return part.length;
    },
    [Symbol.dispose]: () => source[Symbol.dispose](),
  };
}
