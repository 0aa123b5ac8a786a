import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSegment } from '../../src/storage/block.js';
import { CheckpointStore } from '../../src/storage/checkpoint-store.js';
import { localDisk } from '../../src/storage/disk.js';
import { MemoryDisk } from '../../src/testing/memory-disk.js';
import { temporaryFolder } from '../run-command.js';

const frames = [[Uint8Array.of(1, 2, 3), Uint8Array.of(4)], [Uint8Array.of(5, 6)]];

function written(capacity) {
  const disk = new MemoryDisk(capacity);
  const store = new CheckpointStore(disk, '/saved');
  const read = () => store.open('x').map(extent => readSegment(disk, extent));
  return { disk, store, read, write: () => store.write('x', frames) };
}

test('frames come back from a real folder, which is empty once they are removed', () => {
  const folder = temporaryFolder();
  const store = new CheckpointStore(localDisk, folder);
  store.write('some', frames);
  store.write('none', []);
  expect(store.open('some').map(extent => readSegment(localDisk, extent))).toEqual(frames);
  expect(store.open('none')).toEqual([]);
  store.remove('some');
  store.remove('none');
  expect(readdirSync(folder)).toEqual([]);
});

test('every flipped bit and every cut is noticed: one copy is repaired by the other, and two are an error', () => {
  const sample = written();
  sample.write();
  const size = sample.disk.size('/saved/x.a');
  const flips = Array.from({ length: 8 * size }, (_, bit) => (disk, path) => disk.flipBit(path, bit));
  const cuts = Array.from({ length: size }, (_, length) => (disk, path) => disk.truncate(path, length));
  for (const damage of [...flips, ...cuts]) {
    const { disk, write, read } = written();
    write();
    damage(disk, '/saved/x.a');
    expect(read()).toEqual(frames);
    damage(disk, '/saved/x.b');
    expect(read).toThrow(/every copy of a checkpoint is damaged/);
  }
});

test('a write that fails halfway leaves no file', () => {
  const { disk, write } = written(70);
  expect(write).toThrow(/disk .* is full/);
  expect(disk.paths()).toEqual([]);
});

test('a file of format version 1 opens, and one of a later version is refused by its number', () => {
  const versioned = version => {
    const { disk, read } = written();
    // Magic, version, one frame of one part of two bytes, end mark.
    const hex = ['415243464c4f5743', version, '01000000', 'c6b40407', '0000000000000040', '0506', '0000000001000000'];
    disk.append('/saved/x.a', [Buffer.from(hex.join(''), 'hex')]);
    return read;
  };
  expect(versioned('01000000')()).toEqual([[Uint8Array.of(5, 6)]]);
  expect(versioned('02000000')).toThrow(/version 2, and this release reads 1/);
});
