// Holds every read of an input file to the version that was listed.
//
// A stamp names a version: its size, its time of modification and, for a small file, a checksum. It has nothing that
// differs between two machines or two copies, since it travels to the executors and enters a job's fingerprint.
// Inode numbers and times of status change are compared only with those that the same thread saw before.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import {
  openLocalFile,
  openMemory,
  readRange,
  type FileStatus,
  type OpenFile,
  type RandomAccess,
} from './open-file.js';

/** How many bytes of one listing are read for their checksums. It bounds what a listing costs. */
export const CHECKSUM_BUDGET_BYTES = 16 << 20;

/** Two writes within one tick of a file system's clock leave the same times. Some clocks count in seconds, or in two. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

export class FileChangedError extends Error {
  constructor(how: string) {
    super(`the file has changed since it was opened (${how}); read it anew, or a copy if it is still being written`);
  }
}

interface Version {
  size: number;
  mtimeMs: number;
  checksum?: string;
  /** Tells apart versions without a checksum that agree in size and time. */
  revision?: number;
}

/** What one thread knows about the versions of files. */
export class FileVersions {
  /** By stamp and path: the status that the file had here when it was known to be that version. */
  private readonly verified = new Map<string, FileStatus>();

  constructor(private readonly openFile: (path: string) => OpenFile = openLocalFile) {}

  /** Names the version that a file has now. It gets a checksum if it has no more than `checksumBytes`. */
  stamp(path: string, checksumBytes: number): { stamp: string; size: number } {
    const file = this.openFile(path);
    try {
      const status = file.status();
      const stamp =
        status.size <= checksumBytes ? this.stampByContent(path, file, status) : this.stampByStatus(path, status);
      return { stamp, size: status.size };
    } finally {
      file.close();
    }
  }

  /**
   * Opens one version of a file. This call, or any read, throws a `FileChangedError` sooner than give another's bytes.
   * @param confirm for a thread that may see a copy: throws if the file that was stamped has changed
   */
  open(path: string, stamp: string, confirm?: () => void): RandomAccess {
    const file = this.reopen(path);
    let source: RandomAccess;
    try {
      source = this.verify(path, stamp, file, confirm);
    } catch (error) {
      file.close();
      throw error;
    }
    return {
      read: (into, position) => {
        for (;;) {
          const count = source.read(into, position);
          // A write moves the file's times before its bytes, so a look after the read misses none.
          if (source !== file || this.isVerified(path, stamp, file.status())) return count;
          source = this.verify(path, stamp, file, confirm);
        }
      },
      close: () => file.close(),
    };
  }

  private reopen(path: string): OpenFile {
    try {
      return this.openFile(path);
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? new FileChangedError('it is gone') : error;
    }
  }

  private stampByContent(path: string, file: OpenFile, status: FileStatus): string {
    const isSettled = timeToSettle(status) === 0;
    const stamp = stampOf({ ...status, checksum: checksumOf(readRange(file, 0, status.size)) });
    if (isSettled) this.verified.set(keyOf(path, stamp), status);
    return stamp;
  }

  private stampByStatus(path: string, status: FileStatus): string {
    // Nothing is read until the clock has ticked, so that every write after the first read shows in the status.
    const waitMs = timeToSettle(status);
    if (waitMs > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    for (let revision = 0; ; revision++) {
      const stamp = stampOf({ ...status, revision });
      if (!this.verified.has(keyOf(path, stamp))) this.verified.set(keyOf(path, stamp), status);
      if (this.isVerified(path, stamp, status)) return stamp;
    }
  }

  /** Where the version's bytes are: in the file itself, or in a copy whose checksum was just compared. */
  private verify(path: string, stamp: string, file: OpenFile, confirm?: () => void): RandomAccess {
    const status = file.status();
    if (this.isVerified(path, stamp, status)) return file;
    const { size, mtimeMs, checksum } = versionOf(stamp);
    if (status.size !== size) throw new FileChangedError(`it had ${size} bytes, and now has ${status.size}`);
    // Only where the stamp was made can a file with another time be the same one, touched or written again alike.
    if (status.mtimeMs !== mtimeMs && (confirm || checksum === undefined)) throw rewritten();

    const key = keyOf(path, stamp);
    if (checksum === undefined) {
      if (confirm) confirm();
      else if (this.verified.has(key)) throw rewritten();
      this.verified.set(key, status);
      return file;
    }
    const isSettled = timeToSettle(status) === 0;
    const bytes = readRange(file, 0, size);
    if (checksumOf(bytes) !== checksum) throw rewritten();
    if (isSettled) this.verified.set(key, status);
    return openMemory(bytes);
  }

  private isVerified(path: string, stamp: string, now: FileStatus): boolean {
    const then = this.verified.get(keyOf(path, stamp));
    if (!then || now.size !== then.size || now.mtimeMs !== then.mtimeMs) return false;
    // Inode numbers of network file systems do not always last, so one alone counts only where a checksum can decide.
    if (now.ctimeMs === then.ctimeMs && now.ino === then.ino) return true;
    if (versionOf(stamp).checksum !== undefined) return false;
    return now.ctimeMs === then.ctimeMs || (now.ino === then.ino && haveOtherAttributes(then, now));
  }
}

/** This thread's, for the files of this machine. */
export const localVersions = new FileVersions();

function rewritten(): FileChangedError {
  return new FileChangedError('it was replaced or rewritten');
}

/** A CRC is faster than a hash, but is blind to data that is followed by its own CRC, as in uncompressed gzip. */
function checksumOf(bytes: Uint8Array): string {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return isGzip ? createHash('sha256').update(bytes).digest('hex') : crc32(bytes).toString(16);
}

function keyOf(path: string, stamp: string): string {
  return `${stamp}:${path}`;
}

function stampOf({ size, mtimeMs, checksum, revision }: Version): string {
  if (checksum !== undefined) return `${size} ${mtimeMs} checksum ${checksum}`;
  return revision ? `${size} ${mtimeMs} revision ${revision}` : `${size} ${mtimeMs}`;
}

function versionOf(stamp: string): Version {
  const [size, mtimeMs, kind, value] = stamp.split(' ');
  return { size: Number(size), mtimeMs: Number(mtimeMs), checksum: kind === 'checksum' ? value : undefined };
}

/** A new owner, mode or link moves the time of status change, and leaves the content as it is. */
function haveOtherAttributes(a: FileStatus, b: FileStatus): boolean {
  return a.mode !== b.mode || a.uid !== b.uid || a.gid !== b.gid || a.nlink !== b.nlink;
}

/** For how many more milliseconds a write could leave the file's times as they are. */
function timeToSettle({ mtimeMs, ctimeMs }: FileStatus): number {
  const tickMs = mtimeMs % 1000 === 0 && ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS;
  const ages = [mtimeMs, ctimeMs].map(time => Date.now() - time);
  return Math.max(0, ...ages.filter(age => age > -tickMs).map(age => tickMs - age));
}
