export { SingularMatrixError } from './checks.js';
export {
  conjugateGradients,
  type ConjugateGradientsOptions,
  type IterativeSolution,
} from './iterative/conjugate-gradients.js';
export { lanczos, type ExtremeEigenvalues, type LanczosOptions, type RitzPair } from './iterative/lanczos.js';
export { incompleteCholeskyPreconditioner, jacobiPreconditioner } from './iterative/operators.js';
export { tridiagonalEigen, type TridiagonalEigen } from './iterative/tridiagonal.js';
export { SparseMatrix, type MatrixEntry, type Triplets } from './sparse/sparse-matrix.js';
export type { LinearOperator } from './vectors.js';
