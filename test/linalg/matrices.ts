// Test matrices, and arithmetic on plain arrays of rows to check the library against.
import { expect } from 'vitest';
import { SparseMatrix } from '../../src/index.js';

export function random(seed) {
  let state = seed * 7919 + 13;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export function table(rows, columns, entry) {
  return Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, column) => entry(row, column)));
}

export function randomRows(rows, columns, seed, density = 1) {
  const next = random(seed);
  return table(rows, columns, () => (next() < density ? 2 * next() - 1 : 0));
}

export const identity = size => table(size, size, (row, column) => Number(row === column));
export const transposed = a => table(a[0].length, a.length, (row, column) => a[column][row]);
export const applied = (a, x) => a.map(row => row.reduce((sum, entry, column) => sum + entry * x[column], 0));
export const product = (a, b) =>
  table(a.length, b[0].length, (row, column) => a[row].reduce((sum, entry, k) => sum + entry * b[k][column], 0));
export const rowsOf = matrix => table(matrix.rows, matrix.columns, (row, column) => matrix.get(row, column));
export const entriesOf = a =>
  a.flatMap((entries, row) => entries.flatMap((value, column) => (value === 0 ? [] : [{ row, column, value }])));
export const sparse = a => SparseMatrix.fromEntries(a.length, a[0].length, entriesOf(a));

/** The five-point Laplacian of a square mesh with a grounded border. */
export function mesh(side) {
  const entries = [];
  for (let row = 0; row < side * side; row++) {
    entries.push({ row, column: row, value: 4 });
    for (const column of [row % side > 0 ? row - 1 : -1, row - side].filter(column => column >= 0)) {
      entries.push({ row, column, value: -1 }, { row: column, column: row, value: -1 });
    }
  }
  return SparseMatrix.fromEntries(side * side, side * side, entries);
}

/** Vectors, or arrays of rows, of one size and nowhere further apart than `tolerance`. */
export function expectClose(actual, expected, tolerance = 1e-10) {
  const [ours, theirs] = [actual, expected].map(values => Array.from(values).flat());
  expect([actual.length, ours.length]).toEqual([expected.length, theirs.length]);
  expect(ours.reduce((worst, value, index) => Math.max(worst, Math.abs(value - theirs[index])), 0)).toBeLessThan(
    tolerance,
  );
}

/** A matrix with the given singular values: a diagonal one between two reflections. */
export function withSingularValues(rows, values) {
  const reflection = size => {
    const [axis] = randomRows(1, size, size);
    const squares = axis.reduce((sum, entry) => sum + entry * entry, 0);
    return table(size, size, (i, j) => Number(i === j) - (2 * axis[i] * axis[j]) / squares);
  };
  const scaled = reflection(rows).map(row => values.map((value, column) => value * row[column]));
  return product(scaled, reflection(values.length));
}

export function expectOrthonormalColumns(rows) {
  expectClose(product(transposed(rows), rows), identity(rows[0].length), 1e-12);
}

export const booleanProduct = (a, b) => product(a, b).map(row => row.map(Math.sign));
export const randomBits = (rows, columns, seed, density) =>
  randomRows(rows, columns, seed, density).map(row => row.map(value => Number(value !== 0)));
