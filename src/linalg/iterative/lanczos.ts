import { InputError, requireInteger } from '../../errors.js';
import { requireLength } from '../checks.js';
import type { SparseMatrix } from '../sparse/sparse-matrix.js';
import { addScaled, dot, scale, type LinearOperator } from '../vectors.js';
import { operatorOf } from './operators.js';
import { tridiagonalEigen } from './tridiagonal.js';

export interface LanczosOptions {
  /**
   * The matrix M of the inner product `x' M y` in which the operator is symmetric. By default the identity.
   * For the generalized problem `K x = lambda M x`, let the operator multiply by K and then solve with M.
   */
  metric?: SparseMatrix | LinearOperator;
  /** Removes unwanted directions from a vector, in place: M's null space, or eigenvectors already known. */
  project?: (x: Float64Array) => void;
  /** The ends of the spectrum that must converge. By default both. */
  which?: 'both' | 'smallest' | 'largest';
  /** The error bound to reach, relative to the largest magnitude of an eigenvalue. By default 1e-8. */
  tolerance?: number;
  /** By default 300. */
  maxIterations?: number;
  /** Keeps every basis vector and orthogonalises against them all. That gives eigenvectors, and costs their memory. */
  vectors?: boolean;
  /**
   * By default a pseudo-random vector made from `seed`. It is not changed. An eigenvector that it is orthogonal to is
   * never found, and a start of ones or of signs often is orthogonal to some.
   */
  start?: Float64Array;
  seed?: number;
}

export interface RitzPair {
  /** It never lies outside the spectrum. */
  value: number;
  /** Some eigenvalue is at most this far from `value`. */
  errorBound: number;
  /** Of unit length in the metric. Only with `vectors: true`. */
  vector?: Float64Array;
}

export interface ExtremeEigenvalues {
  smallest: RitzPair;
  largest: RitzPair;
  converged: boolean;
  iterations: number;
}

/**
 * The smallest and largest eigenvalue of a symmetric operator on vectors of `size` entries.
 * An iteration costs one use of the operator and one of the metric.
 * @example const { smallest, largest } = lanczos(laplacian, laplacian.rows);
 */
export function lanczos(
  operator: SparseMatrix | LinearOperator,
  size: number,
  options: LanczosOptions = {},
): ExtremeEigenvalues {
  const { project, vectors, which = 'both', tolerance = 1e-8, maxIterations = 300 } = options;
  requireInteger('lanczos(): the size', size, 1);
  requireInteger('lanczos(): maxIterations', maxIterations, 1);
  const multiply = operatorOf(operator);
  const metric = options.metric && operatorOf(options.metric);
  const basis: { vector: Float64Array; weighted: Float64Array }[] = [];
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];

  let previous: Float64Array = new Float64Array(size);
  let next: Float64Array = new Float64Array(size);
  let current = options.start?.slice() ?? randomVector(size, options.seed ?? 1);
  requireLength('lanczos(): the start', current, size);
  const weighted = new Float64Array(size);
  /** Leaves `M x` in `weighted`. */
  const normOf = (x: Float64Array): number => {
    project?.(x);
    if (metric) metric(x, weighted);
    else weighted.set(x);
    return Math.sqrt(Math.max(0, dot(x, weighted)));
  };

  let norm = normOf(current);
  if (!(norm > 0)) throw new InputError('lanczos(): the start has no length once it is projected');
  for (let iterations = 1; ; iterations++) {
    scale(current, 1 / norm);
    scale(weighted, 1 / norm);
    if (vectors) basis.push({ vector: current.slice(), weighted: weighted.slice() });

    multiply(current, next);
    addScaled(next, -norm, previous);
    const rayleigh = dot(next, weighted);
    addScaled(next, -rayleigh, current);
    for (const earlier of basis) addScaled(next, -dot(next, earlier.weighted), earlier.vector);
    diagonal.push(rayleigh);
    norm = normOf(next);

    // Solving the small problem takes quadratic time, so it is done ever more rarely, and when the space closes.
    const hasClosed = norm <= tolerance * Math.max(Math.abs(rayleigh), offDiagonal.at(-1) ?? 0);
    if (hasClosed || iterations === maxIterations || iterations % Math.ceil(iterations / 32) === 0) {
      const [smallest, largest] = extremePairs(diagonal, offDiagonal, norm);
      const allowed = tolerance * Math.max(Math.abs(smallest.value), Math.abs(largest.value));
      const judged = { both: [smallest, largest], smallest: [smallest], largest: [largest] }[which];
      const converged = judged.every(pair => pair.errorBound <= allowed);
      if (converged || iterations === maxIterations) {
        if (vectors) {
          const weights = tridiagonalEigen(diagonal, offDiagonal, { vectors: 'all' }).vectors;
          smallest.vector = combination(basis, weights[0]);
          largest.vector = combination(basis, weights[iterations - 1]);
        }
        return { smallest, largest, converged, iterations };
      }
    }
    offDiagonal.push(norm);
    [previous, current, next] = [current, next, previous];
  }
}

function extremePairs(diagonal: number[], offDiagonal: number[], remainder: number): RitzPair[] {
  const { values, vectors } = tridiagonalEigen(diagonal, offDiagonal, { vectors: 'last' });
  return [0, values.length - 1].map(end => ({ value: values[end], errorBound: remainder * Math.abs(vectors[end][0]) }));
}

function combination(basis: { vector: Float64Array }[], weights: Float64Array): Float64Array {
  const sum = new Float64Array(basis[0].vector.length);
  basis.forEach(({ vector }, index) => addScaled(sum, weights[index], vector));
  return sum;
}

/** Entries spread evenly over (-1, 1), each a hash of the seed and its index. */
function randomVector(size: number, seed: number): Float64Array {
  return new Float64Array(size).map((_, index) => {
    let bits = Math.imul(seed, 0x632be5ab) + Math.imul(index + 1, 0x9e3779b9);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) + 0.5) / 2 ** 31;
  });
}
