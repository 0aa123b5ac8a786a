import { expect, test } from 'vitest';
import { SparseMatrix } from '../../src/index.js';
import { applied, expectClose, product, randomRows, rowsOf, sparse, table, transposed } from './matrices.js';

test('entries in any order are sorted, and those at one place summed', () => {
  const matrix = SparseMatrix.fromTriplets(3, 3, { row: [2, 0, 2, 0], column: [1, 2, 1, 0], value: [1, 2, 3, 4] });
  expect([...matrix.entries()]).toEqual([
    { row: 0, column: 0, value: 4 },
    { row: 0, column: 2, value: 2 },
    { row: 2, column: 1, value: 4 },
  ]);
});

test.each([1, 2, 3])('arithmetic agrees with plain loops (seed %i)', seed => {
  const [a, b, c] = [randomRows(13, 9, seed, 0.3), randomRows(9, 11, seed + 9, 0.3), randomRows(13, 9, seed + 5, 0.2)];
  const [x] = randomRows(1, 9, seed);
  expectClose(sparse(a).apply(x), applied(a, x));
  expect(rowsOf(sparse(a).transpose())).toEqual(transposed(a));
  expectClose(rowsOf(sparse(a).multiply(sparse(b))), product(a, b));
  expect(rowsOf(sparse(a).add(sparse(c)))).toEqual(table(13, 9, (row, column) => a[row][column] + c[row][column]));
});

test('misfits are named', () => {
  expect(() => SparseMatrix.fromEntries(2, 2, [{ row: 2, column: 0, value: 1 }])).toThrow('(2, 0) is not a place');
  expect(() => sparse([[1, 2]]).apply([1])).toThrow('must have 2 entries, not 1');
  expect(() => sparse([[1, 2]]).multiply(sparse([[1, 2]]))).toThrow('a 1 x 2 matrix by a 1 x 2 one');
});
