import { expect, test } from 'vitest';
import { countingSort } from '../../src/arrays/csr.js';
import { UnionFind } from '../../src/arrays/union-find.js';

test('a counting sort is stable, and leaves empty rows empty', () => {
  const { offsets, order } = countingSort([3, 1, 3, 0, 1], 5);
  expect([...offsets]).toEqual([0, 1, 3, 3, 5, 5]);
  expect([...order]).toEqual([3, 1, 4, 0, 2]);
});

test('a set is named by its least member', () => {
  const sets = new UnionFind(6);
  expect([sets.join(5, 4), sets.join(4, 3), sets.join(3, 1), sets.join(5, 1)]).toEqual([true, true, true, false]);
  expect([...sets.roots()]).toEqual([0, 1, 2, 1, 1, 1]);
});
