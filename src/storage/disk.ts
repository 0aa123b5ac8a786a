import { closeSync, fsyncSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { JobError } from '../errors.js';
import { removeWithRetrySync, renameWithRetrySync } from './locked-files.js';

/** The files that the engine keeps for itself. Injected, so that a simulation can fill or damage them. */
export interface Disk {
  /** Creates the file if need be. Its folder must exist. */
  append(path: string, parts: readonly Uint8Array[]): void;
  /** Consecutive pieces of a file. Throws if the file ends too soon. */
  read(path: string, offset: number, sizes: readonly number[]): Uint8Array[];
  /** Undefined for a file that does not exist. */
  size(path: string): number | undefined;
  rename(from: string, to: string): void;
  /** Does nothing for a file that does not exist. */
  remove(path: string): void;
  /** Makes a file's bytes, or its entry in its folder, survive a power cut. Absent where there is nothing to do. */
  sync?(path: string, what: 'file' | 'entry'): void;
}

/** Node reads and writes less than 2 GiB at a time. */
const PIECE = 1 << 30;

function withFile<T>(path: string, flags: string, use: (file: number) => T): T {
  let file: number | undefined;
  try {
    file = openSync(path, flags, 0o600);
    return use(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'ENOSPC' || code === 'EDQUOT' ? diskFull(path) : error;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Whether a path names an object in S3 rather than a file. */
export function isObjectPath(path: string): boolean {
  return path.startsWith('s3://');
}

export function diskFull(path: string): JobError {
  const remedy = path.startsWith(tmpdir()) ? ', or set TMPDIR to a larger disk' : '';
  return new JobError(`the disk that holds ${dirname(path)} is full; free some space${remedy}`);
}

/** Windows cannot sync a folder, and some file systems can sync nothing. */
const CANNOT_SYNC = new Set(['EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EPERM', 'EACCES', 'EBADF']);

function syncIfPossible(path: string, flags: string): void {
  try {
    withFile(path, flags, file => fsyncSync(file));
  } catch (error) {
    if (!CANNOT_SYNC.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/** Makes the names in a folder survive a power cut. */
export function syncFolder(folder: string): void {
  syncIfPossible(folder, 'r');
}

export const localDisk: Disk = {
  append(path, parts) {
    withFile(path, 'a', file => {
      for (const part of parts) {
        for (let done = 0; done < part.length;) {
          done += writeSync(file, part, done, Math.min(PIECE, part.length - done));
        }
      }
    });
  },

  read(path, offset, sizes) {
    return withFile(path, 'r', file => {
      let position = offset;
      return sizes.map(size => {
        const part = new Uint8Array(size);
        for (let done = 0; done < size;) {
          const count = readSync(file, part, done, Math.min(PIECE, size - done), position);
          if (count === 0) throw new Error(`${path} ends at byte ${position}, too soon`);
          done += count;
          position += count;
        }
        return part;
      });
    });
  },

  sync: (path, what) => (what === 'file' ? syncIfPossible(path, 'r+') : syncFolder(dirname(path))),
  size: path => statSync(path, { throwIfNoEntry: false })?.size,
  rename: renameWithRetrySync,
  remove: removeWithRetrySync,
};
