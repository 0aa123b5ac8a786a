import { describe, expect, test } from 'vitest';
import { BlockMatrix, CoordinateMatrix, DenseMatrix, IndexedRowMatrix, SingularMatrixError } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { sharedContext } from '../shared-context.js';
import {
  applied,
  booleanProduct,
  entriesOf,
  expectClose,
  expectOrthonormalColumns,
  product,
  randomBits,
  randomRows,
  rowsOf,
  table,
  transposed,
  withSingularValues,
} from './matrices.js';

const ctx = await sharedContext();
const shapeOf = rows => ({ rows: rows.length, columns: rows[0].length });
const local = async matrix => rowsOf(await matrix.toLocalMatrix());
const byEntries = (rows, partitions = 3, context = ctx) =>
  new CoordinateMatrix(context.parallelize(entriesOf(rows), partitions), shapeOf(rows));
const byRows = (rows, partitions = 3) =>
  new IndexedRowMatrix(
    ctx.parallelize(
      rows.map((vector, index) => ({ index, vector })),
      partitions,
    ),
    shapeOf(rows),
  );
const byBlocks = (rows, partitions = 4) => byEntries(rows, partitions).toBlockMatrix({ blockSize: 4 });

const [a, b, c] = [randomRows(14, 9, 1, 0.15), randomRows(9, 11, 2, 0.4), randomRows(14, 9, 3, 0.3)];

describe.each([
  ['CoordinateMatrix', byEntries],
  ['IndexedRowMatrix', byRows],
  ['BlockMatrix', byBlocks],
])('%s', (kind, make) => {
  test('converts to the other kinds', async () => {
    for (const other of ['CoordinateMatrix', 'IndexedRowMatrix', 'BlockMatrix'].filter(name => name !== kind)) {
      expect(await local(make(a)[`to${other}`]({ blockSize: 5 }))).toEqual(a);
    }
  });

  test('transposes, adds and multiplies', async () => {
    expect(await local(make(a).transpose())).toEqual(transposed(a));
    expect(await local(make(a).add(make(c, 2)))).toEqual(table(14, 9, (i, j) => a[i][j] + c[i][j]));
    const right = make === byRows ? DenseMatrix.fromRows(b) : make(b, 6);
    expectClose(await local(make(a).multiply(right)), product(a, b));
  });
});

test('Boolean blocks add and multiply as OR and AND', async () => {
  const [left, right] = [randomBits(70, 70, 1, 0.03), randomBits(70, 70, 2, 0.2)];
  const [one, other] = [left, right].map(rows => byEntries(rows).toBooleanBlockMatrix({ blockSize: 32 }));
  expect(await local(one.multiply(other))).toEqual(booleanProduct(left, right));
  expect(await local(one.add(other))).toEqual(table(70, 70, (i, j) => left[i][j] | right[i][j]));
  expect(await one.countNonzeros()).toBe(entriesOf(left).length);
});

describe.each([1, 3, 19])('on %i partitions', partitions => {
  const rows = randomRows(16, 6, 4);

  test('the Gramian and QR are right', async () => {
    expectClose((await byRows(rows, partitions).computeGramianMatrix()).toRows(), product(transposed(rows), rows));
    const { q, r } = await byRows(rows, partitions).tallSkinnyQR();
    expectOrthonormalColumns(await local(q));
    expectClose(product(await local(q), r.toRows()), rows);
    expect(entriesOf(r.toRows()).filter(({ row, column }) => row > column)).toEqual([]);
  });

  test('the SVD keeps values whose squares would be lost', async () => {
    const values = [1, 1e-4, 1e-9, 1e-12];
    const matrix = withSingularValues(40, values);
    const { u, s, v } = await byRows(matrix, partitions).computeSVD();
    expectClose(
      s.map((value, index) => value / values[index]),
      [1, 1, 1, 1],
      1e-3,
    );
    expectOrthonormalColumns(await local(u));
    const scaled = (await local(u)).map(row => row.map((entry, column) => entry * s[column]));
    expectClose(product(scaled, transposed(v.toRows())), matrix, 1e-14);
  });

  test('a square system is solved', async () => {
    const [square, [x]] = [randomRows(60, 60, 5), randomRows(1, 60, 6)];
    expectClose(await byRows(square, partitions).solve(applied(square, x)), x, 1e-9);
  });
});

test('the largest singular values can be had alone', async () => {
  const matrix = byRows(withSingularValues(12, [2, 5, 3]));
  const { u, s, v } = await matrix.computeSVD(2);
  expectClose(s, [5, 3]);
  expect([u.shape.columns, v.columns]).toEqual([2, 2]);
  expectClose(await matrix.singularValues(), [5, 3, 2]);
});

test('least squares streams through many batches', async () => {
  const rows = ctx.range(0, 20_000, { partitions: 2 }).map(index => ({ index, vector: [1, index] }));
  const noisy = Array.from({ length: 20_000 }, (_, index) => 7 + 2 * index + [1, -1, -1, 1][index % 4]);
  expectClose(await new IndexedRowMatrix(rows, { rows: 20_000, columns: 2 }).solve(noisy), [7, 2], 1e-8);
});

test('a singular system is an error of its own kind', async () => {
  await expect(
    byRows([
      [1, 2],
      [2, 4],
    ]).solve([1, 2]),
  ).rejects.toThrow(SingularMatrixError);
  await expect(
    byEntries([
      [1, 2],
      [0, 0],
    ])
      .toIndexedRowMatrix()
      .solve([1, 0]),
  ).rejects.toThrow('singular');
});

test('records that do not fit are named', async () => {
  const shape = { rows: 2, columns: 2 };
  const one = record => ctx.parallelize([record]);
  await expect(local(new CoordinateMatrix(one({ row: 2, column: 0, value: 1 }), shape))).rejects.toThrow('(2, 0)');
  await expect(local(new CoordinateMatrix(one({ row: 1, column: 0, value: '3' }), shape))).rejects.toThrow(
    "the value at (1, 0) is '3', not a number",
  );
  await expect(local(new IndexedRowMatrix(one({ index: 1, vector: [1] }), shape))).rejects.toThrow('row 1 must have 2');
  const block = one({ row: 0, column: 0, matrix: new DenseMatrix(1, 2) });
  await expect(local(new BlockMatrix(block, { ...shape, blockSize: 2 }))).rejects.toThrow('must be a 2 x 2');
  expect(() => byBlocks(a).add(byEntries(a).toBlockMatrix())).toThrow('blocks of one kind');
});

test('faults change no bit of a product or an SVD', async () => {
  const job = async context => {
    const blocks = byEntries(c, 5, context).toBlockMatrix({ blockSize: 3 });
    const { u, s } = await blocks.multiply(blocks.transpose()).toIndexedRowMatrix().computeSVD();
    return [s, await local(u)];
  };
  const expected = await job(ctx);
  for (const seed of [1, 2, 3]) expect((await simulate(job, { seed, executors: 3 })).value).toEqual(expected);
});
