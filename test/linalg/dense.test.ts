import { describe, expect, test } from 'vitest';
import { BitMatrix, DenseMatrix, SingularMatrixError } from '../../src/index.js';
import {
  applied,
  booleanProduct,
  entriesOf,
  expectClose,
  expectOrthonormalColumns,
  identity,
  product,
  randomBits,
  randomRows,
  rowsOf,
  table,
  transposed,
  withSingularValues,
} from './matrices.js';

const dense = rows => DenseMatrix.fromRows(rows);

test.each([
  [1, 1, 1],
  [3, 5, 2],
  [4, 4, 4],
  [131, 259, 7],
  [5, 3, 1030],
])('multiplies %i x %i by %i columns', (m, k, n) => {
  const [a, b] = [randomRows(m, k, 1), randomRows(k, n, 2)];
  expectClose(dense(a).multiply(dense(b)).toRows(), product(a, b));
  expect(dense(a).transpose().toRows()).toEqual(transposed(a));
});

describe.each([
  ['one entry', [[-3]]],
  ['a square', randomRows(101, 101, 1)],
  ['an even square', randomRows(50, 50, 1)],
  ['a tall matrix', randomRows(150, 53, 2)],
  ['a wide matrix', randomRows(7, 60, 3)],
  ['a sparse matrix', randomRows(120, 110, 4, 0.02)],
  ['rank two', product(randomRows(20, 2, 5), randomRows(2, 20, 6))],
  ['zeros', table(4, 3, () => 0)],
  ['the identity', identity(5)],
  ['a shift', table(6, 6, (row, column) => Number(column === row + 1))],
])('decomposing %s', (_, rows) => {
  test('gives an orthonormal Q and a triangular R', () => {
    const { q, r } = dense(rows).qr();
    expectOrthonormalColumns(q.toRows());
    expect(
      entriesOf(r.toRows()).filter(({ row, column, value }) => row > column || (row === column && value < 0)),
    ).toEqual([]);
    expectClose(product(q.toRows(), r.toRows()), rows, 1e-12);
    expect(dense(rows).triangularFactor()).toEqual(r);
  });

  test('gives orthonormal singular vectors and descending values', () => {
    const { u, s, v } = dense(rows).svd();
    for (const vectors of [u, v]) expectOrthonormalColumns(vectors.toRows());
    expect(s).toEqual(s.map(Math.abs).sort().reverse());
    const scaled = u.toRows().map(row => row.map((entry, column) => entry * s[column]));
    expectClose(product(scaled, transposed(v.toRows())), rows, 1e-12);
    expectClose(dense(rows).singularValues(), s, 1e-12);
  });
});

test.each([1e-200, 1, 1e200])('finds singular values across twelve orders of magnitude, at scale %d', unit => {
  const values = [1, 1e-3, 1e-6, 1e-9, 1e-12];
  const { s } = dense(
    withSingularValues(
      30,
      values.map(value => value * unit),
    ),
  ).svd();
  expectClose(
    s.map((value, index) => value / unit / values[index]),
    [1, 1, 1, 1, 1],
    1e-3,
  );
});

test.each([1, 2, 65])('solves a square system of size %i', size => {
  const [rows, [x]] = [randomRows(size, size, 7), randomRows(1, size, 8)];
  expectClose(dense(rows).solve(applied(rows, x)), x, 1e-10);
});

test('fits a line by least squares', () => {
  expectClose(
    dense([
      [1, 0],
      [1, 1],
      [1, 2],
    ]).solve([6, 0, 0]),
    [5, -3],
  );
});

test('refuses singular systems and entries that are no numbers', () => {
  expect(() =>
    dense([
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 9],
    ]).solve([1, 1, 1]),
  ).toThrow('3 columns, but its rank is 2');
  expect(() => dense([[1, 2]]).solve([1])).toThrow(SingularMatrixError);
  expect(() => dense([[1, NaN]]).svd()).toThrow('svd(): an entry is NaN');
  expect(() => dense([[1, 2], [3]])).toThrow('row 1 must have 2 entries');
});

test.each([0.004, 0.05, 0.3, 1])('bit matrices of density %d agree with arithmetic on 0 and 1', density => {
  const [a, b] = [randomBits(300, 141, 1, density), randomBits(141, 133, 2, Math.min(density, 0.02))];
  const [left, right] = [a, b].map(rows => {
    const matrix = new BitMatrix(rows.length, rows[0].length);
    for (const { row, column } of entriesOf(rows)) matrix.set(row, column, 1);
    return matrix;
  });
  expectClose(rowsOf(left.multiply(right)), booleanProduct(a, b));
  expectClose(rowsOf(left.transpose()), transposed(a));
  expect([...right.entries()]).toEqual(entriesOf(b));
  expect(left.nonzeros).toBe(entriesOf(a).length);
  expect(a.map((_, row) => left.firstInRow(row))).toEqual(a.map(row => row.indexOf(1)));
});
