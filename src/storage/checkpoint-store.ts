import { JobError, messageOf } from '../errors.js';
import type { Frame } from '../wire/frame.js';
import { checksum, segmentBytes, type Extent } from './block.js';
import { isObjectPath, type Disk } from './disk.js';

const MAGIC = 'ARCFLOWC';
const VERSION = 1;
const HEADER_BYTES = 12;

/** A checkpoint replaces its lineage, so nothing could repair a single damaged copy. S3 keeps its own. */
const COPIES = ['a', 'b'];

/**
 * Checkpoints and snapshots, in a folder that is on no executor's own disk.
 *
 * A file is the magic, a version (u32), then each frame as: part count (u32), CRC-32 of the rest (u32), part sizes
 * (f64 each), parts. A part count of 0 with the number of frames in place of the CRC ends it. All is little-endian.
 */
export class CheckpointStore {
  constructor(
    private readonly disk: Disk,
    private readonly folder: string,
  ) {}

  /** Atomic: a reader finds all the frames or no file. */
  write(name: string, frames: Iterable<Frame>): void {
    const paths = this.paths(name);
    const append = (parts: Uint8Array[]): void => paths.forEach(path => this.disk.append(`${path}.partial`, parts));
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
      for (const path of paths) this.disk.rename(`${path}.partial`, path);
    } catch (error) {
      for (const path of paths) this.disk.remove(`${path}.partial`);
      throw error;
    }
  }

  /** As `write`, for a name that a writer who was killed may have left half written. */
  replace(name: string, frames: Iterable<Frame>): void {
    for (const path of this.paths(name)) this.disk.remove(`${path}.partial`);
    this.write(name, frames);
  }

  has(name: string): boolean {
    return this.paths(name).some(path => this.disk.size(path) !== undefined);
  }

  /** Where the frames lie in the first copy that is whole. */
  open(name: string): Extent[] {
    const faults: string[] = [];
    for (const path of this.paths(name)) {
      try {
        return this.verify(path);
      } catch (error) {
        faults.push(`${path}: ${messageOf(error)}`);
      }
    }
    throw new JobError(`every copy of a checkpoint is damaged, so the job must be run again (${faults.join('; ')})`);
  }

  remove(name: string): void {
    for (const path of this.paths(name)) this.disk.remove(path);
  }

  /** A name that begins with `../` is in a folder beside this one, where an earlier driver wrote it. */
  private paths(name: string): string[] {
    const stem = name.startsWith('../') ? this.folder.replace(/[^/]+$/, () => name.slice(3)) : `${this.folder}/${name}`;
    return COPIES.slice(0, isObjectPath(stem) ? 1 : undefined).map(copy => `${stem}.${copy}`);
  }

  private verify(file: string): Extent[] {
    const size = this.disk.size(file);
    if (size === undefined) throw new Error('the file is missing');
    let offset = 0;
    const take = (sizes: number[]): Buffer[] => {
      const end = sizes.reduce((sum, part) => sum + part, offset);
      if (!(end <= size) || sizes.some(part => part < 0)) throw new Error(`the file is cut short after byte ${offset}`);
      const parts = this.disk.read(file, offset, sizes);
      offset = end;
      return parts.map(part => Buffer.from(part.buffer, part.byteOffset, part.length));
    };

    const [header] = take([HEADER_BYTES]);
    if (header.toString('latin1', 0, MAGIC.length) !== MAGIC) throw new Error('it is not a checkpoint');
    const version = header.readUInt32LE(MAGIC.length);
    if (version !== VERSION) throw new Error(`its format is version ${version}, and this release reads ${VERSION}`);

    const extents: Extent[] = [];
    for (;;) {
      const [prefix] = take([8]);
      const partCount = prefix.readUInt32LE(0);
      const expected = prefix.readUInt32LE(4);
      if (partCount === 0 && expected === extents.length && offset === size) return extents;
      const [table] = take([8 * partCount]);
      const sizes = Array.from({ length: partCount }, (_, part) => table.readDoubleLE(8 * part));
      const extent = { file, offset, sizes };
      if (segmentBytes(extent) === 0 || checksum([table, ...take(sizes)]) !== expected) {
        throw new Error(`frame ${extents.length} fails its checksum`);
      }
      extents.push(extent);
    }
  }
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
