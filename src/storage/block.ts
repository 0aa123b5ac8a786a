import { crc32 } from 'node:zlib';
import { mix } from '../random.js';
import { frameBytes, type Frame } from '../wire/frame.js';
import { SHARE_FROM_BYTES } from '../wire/shared-memory.js';
import type { Disk } from './disk.js';

/** A frame that lies in a file. */
export interface Extent {
  file: string;
  offset: number;
  sizes: number[];
}

/** One encoded batch of records, in memory or on disk. */
export type Segment = Frame | Extent;

/** What one task stored: a cached partition has one bucket, a shuffle's map output one for each reader. */
export interface Block {
  buckets: Segment[][];
  bytes: number;
  /** Set once the block is on disk. A block is wholly in memory or wholly there. */
  file?: string;
}

export function readSegment(disk: Disk, segment: Segment): Frame {
  return Array.isArray(segment) ? segment : disk.read(segment.file, segment.offset, segment.sizes);
}

export function segmentBytes(segment: Segment): number {
  return Array.isArray(segment) ? frameBytes(segment) : segment.sizes.reduce((sum, size) => sum + size, 0);
}

export function checksum(frame: Frame, seed = 0): number {
  return frame.reduce((crc, part) => (part.length > 0 ? crc32(part, crc) : crc), seed);
}

/** Reads one word in this many. It is a prime, so that no regular pattern of the data keeps clear of them. */
const SAMPLE_STRIDE = 127;

/** As `checksum`, but of a sample of each large array. A whole pass would cost as much as a round of a graph job. */
export function sampledChecksum(frame: Frame, seed: number): number {
  return frame.reduce((crc, part, index) => {
    if (index === 0 || part.length < SHARE_FROM_BYTES || part.byteOffset % 4 !== 0) return checksum([part], crc);
    const words = new Int32Array(part.buffer, part.byteOffset, part.length >>> 2);
    for (let word = 0; word < words.length; word += SAMPLE_STRIDE) crc = mix(crc + words[word]);
    return crc;
  }, seed);
}

/** The same block with its frames written to `file`. */
export function spillBlock(disk: Disk, block: Block, file: string): Block {
  const parts: Uint8Array[] = [];
  let offset = 0;
  const place = (frame: Frame): Extent => {
    const extent = { file, offset, sizes: frame.map(part => part.length) };
    for (const part of frame) parts.push(part);
    offset += frameBytes(frame);
    return extent;
  };
  const buckets = block.buckets.map(bucket => (bucket as Frame[]).map(place));
  disk.append(file, parts);
  return { buckets, bytes: block.bytes, file };
}

/** Builds a block in memory, and moves to a file when it outgrows its limit. */
export class BlockWriter {
  block: Block;

  constructor(
    private readonly disk: Disk,
    private readonly file: string,
    private readonly memoryLimit: number,
    buckets = 1,
  ) {
    this.block = { buckets: Array.from({ length: buckets }, () => []), bytes: 0 };
  }

  add(frame: Frame, bucket = 0): void {
    const { block, file } = this;
    if (block.file) this.disk.append(file, frame);
    const sizes = frame.map(part => part.length);
    block.buckets[bucket].push(block.file ? { file, offset: block.bytes, sizes } : frame);
    block.bytes += frameBytes(frame);
    if (!block.file && block.bytes > this.memoryLimit) this.block = spillBlock(this.disk, block, file);
  }

  discard(): void {
    if (this.block.bytes > this.memoryLimit) this.disk.remove(this.file);
  }
}
