import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';

/** What a file system tells of a file without reading it. */
export type FileStatus = Pick<Stats, 'size' | 'mtimeMs' | 'ctimeMs' | 'ino' | 'mode' | 'uid' | 'gid' | 'nlink'>;

/** Bytes that can be read in any order. */
export interface RandomAccess {
  /** Fills some of `into`, and gives the count, which is 0 only at the end. */
  read(into: Uint8Array, position: number): number;
  close(): void;
}

/** A file that is open for reading. It stays the same file even if another takes its name. */
export interface OpenFile extends RandomAccess {
  status(): FileStatus;
}

export function openLocalFile(path: string): OpenFile {
  const descriptor = openSync(path, 'r');
  return {
    read: (into, position) => readSync(descriptor, into, 0, into.length, position),
    status: () => fstatSync(descriptor),
    close: () => closeSync(descriptor),
  };
}

export function openMemory(bytes: Uint8Array): RandomAccess {
  return {
    read(into, position) {
      const part = bytes.subarray(position, position + into.length);
      into.set(part);
      return part.length;
    },
    close() {},
  };
}

/** `length` bytes from `offset` on, or fewer if the file ends first. */
export function readRange(file: RandomAccess, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let filled = 0;
  for (let count = 1; count > 0 && filled < length; filled += count) {
    count = file.read(bytes.subarray(filled), offset + filled);
  }
  return bytes.subarray(0, filled);
}
