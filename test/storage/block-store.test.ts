import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { BlockStore } from '../../src/storage/block-store.js';
import { BlockWriter, readSegment } from '../../src/storage/block.js';
import { diskFull, localDisk } from '../../src/storage/disk.js';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'arcflow-blocks-'))));
afterEach(() => rmSync(folder, { recursive: true }));

const frameOf = (fill, bytes = 10_000) => [Uint8Array.of(fill), new Uint8Array(bytes - 1).fill(fill)];
const blockOf = (fill, bytes = 10_000) => ({ buckets: [[frameOf(fill, bytes)]], bytes });
const framesIn = (block, bucket = 0) => block.buckets[bucket].map(segment => readSegment(localDisk, segment));

/** A disk that takes a few bytes of every write and then is full, until `isFull` is cleared. */
function fullDisk() {
  const disk = { ...localDisk, isFull: true };
  disk.append = (path, parts) => {
    localDisk.append(path, disk.isFull ? [Uint8Array.of(9, 9, 9)] : parts);
    if (disk.isFull) throw diskFull(path);
  };
  return disk;
}

describe('a block writer', () => {
  it('moves to a file beyond its limit, and keeps each bucket in order', () => {
    const writer = new BlockWriter(localDisk, join(folder, 'block'), 25_000, 2);
    for (const fill of [0, 1]) writer.add(frameOf(fill), fill % 2);
    expect(readdirSync(folder)).toEqual([]);
    for (const fill of [2, 3, 4]) writer.add(frameOf(fill), fill % 2);
    expect(readdirSync(folder)).toEqual(['block']);
    expect(framesIn(writer.block, 0)).toEqual([0, 2, 4].map(fill => frameOf(fill)));
    expect(framesIn(writer.block, 1)).toEqual([1, 3].map(fill => frameOf(fill)));
    writer.discard();
    expect(readdirSync(folder)).toEqual([]);
  });

  it('leaves no file when it is discarded after the disk filled', () => {
    const writer = new BlockWriter(fullDisk(), join(folder, 'block'), 0);
    expect(() => writer.add(frameOf(1))).toThrow('is full');
    writer.discard();
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('the block store', () => {
  function storeOn(disk) {
    const released = [];
    return { released, store: new BlockStore({ disk, folder, memory: 25_000, onRelease: id => released.push(id) }) };
  }

  it('sends the block used least recently to disk, and loses none', () => {
    const { store, released } = storeOn(localDisk);
    for (const id of [1, 2]) store.put(id, blockOf(id));
    store.get(1);
    store.put(3, blockOf(3));
    store.put(4, blockOf(4, 40_000));
    expect(released).toEqual([2, 4]);
    expect(store.memoryUsed).toBeLessThanOrEqual(25_000);
    for (const id of [1, 2, 3]) expect(framesIn(store.get(id))).toEqual([frameOf(id)]);
    for (const id of [1, 2, 3, 4]) store.remove(id);
    expect([store.get(2), store.memoryUsed, readdirSync(folder)]).toEqual([undefined, 0, []]);
  });

  it('keeps every block when the disk is full, and catches up once it is not', () => {
    const disk = fullDisk();
    const { store, released } = storeOn(disk);
    for (const id of [1, 2]) store.put(id, blockOf(id));
    expect(() => store.put(3, blockOf(3))).toThrow('is full');
    disk.isFull = false;
    store.put(4, blockOf(4));
    expect(released).toEqual([1, 2]);
    for (const id of [1, 2, 3, 4]) expect(framesIn(store.get(id))).toEqual([frameOf(id)]);
  });
});
