import { randomBytes } from 'node:crypto';
import { InputError, JobError, messageOf } from '../errors.js';
import type { Frame } from '../wire/frame.js';
import { checksum, segmentBytes, type Extent } from './block.js';
import { isObjectPath, type Disk } from './disk.js';

const MAGIC = 'ARCFLOWC';
const VERSION = 1;
const HEADER_BYTES = 12;

/** A checkpoint replaces its lineage, so nothing could repair a single damaged copy. S3 keeps its own. */
const COPIES = ['a', 'b'];

/** A name for one driver's folder within the user's checkpoint folder. */
export function newRunName(): string {
  return `arcflow-run_${randomBytes(6).toString('hex')}`;
}

const RUN_FOLDER = /\/arcflow-run_\w+$/;

/** Every copy was read, and is missing or not what was written. */
export class DamagedCheckpoint extends JobError {
  constructor(
    readonly faults: string,
    /** Every copy names a format version that this release does not know. */
    readonly isOfLaterVersion: boolean,
  ) {
    super(`every copy of a checkpoint is damaged, so the job must be run again (${faults})`);
  }
}

/** What is wrong with the bytes of one copy. */
class Flaw extends Error {}
class LaterVersion extends Flaw {}

/**
 * Checkpoints and snapshots, in a folder that is on no executor's own disk.
 *
 * A file is the magic, a version (u32), then each frame as: part count (u32), CRC-32 of the rest (u32), part sizes
 * (f64 each), parts. A part count of 0 with the number of frames in place of the CRC ends it. All is little-endian.
 */
export class CheckpointStore {
  /** @param isDurable whether files are synced. Those in a temporary folder end with their driver, and need not be. */
  constructor(
    private readonly disk: Disk,
    readonly folder: string,
    private readonly isDurable = RUN_FOLDER.test(folder),
  ) {}

  /**
   * Atomic: a reader finds all the frames or no file. A durable store returns once they would survive a power cut.
   * @param draftName where the file grows until it is whole, for a name that others may be writing too
   */
  write(name: string, frames: Iterable<Frame>, draftName = name): void {
    const paths = this.paths(name);
    // An upload is private to its writer already.
    const drafts = this.drafts(isObjectPath(this.folder) ? name : draftName);
    const append = (parts: Uint8Array[]): void => drafts.forEach(draft => this.disk.append(draft, parts));
    try {
      let pending: Uint8Array[] = [Buffer.from(MAGIC), words(VERSION)];
      let count = 0;
      for (const frame of frames) {
        if (count++ > 0) {
          append(pending);
          pending = [];
        }
        const body = [sizeTable(frame), ...frame];
        pending = pending.concat([words(frame.length, checksum(body))], body);
      }
      append([...pending, words(0, count)]);
      if (this.isDurable) for (const draft of drafts) this.disk.sync?.(draft, 'file');
      paths.forEach((path, copy) => this.disk.rename(drafts[copy], path));
      if (this.isDurable) this.disk.sync?.(paths[0], 'entry');
    } catch (error) {
      this.tidy(drafts);
      throw error;
    }
  }

  has(name: string): boolean {
    try {
      return this.paths(name).some(path => this.disk.size(path) !== undefined);
    } catch (error) {
      throw unreadable(error);
    }
  }

  /** Where the frames lie in the first copy that is whole. */
  open(name: string): Extent[] {
    return this.fromWholeCopy(name, extent => extent);
  }

  /** The frames of the first copy that is whole, all in memory. */
  read(name: string): Frame[] {
    return this.fromWholeCopy(name, (_, frame) => frame);
  }

  /** Never fails: what cannot be removed now goes with its folder at the end. */
  remove(name: string): void {
    this.tidy(this.paths(name));
  }

  /** As `remove`, for a file that must not come back. */
  removeForGood(name: string): void {
    const paths = this.paths(name);
    for (const path of paths) this.disk.remove(path);
    if (this.isDurable) this.disk.sync?.(paths[0], 'entry');
    if (this.has(name)) throw new JobError(`${paths[0]} could not be removed`);
  }

