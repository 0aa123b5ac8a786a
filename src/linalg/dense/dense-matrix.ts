import { InputError, requireInteger } from '../../errors.js';
import {
  requireConformable,
  requireFinite,
  requireInside,
  requireLength,
  requireSameShape,
  shapeText,
  SingularMatrixError,
  type Shape,
} from '../checks.js';
import type { MatrixEntry } from '../sparse/sparse-matrix.js';
import { addScaled, dot } from '../vectors.js';
import { householderQR } from './qr.js';
import { solveBySVD, squareSingularValues, squareSVD } from './svd.js';
import { copyStrided, Region, Workspace, type Entries } from './workspace.js';

/** `matrix = u * diag(s) * transpose(v)`, with `s` descending and the columns of `u` and `v` orthonormal. */
export interface SingularValueDecomposition<U = DenseMatrix> {
  u: U;
  s: Float64Array;
  v: DenseMatrix;
}

/** `matrix = q * r`, with the columns of `q` orthonormal and `r` upper triangular with no negative diagonal entry. */
export interface QRDecomposition<Q = DenseMatrix> {
  q: Q;
  r: DenseMatrix;
}

/** A local matrix of doubles, stored by rows. Products and decompositions run on WebAssembly SIMD. */
export class DenseMatrix {
  readonly values: Float64Array;

  /** Wraps `values` without copying them. Without any, the matrix is zero. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    values?: Float64Array,
  ) {
    requireInteger('new DenseMatrix(): the number of rows', rows, 0);
    requireInteger('new DenseMatrix(): the number of columns', columns, 0);
    this.values = values ?? new Float64Array(rows * columns);
    requireLength('new DenseMatrix(): values', this.values, rows * columns);
  }

  /** @example DenseMatrix.fromRows([[1, 2], [3, 4]]) */
  static fromRows(rows: readonly ArrayLike<number>[], columns = rows[0]?.length ?? 0): DenseMatrix {
    const matrix = new DenseMatrix(rows.length, columns);
    rows.forEach((row, index) => {
      if (row.length !== columns) requireLength(`fromRows(): row ${index}`, row, columns);
      matrix.values.set(row, index * columns);
    });
    return matrix;
  }

  static identity(size: number): DenseMatrix {
    const matrix = new DenseMatrix(size, size);
    for (let index = 0; index < size; index++) matrix.values[index * size + index] = 1;
    return matrix;
  }

  /** The sum of the products of some pairs, without a matrix for each product. There must be at least one. */
  static sumOfProducts(pairs: readonly (readonly [DenseMatrix, DenseMatrix])[]): DenseMatrix {
    return Workspace.use(space => {
      const sum = space.zeros(pairs[0][0].rows, pairs[0][1].columns);
      for (const [left, right] of pairs) {
        requireConformable('multiply', left, right);
        requireSameShape('sumOfProducts', sum, { rows: left.rows, columns: right.columns });
        space.temporarily(() => space.multiplyAdd(sum, 1, space.load(left), space.load(right)));
      }
      return wrap(space.read(sum));
    });
  }

  get(row: number, column: number): number {
    requireInside('get', row, column, this);
    return this.values[row * this.columns + column];
  }

  set(row: number, column: number, value: number): void {
    requireInside('set', row, column, this);
    this.values[row * this.columns + column] = value;
  }

  /** A view of one row. */
  row(index: number): Float64Array {
    return this.values.subarray(index * this.columns, (index + 1) * this.columns);
  }

  toRows(): number[][] {
    return Array.from({ length: this.rows }, (_, index) => Array.from(this.row(index)));
  }

  /** The entries that are not zero. */
  *entries(): Generator<MatrixEntry, void> {
    for (let index = 0; index < this.values.length; index++) {
      const value = this.values[index];
      if (value !== 0) yield { row: Math.floor(index / this.columns), column: index % this.columns, value };
    }
  }

  /** The number of entries that are not zero. */
  get nonzeros(): number {
    return this.values.reduce((count, value) => count + Number(value !== 0), 0);
  }

  /** A copy of the part of the given size whose first entry is at (`row`, `column`). */
  part(row: number, column: number, rows: number, columns: number): DenseMatrix {
    if (row < 0 || column < 0 || row + rows > this.rows || column + columns > this.columns) {
      throw new InputError(
        `part(): ${rows} x ${columns} entries from (${row}, ${column}) leave a ${shapeText(this)} matrix`,
      );
    }
    const slice = (_: unknown, index: number): Float64Array => this.row(row + index).subarray(column, column + columns);
    return DenseMatrix.fromRows(Array.from({ length: rows }, slice), columns);
  }

