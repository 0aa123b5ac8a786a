import { describe, expect, test } from 'vitest';
import {
  conjugateGradients,
  incompleteCholeskyPreconditioner,
  jacobiPreconditioner,
  lanczos,
  SingularMatrixError,
  tridiagonalEigen,
} from '../../src/index.js';
import { applied, expectClose, mesh, randomRows, sparse, table } from './matrices.js';

/** The Laplacian of a path whose edge from vertex `i` has weight `weight(i)`. */
function path(size, weight = _ => 1) {
  const edge = from => (from >= 0 && from < size - 1 ? weight(from) : 0);
  const beside = (i, j) => (Math.abs(i - j) === 1 ? -edge(Math.min(i, j)) : 0);
  return sparse(table(size, size, (i, j) => (i === j ? edge(i - 1) + edge(i) : beside(i, j))));
}

function centre(x) {
  const mean = x.reduce((a, b) => a + b) / x.length;
  x.forEach((value, index) => (x[index] = value - mean));
}

describe('conjugate gradients', () => {
  test('finds a known solution, and sooner with incomplete Cholesky', () => {
    const matrix = mesh(30);
    const [x] = randomRows(1, 900, 1);
    const [plain, jacobi, cholesky] = [undefined, jacobiPreconditioner, incompleteCholeskyPreconditioner].map(make =>
      conjugateGradients(matrix, matrix.apply(x), { preconditioner: make?.(matrix) }),
    );
    for (const solution of [plain, jacobi, cholesky]) expectClose(solution.x, x, 1e-7);
    expect(cholesky.iterations).toBeLessThan(plain.iterations / 2);
  });

  test('gives the resistance of a path from its singular Laplacian', () => {
    const matrix = path(20, () => 4);
    const current = table(1, 20, (_, vertex) => Number(vertex === 0) - Number(vertex === 19))[0];
    const preconditioner = incompleteCholeskyPreconditioner(matrix);
    const { x } = conjugateGradients(matrix, current, { project: centre, preconditioner });
    expect(x[0] - x[19]).toBeCloseTo(19 / 4, 8);
  });

  test('says when it stops early, and goes on from a start', () => {
    const b = new Float64Array(100).fill(1);
    const early = conjugateGradients(mesh(10), b, { maxIterations: 2 });
    expect(early).toMatchObject({ converged: false, iterations: 2 });
    expectClose(mesh(10).apply(conjugateGradients(mesh(10), b, { start: early.x }).x), b, 1e-8);
  });

  test('refuses a system without a solution', () => {
    expect(() => conjugateGradients(path(2), [1, 1])).toThrow(SingularMatrixError);
  });
});

describe('eigenvalues', () => {
  test('of a tridiagonal matrix come with their vectors', () => {
    const [diagonal, beside] = [randomRows(1, 30, 1)[0], randomRows(1, 29, 2, 0.9)[0]];
    const matrix = table(30, 30, (i, j) =>
      i === j ? diagonal[i] : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0,
    );
    const { values, vectors } = tridiagonalEigen(diagonal, beside, { vectors: 'all' });
    expect(values).toEqual(values.toSorted());
    vectors.forEach((vector, k) => {
      expect(Math.hypot(...vector)).toBeCloseTo(1, 12);
      expectClose(
        applied(matrix, vector),
        vector.map(entry => entry * values[k]),
      );
    });
  });

  test.each([false, true])('of a mesh match the closed form (vectors: %s)', vectors => {
    const { smallest, largest, converged } = lanczos(mesh(20), 400, { vectors });
    expect(converged).toBe(true);
    expect(smallest.value).toBeCloseTo(4 - 4 * Math.cos(Math.PI / 21), 10);
    expect(largest.value).toBeCloseTo(4 + 4 * Math.cos(Math.PI / 21), 10);
    if (vectors)
      expectClose(
        mesh(20).apply(largest.vector),
        largest.vector.map(x => x * largest.value),
        1e-6,
      );
  });

  test('of two trees of one shape are the extreme ratios of their weights', () => {
    const [metric, stiffness] = [path(40), path(40, edge => 0.5 + edge / 19)];
    const operator = (x, product) =>
      product.set(conjugateGradients(metric, stiffness.apply(x), { project: centre, tolerance: 1e-13 }).x);
    const { smallest, largest } = lanczos(operator, 40, { metric, project: centre });
    expectClose([smallest.value, largest.value], [0.5, 2.5], 1e-8);
  });

  test('of small symmetric graphs are found from every seed', () => {
    for (const size of [2, 3, 4, 6]) {
      const complete = sparse(table(size, size, (i, j) => (i === j ? size - 1 : -1)));
      for (let seed = 0; seed < 50; seed++) {
        const { smallest, largest } = lanczos(complete, size, { seed });
        expectClose([smallest.value, largest.value], [0, size], 1e-8);
      }
    }
  });

  test('of the identity take one step', () => {
    const { smallest, iterations } = lanczos((x, product) => product.set(x), 5);
    expect(iterations).toBe(1);
    expect(smallest.value).toBeCloseTo(1, 14);
  });
});

test.each([1e200, 1e-200])('conjugate gradients take a right-hand side of %d, whose square no double holds', size => {
  const { x } = conjugateGradients(sparse(table(2, 2, (i, j) => (i === j ? 2 : 1))), [4 * size, 5 * size]);
  expect([...x].map(value => value / size)).toEqual([expect.closeTo(1, 9), expect.closeTo(2, 9)]);
});
