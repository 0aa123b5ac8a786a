import { SparseLU, SparseMatrix } from 'arcflow';
const matrix = SparseMatrix.fromTriplets(2, 2, { row: [0, 0, 1], column: [0, 1, 0], value: [1, 2, 3] });
const lu = new SparseLU(matrix);
lu.solve([5, 3]);
lu.refactor(matrix.withValues(Float64Array.of(2, 4, 6))).solve([10, 6]);