  transpose(): DenseMatrix {
    const { rows, columns } = this;
    const result = new DenseMatrix(columns, rows);
    copyStrided(this.values, new Region(0, rows, columns).transposed, result.values, new Region(0, columns, rows));
    return result;
  }

  add(other: DenseMatrix): DenseMatrix {
    requireSameShape('add', this, other);
    const sum = new DenseMatrix(this.rows, this.columns, this.values.slice());
    addScaled(sum.values, 1, other.values);
    return sum;
  }

  /** The product with a vector. */
  apply(x: ArrayLike<number>): Float64Array {
    requireLength('apply(): the vector', x, this.columns);
    const vector = new Float64Array(x);
    return new Float64Array(this.rows).map((_, index) => dot(this.row(index), vector));
  }

  /** Cubic time. */
  multiply(right: DenseMatrix): DenseMatrix {
    return DenseMatrix.sumOfProducts([[this, right]]);
  }

  /**
   * The thin QR decomposition by Householder reflections, in time `rows * columns^2`.
   * @example const { q, r } = matrix.qr();
   */
  qr(): QRDecomposition {
    requireFinite('qr', this.values);
    const { q, r } = householderQR(this, true);
    return { q: wrap(q!), r: wrap(r) };
  }

  /** The `r` of `qr()`, in half the time. */
  triangularFactor(): DenseMatrix {
    requireFinite('qr', this.values);
    return wrap(householderQR(this, false).r);
  }

  /**
   * The thin singular value decomposition, in cubic time. Every value is exact to rounding of the largest.
   * @example const { u, s, v } = matrix.svd();
   */
  svd(): SingularValueDecomposition {
    requireFinite('svd', this.values);
    if (this.rows < this.columns) {
      const { u, s, v } = this.transpose().svd();
      return { u: v, s, v: u };
    }
    if (this.columns === 0) return { u: this, s: new Float64Array(0), v: new DenseMatrix(0, 0) };
    const tall = this.rows > this.columns ? this.qr() : undefined;
    const { u, s, v } = squareSVD(tall?.r ?? this);
    return { u: tall ? tall.q.multiply(wrap(u)) : wrap(u), s, v: wrap(v) };
  }

  /** The `s` of `svd()`, in a fraction of the time. */
  singularValues(): Float64Array {
    requireFinite('singularValues', this.values);
    if (this.rows < this.columns) return this.transpose().singularValues();
    if (this.columns === 0) return new Float64Array(0);
    return squareSingularValues(this.rows > this.columns ? this.triangularFactor() : this);
  }

  /**
   * Solves by the SVD, in the sense of least squares if the matrix is tall. Cubic time.
   * Throws a `SingularMatrixError` unless the columns are independent.
   * @example DenseMatrix.fromRows([[2, 0], [0, 4]]).solve([2, 2]) // 1, 0.5
   */
  solve(rightSide: ArrayLike<number>): Float64Array {
    const { rows, columns } = this;
    requireLength('solve(): the right-hand side', rightSide, rows);
    const b = new Float64Array(rightSide);
    for (const values of [this.values, b]) requireFinite('solve', values);
    requireEnoughRows(this);
    if (columns === 0) return new Float64Array(0);
    if (rows === columns) return solveBySVD(this, b);
    const augmented = new DenseMatrix(rows, columns + 1);
    for (let row = 0; row < rows; row++) {
      augmented.row(row).set(this.row(row));
      augmented.row(row)[columns] = b[row];
    }
    return solveReduced(augmented.triangularFactor());
  }
}

/** Solves from the R of a matrix with the right-hand side as its last column, which has become `Q' b` there. */
export function solveReduced(augmented: DenseMatrix): Float64Array {
  const size = augmented.columns - 1;
  requireEnoughRows({ rows: augmented.rows, columns: size });
  return augmented.part(0, 0, size, size).solve(augmented.part(0, size, size, 1).values);
}

function requireEnoughRows({ rows, columns }: Shape): void {
  if (rows >= columns) return;
  throw new SingularMatrixError(`solve(): the matrix is singular: ${rows} rows cannot determine ${columns} unknowns`);
}

function wrap({ rows, columns, values }: Entries): DenseMatrix {
  return new DenseMatrix(rows, columns, values);
}
