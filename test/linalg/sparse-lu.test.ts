import { describe, expect, test } from 'vitest';
import { BlockSparseLU, minimumDegreeOrder, SingularMatrixError, SparseLU, SparseMatrix } from '../../src/index.js';
import { applied, expectClose, mesh, random, randomRows, sparse, table } from './matrices.js';

const seeds = Array.from({ length: 25 }, (_, index) => index + 1);

/** The edges that eliminating in `order` adds, counted by playing the game on sets. */
function fillOf(matrix, order) {
  const neighbours = Array.from(order, () => new Set());
  const join = (a, b) => a !== b && !neighbours[a].has(b) && Boolean(neighbours[a].add(b) && neighbours[b].add(a));
  for (const { row, column } of matrix.entries()) join(row, column);
  let fill = 0;
  for (const pivot of order) {
    for (const a of neighbours[pivot]) neighbours[a].delete(pivot);
    for (const a of neighbours[pivot]) for (const b of neighbours[pivot]) fill += Number(join(a, b));
  }
  return fill;
}

describe('minimum degree ordering', () => {
  test('is a permutation, whatever the pattern', () => {
    for (const seed of seeds) {
      const size = 1 + 3 * seed;
      const order = minimumDegreeOrder(sparse(randomRows(size, size, seed, (seed % 7) / 20)));
      expect([...order.toSorted()]).toEqual([...Array(size).keys()]);
    }
  });

  const next = random(1);
  test.each([
    ['a random tree', vertex => Math.floor(next() * vertex)],
    ['a star', _ => 0],
  ])('leaves %s without fill', (_, parentOf) => {
    const entries = Array.from({ length: 999 }, (_, edge) => ({ row: edge + 1, column: parentOf(edge + 1), value: 1 }));
    const tree = SparseMatrix.fromEntries(1000, 1000, entries);
    expect(fillOf(tree, minimumDegreeOrder(tree))).toBe(0);
  });

  test('gives a mesh well under half the fill of its natural order', () => {
    expect(fillOf(mesh(30), minimumDegreeOrder(mesh(30)))).toBeLessThan(0.4 * fillOf(mesh(30), [...Array(900).keys()]));
  });
});

describe('SparseLU', () => {
  test('solves systems whose diagonal is zero', () => {
    for (const seed of seeds) {
      const size = 2 + 2 * seed;
      const rows = randomRows(size, size, seed, 0.1);
      rows.forEach((row, index) => Object.assign(row, { [index]: 0, [(index + 1) % size]: 2 }));
      const [x] = randomRows(1, size, seed);
      expectClose(new SparseLU(sparse(rows)).solve(applied(rows, x)), x, 1e-8);
    }
  });

  test('refactors new values, and pivots anew when an old pivot vanishes', () => {
    const matrix = sparse([
      [4, 1],
      [1, 3],
    ]);
    const lu = new SparseLU(matrix);
    expectClose(lu.refactor(matrix.withValues(Float64Array.of(2, 1, 1, 2))).solve([4, 5]), [1, 2]);
    expectClose(lu.refactor(matrix.withValues(Float64Array.of(1e-18, 1, 1, 1e-18))).solve([2, 1]), [1, 2]);
    expect(() =>
      lu.refactor(
        sparse([
          [1, 0],
          [0, 1],
        ]),
      ),
    ).toThrow('the pattern has changed');
  });

  test('does not take bad scaling for singularity', () => {
    const x = new SparseLU(
      sparse([
        [1, 1e-20],
        [1e30, 2e10],
      ]),
    ).solve([2, 3e30]);
    expectClose([x[0], x[1] / 1e20], [1, 1]);
  });

  test.each([
    [
      'an empty row',
      [
        [1, 2],
        [0, 0],
      ],
    ],
    [
      'an empty column',
      [
        [1, 0],
        [2, 0],
      ],
    ],
    [
      'rows that are dependent but for rounding',
      [
        [0.1, 0.2, 0.3],
        [0.4, 0.5, 0.6],
        [0.7, 0.8, 0.9],
      ],
    ],
  ])('calls a matrix with %s singular', (_, rows) => {
    expect(() => new SparseLU(sparse(rows))).toThrow(SingularMatrixError);
  });

  test('recovers from a singular refactorisation', () => {
    const matrix = sparse([
      [4, 1],
      [1, 3],
    ]);
    const lu = new SparseLU(matrix);
    expect(() => lu.refactor(matrix.withValues(Float64Array.of(1, 1, 1, 1)))).toThrow(SingularMatrixError);
    expect(() => lu.solve([1, 1])).toThrow(SingularMatrixError);
    expectClose(lu.refactor(matrix).solve([5, 4]), [1, 1]);
  });
});

