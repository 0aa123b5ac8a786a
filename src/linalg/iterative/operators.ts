import { InputError } from '../../errors.js';
import { requireSquare } from '../checks.js';
import type { SparseMatrix } from '../sparse/sparse-matrix.js';
import type { LinearOperator } from '../vectors.js';

export function operatorOf(matrix: SparseMatrix | LinearOperator): LinearOperator {
  return typeof matrix === 'function' ? matrix : (x, product) => void matrix.apply(x, product);
}

/**
 * Divides by the diagonal. A zero there, as an isolated vertex leaves in a Laplacian, gives zero.
 * @example conjugateGradients(matrix, b, { preconditioner: jacobiPreconditioner(matrix) })
 */
export function jacobiPreconditioner(matrix: SparseMatrix): LinearOperator {
  requireSquare('jacobiPreconditioner', matrix);
  const inverse = matrix.diagonal().map(entry => (entry === 0 ? 0 : 1 / entry));
  return (x, product) => {
    for (let index = 0; index < inverse.length; index++) product[index] = inverse[index] * x[index];
  };
}

/**
 * Solves with a Cholesky factor that is confined to the pattern of the symmetric matrix. It costs about one more
 * product a step than Jacobi, and on meshes it needs a third of the steps.
 * @example conjugateGradients(matrix, b, { preconditioner: incompleteCholeskyPreconditioner(matrix) })
 */
export function incompleteCholeskyPreconditioner(matrix: SparseMatrix): LinearOperator {
  const size = requireSquare('incompleteCholeskyPreconditioner', matrix);
  const { rowStart, columnOf } = matrix;
  const { lower, lowerEnd, inversePivot } = incompleteFactor(matrix);
  return (x, product) => {
    for (let row = 0; row < size; row++) {
      let sum = x[row];
      for (let slot = rowStart[row]; slot < lowerEnd[row]; slot++) sum -= lower[slot] * product[columnOf[slot]];
      product[row] = sum * inversePivot[row];
    }
    for (let row = size - 1; row >= 0; row--) {
      const solved = (product[row] *= inversePivot[row]);
      for (let slot = rowStart[row]; slot < lowerEnd[row]; slot++) product[columnOf[slot]] -= lower[slot] * solved;
    }
  };
}

/** A pivot that has lost this much of its diagonal entry is noise, and the entry stands in for it. */
const LEAST_PIVOT_SHARE = 1e-8;

function incompleteFactor(matrix: SparseMatrix): {
  lower: Float64Array;
  lowerEnd: Int32Array;
  inversePivot: Float64Array;
} {
  const { rows, rowStart, columnOf } = matrix;
  const diagonal = matrix.diagonal();
  const lower = matrix.values.slice();
  const lowerEnd = new Int32Array(rows);
  const inversePivot = new Float64Array(rows);
  const rowSoFar = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    if (diagonal[row] < 0) {
      throw new InputError(`incompleteCholeskyPreconditioner(): diagonal entry ${row} is negative`);
    }
    let pivot = diagonal[row];
    let slot = rowStart[row];
    for (; slot < rowStart[row + 1] && columnOf[slot] < row; slot++) {
      const column = columnOf[slot];
      let sum = lower[slot];
      for (let other = rowStart[column]; other < lowerEnd[column]; other++) {
        sum -= lower[other] * rowSoFar[columnOf[other]];
      }
      rowSoFar[column] = lower[slot] = sum * inversePivot[column];
      pivot -= lower[slot] * lower[slot];
    }
    lowerEnd[row] = slot;
    for (slot = rowStart[row]; slot < lowerEnd[row]; slot++) rowSoFar[columnOf[slot]] = 0;
    if (!(pivot > LEAST_PIVOT_SHARE * diagonal[row])) pivot = diagonal[row];
    inversePivot[row] = pivot > 0 ? 1 / Math.sqrt(pivot) : 0;
  }
  return { lower, lowerEnd, inversePivot };
}
