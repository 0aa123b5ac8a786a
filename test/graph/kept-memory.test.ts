import { expect, test, vi } from 'vitest';
import { keepMemory, takeMemory } from '../../src/graph/algorithms/kept-memory.js';

const memoryOf = mebibytes => ({ kernel: { buffer: { byteLength: mebibytes * 2 ** 20 }, release: vi.fn() } });

test('a kept memory goes to one caller, and only under its own key', () => {
  const [key, memory] = [[{}, {}], memoryOf(1)];
  keepMemory(key, memory);
  expect(takeMemory([key[0], {}])).toBeUndefined();
  expect(takeMemory([{}, key[1]])).toBeUndefined();
  expect(takeMemory(key)).toBe(memory);
  expect(takeMemory(key)).toBeUndefined();
  expect(memory.kernel.release).not.toHaveBeenCalled();
});

test.each([
  ['the oldest beyond 256 MiB', [100, 100, 100], [0]],
  ['one that is too large alone, and no other for it', [100, 300], [1]],
  ['the oldest beyond 32', Array(34).fill(1), [0, 1]],
])('a thread releases %s', (_, sizes, released) => {
  const entries = sizes.map(size => ({ key: [{}, {}], memory: memoryOf(size) }));
  for (const { key, memory } of entries) keepMemory(key, memory);
  entries.forEach(({ key, memory }, index) => {
    expect(memory.kernel.release).toHaveBeenCalledTimes(released.includes(index) ? 1 : 0);
    expect(takeMemory(key)).toBe(released.includes(index) ? undefined : memory);
  });
});