describe('BlockSparseLU', () => {
  /** Writes the 2 x 2 blocks of `rows` that are in the pattern. */
  function write(lu, pattern, rows) {
    const block = ({ row, column }) => [0, 1, 2, 3].map(at => rows[2 * row + (at % 2)][2 * column + (at >> 1)]);
    lu.blocks.set([...pattern.entries()].flatMap(block));
  }

  function system(size, seed) {
    const marks = randomRows(size, size, seed, 0.06).map((row, index) => row.with(index, 1));
    const next = random(seed);
    const rows = table(2 * size, 2 * size, (i, j) =>
      marks[i >> 1][j >> 1] ? next() - 0.5 + 5 * Number(i === (j ^ 1)) : 0,
    );
    return { pattern: sparse(marks), rows, x: randomRows(1, 2 * size, seed)[0] };
  }

  test('solves on unsymmetric patterns', () => {
    for (const seed of seeds) {
      const { pattern, rows, x } = system(2 * seed - 1, seed);
      const lu = new BlockSparseLU(pattern);
      write(lu, pattern, rows);
      expectClose(lu.factor().solve(applied(rows, x)), x);
    }
  });

  test('gives the same bits whether it redoes the changed rows or all', () => {
    const { pattern, rows, x } = system(60, 1);
    const lu = new BlockSparseLU(pattern);
    write(lu, pattern, rows);
    const before = lu.factor().solve(x);
    write(
      lu,
      pattern,
      rows.map((row, index) => ([7, 31].includes(index >> 1) ? row.map(value => 3 * value) : row)),
    );
    const partial = lu.factor([7, 31]).solve(x);
    expect(partial).not.toEqual(before);
    expect(partial).toEqual(lu.factor().solve(x));
  });

  test('is not harmed by what an earlier one left in its memory', () => {
    const earlier = new BlockSparseLU(system(40, 2).pattern);
    earlier.blocks.fill(1e300);
    earlier.dispose();
    expect(() => earlier.factor()).toThrow('disposed');
    const { pattern, rows, x } = system(9, 3);
    const lu = new BlockSparseLU(pattern);
    write(lu, pattern, rows);
    expectClose(lu.factor().solve(applied(rows, x)), x);
  });

  test('pivots across blocks when it must, and reports a singular matrix', () => {
    const pattern = sparse([
      [1, 1],
      [1, 1],
    ]);
    const lu = new BlockSparseLU(pattern);
    for (const tiny of [0, 1e-15]) {
      const rows = [
        [tiny, 0, 1, 2],
        [0, tiny, 3, 4],
        [5, 6, tiny, 0],
        [7, 9, 0, tiny],
      ];
      write(lu, pattern, rows);
      expectClose(lu.factor().solve(applied(rows, [1, 2, 3, 4])), [1, 2, 3, 4]);
    }
    write(
      lu,
      pattern,
      table(4, 4, (row, column) => 0.1 * (4 * row + column)),
    );
    expect(() => lu.factor()).toThrow(SingularMatrixError);
    write(
      lu,
      pattern,
      table(4, 4, (row, column) => 2 * Number(row === column)),
    );
    expectClose(lu.factor([0]).solve([2, 4, 6, 8]), [1, 2, 3, 4]);
  });
});
