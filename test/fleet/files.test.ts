import { utimesSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { inPieces } from '../../src/fleet/files/driver-disk.js';
import { FileServer } from '../../src/fleet/files/file-server.js';
import { temporaryFile } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ executors: 1, threads: 2 });

test("an executor reads a file in place, and from the driver if what it finds is not the driver's version", async () => {
  const served = vi.spyOn(FileServer.prototype, 'answer');
  onTestFinished(() => served.mockRestore());
  const path = temporaryFile('numbers', Array.from({ length: 100_000 }, (_, n) => `${n}`.padEnd(120)).join('\n'));
  const [first, second] = [1, 2].map(() => ctx.textFile(path, 2).map(Number));
  expect([await first.sum(), served.mock.calls.length]).toEqual([4_999_950_000, 0]);
  utimesSync(path, 1, 1);
  expect(await second.sum()).toBe(4_999_950_000);
  expect(served).toHaveBeenCalled();
});

test('cutting into pieces keeps every byte', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 9 }), (parts, size) => {
      const pieces = [...inPieces(parts, size)];
      expect(Buffer.concat(pieces)).toEqual(Buffer.concat(parts));
      expect(pieces).toHaveLength(Math.ceil(Buffer.concat(parts).length / size));
    }),
  );
});
