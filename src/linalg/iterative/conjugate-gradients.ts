import { requireFinite, requireLength, SingularMatrixError } from '../checks.js';
import type { SparseMatrix } from '../sparse/sparse-matrix.js';
import { addScaled, dot, type LinearOperator } from '../vectors.js';
import { operatorOf } from './operators.js';

export interface ConjugateGradientsOptions {
  /** Applies the inverse of a symmetric positive definite approximation of the matrix. */
  preconditioner?: LinearOperator;
  /** The residual's norm to reach, relative to that of the right-hand side. By default 1e-10. */
  tolerance?: number;
  /** By default ten times the size. */
  maxIterations?: number;
  /** A first guess. It is not changed. */
  start?: Float64Array;
  /** Removes the null space from a vector, in place. It keeps rounding errors out of a semidefinite system. */
  project?: (x: Float64Array) => void;
}

export interface IterativeSolution {
  x: Float64Array;
  converged: boolean;
  iterations: number;
  /** The residual's norm, relative to that of the right-hand side. */
  residual: number;
}

/** A right-hand side beyond this, or below its inverse, is scaled first, since its squares could overflow or vanish. */
const SAFE_RANGE = 1e100;

/**
 * Solves a symmetric positive definite system, or a semidefinite one whose right-hand side is in its range.
 * An iteration costs one product and one use of the preconditioner.
 * @example const { x } = conjugateGradients(matrix, b, { preconditioner: jacobiPreconditioner(matrix) });
 */
export function conjugateGradients(
  matrix: SparseMatrix | LinearOperator,
  rightSide: ArrayLike<number>,
  options: ConjugateGradientsOptions = {},
): IterativeSolution {
  const size = rightSide.length;
  const { preconditioner, project, start, tolerance = 1e-10, maxIterations = 10 * size } = options;
  const multiply = operatorOf(matrix);
  const x = new Float64Array(size);
  const residual = new Float64Array(rightSide);
  const direction = new Float64Array(size);
  const product = new Float64Array(size);
  const preconditioned = preconditioner ? new Float64Array(size) : residual;

  requireFinite('conjugateGradients', residual);
  const largest = residual.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (largest > SAFE_RANGE || (largest > 0 && largest < 1 / SAFE_RANGE)) {
    const shrunk = (values: ArrayLike<number>): Float64Array => Float64Array.from(values, value => value / largest);
    const solution = conjugateGradients(matrix, shrunk(rightSide), { ...options, start: start && shrunk(start) });
    return { ...solution, x: solution.x.map(value => value * largest) };
  }
  project?.(residual);
  const rightNorm = Math.sqrt(dot(residual, residual));
  if (rightNorm === 0) return { x, converged: true, iterations: 0, residual: 0 };
  if (start) {
    requireLength('conjugateGradients(): the start', start, size);
    x.set(start);
    multiply(x, product);
    addScaled(residual, -1, product);
  }

  let iterations = 0;
  let previousEnergy = Infinity;
  let residualNorm = Math.sqrt(dot(residual, residual));
  for (; residualNorm > tolerance * rightNorm && iterations < maxIterations; iterations++) {
    preconditioner?.(residual, preconditioned);
    project?.(preconditioned);
    const energy = dot(residual, preconditioned);
    turn(direction, energy / previousEnergy, preconditioned);
    previousEnergy = energy;

    multiply(direction, product);
    const curvature = dot(direction, product);
    if (!(curvature > 0)) {
      throw new SingularMatrixError(
        'conjugateGradients(): the matrix is singular or not positive definite; use SparseLU if it is indefinite',
      );
    }
    residualNorm = advance(x, residual, energy / curvature, direction, product);
  }
  project?.(x);
  return { x, converged: residualNorm <= tolerance * rightNorm, iterations, residual: residualNorm / rightNorm };
}

function turn(direction: Float64Array, kept: number, descent: Float64Array): void {
  for (let index = 0; index < direction.length; index++) direction[index] = descent[index] + kept * direction[index];
}

/** Takes a step, and gives the norm of the new residual. */
function advance(
  x: Float64Array,
  residual: Float64Array,
  step: number,
  direction: Float64Array,
  product: Float64Array,
): number {
  let squares = 0;
  for (let index = 0; index < x.length; index++) {
    x[index] += step * direction[index];
    residual[index] -= step * product[index];
    squares += residual[index] * residual[index];
  }
  return Math.sqrt(squares);
}
