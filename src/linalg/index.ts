export { SingularMatrixError, type Shape as MatrixShape } from './checks.js';
export { BitMatrix } from './dense/bit-matrix.js';
export { DenseMatrix, type QRDecomposition, type SingularValueDecomposition } from './dense/dense-matrix.js';
export { BlockMatrix, CoordinateMatrix, IndexedRowMatrix, type BlockOptions } from './distributed/matrices.js';
export type { IndexedRow, LocalMatrix, LocalMatrixType, MatrixBlock } from './distributed/records.js';
export {
  conjugateGradients,
  type ConjugateGradientsOptions,
  type IterativeSolution,
} from './iterative/conjugate-gradients.js';
export { lanczos, type ExtremeEigenvalues, type LanczosOptions, type RitzPair } from './iterative/lanczos.js';
export { incompleteCholeskyPreconditioner, jacobiPreconditioner } from './iterative/operators.js';
export { tridiagonalEigen, type TridiagonalEigen } from './iterative/tridiagonal.js';
export { BlockSparseLU } from './sparse/block-lu.js';
export { minimumDegreeOrder } from './sparse/minimum-degree.js';
export { SparseLU } from './sparse/sparse-lu.js';
export { SparseMatrix, type MatrixEntry, type SparsePattern, type Triplets } from './sparse/sparse-matrix.js';
export type { LinearOperator } from './vectors.js';