  /** Removes what a writer who was killed has left half written. */
  removeDrafts(name: string): void {
    this.tidy(this.drafts(name));
  }

  private tidy(paths: string[]): void {
    for (const path of paths) {
      try {
        this.disk.remove(path);
      } catch {
        continue;
      }
    }
  }

  private drafts(name: string): string[] {
    return this.paths(name).map(path => `${path}.partial`);
  }

  /** A name that begins with `../` is in a folder beside this one, where an earlier driver wrote it. */
  private paths(name: string): string[] {
    const stem = name.startsWith('../') ? this.folder.replace(/[^/]+$/, () => name.slice(3)) : `${this.folder}/${name}`;
    return COPIES.slice(0, isObjectPath(stem) ? 1 : undefined).map(copy => `${stem}.${copy}`);
  }

  private fromWholeCopy<T>(name: string, keep: (extent: Extent, frame: Frame) => T): T[] {
    const paths = this.paths(name);
    const errors: unknown[] = [];
    for (const path of paths) {
      try {
        return this.verify(path, keep);
      } catch (error) {
        errors.push(error);
      }
    }
    const failure = errors.find(error => !(error instanceof Flaw || hasVanished(error)));
    if (failure) throw unreadable(failure);
    const faults = errors.map((error, copy) => `${paths[copy]}: ${messageOf(error)}`).join('; ');
    const isOfLaterVersion = errors.every(error => error instanceof LaterVersion);
    throw new DamagedCheckpoint(faults, isOfLaterVersion);
  }

  private verify<T>(file: string, keep: (extent: Extent, frame: Frame) => T): T[] {
    const size = this.disk.size(file);
    if (size === undefined) throw new Flaw('the file is missing');
    let offset = 0;
    const take = (sizes: number[]): Buffer[] => {
      const end = sizes.reduce((sum, part) => sum + part, offset);
      if (!(end <= size) || sizes.some(part => part < 0)) throw new Flaw(`the file is cut short after byte ${offset}`);
      const parts = this.disk.read(file, offset, sizes);
      offset = end;
      return parts.map(part => Buffer.from(part.buffer, part.byteOffset, part.length));
    };

    const [header] = take([HEADER_BYTES]);
    if (header.toString('latin1', 0, MAGIC.length) !== MAGIC) throw new Flaw('it is not a checkpoint');
    const version = header.readUInt32LE(MAGIC.length);
    if (version !== VERSION)
      throw new LaterVersion(`its format is version ${version}, and this release reads ${VERSION}`);

    const kept: T[] = [];
    for (;;) {
      const [prefix] = take([8]);
      const partCount = prefix.readUInt32LE(0);
      const expected = prefix.readUInt32LE(4);
      if (partCount === 0 && expected === kept.length && offset === size) return kept;
      const [table] = take([8 * partCount]);
      const sizes = Array.from({ length: partCount }, (_, part) => table.readDoubleLE(8 * part));
      const extent = { file, offset, sizes };
      const frame = take(sizes);
      if (segmentBytes(extent) === 0 || checksum([table, ...frame]) !== expected) {
        throw new Flaw(`frame ${kept.length} fails its checksum`);
      }
      kept.push(keep(extent, frame));
    }
  }
}

/** Whether a file or object was there, and has been removed or replaced while it was being read. */
function hasVanished(error: unknown): boolean {
  return /\bENOENT\b|no such object|has changed/.test(messageOf(error));
}

/** A failing disk or server says nothing about the checkpoint. Only a lack of permission is the user's to put right. */
function unreadable(error: unknown): Error {
  const message = messageOf(error);
  if (error instanceof InputError) return error;
  if (/\bEACCES\b/.test(message)) return new InputError(`a checkpoint may not be read: ${message}`);
  return new JobError(`a checkpoint could not be read just now, so run the job again later: ${message}`);
}

function words(...values: number[]): Uint8Array {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

function sizeTable(frame: Frame): Uint8Array {
  const bytes = Buffer.alloc(8 * frame.length);
  frame.forEach((part, index) => bytes.writeDoubleLE(part.length, 8 * index));
  return bytes;
}
