import { CsrBuilder } from '../../arrays/csr.js';
import { InputError, requireInteger } from '../../errors.js';
import { requireConformable, requireInside, requireLength, requireSameShape } from '../checks.js';

/** One entry of a matrix. Rows and columns count from 0. */
export interface MatrixEntry {
  row: number;
  column: number;
  value: number;
}

/** Entries as three columns of one length. */
export interface Triplets {
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  value: ArrayLike<number>;
}

/** Where a matrix has entries, in compressed sparse rows. A row lists each of its columns once, in any order. */
export interface SparsePattern {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly columnOf: Int32Array;
}

/** A local matrix in compressed sparse rows. The columns of each row ascend, and none is repeated. */
export class SparseMatrix implements SparsePattern {
  /** Wraps the arrays without copying them. Row `r` has the entries from `rowStart[r]` up to `rowStart[r + 1]`. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly rowStart: Int32Array,
    readonly columnOf: Int32Array,
    readonly values: Float64Array,
  ) {
    requireLength('new SparseMatrix(): rowStart', rowStart, rows + 1);
    requireLength('new SparseMatrix(): columnOf', columnOf, rowStart[rows]);
    requireLength('new SparseMatrix(): values', values, rowStart[rows]);
  }

  /**
   * Entries at one place are summed, and zeros stay in the pattern. Linear time.
   * @example SparseMatrix.fromTriplets(2, 2, { row: [0, 1], column: [1, 0], value: [3, 4] })
   */
  static fromTriplets(rows: number, columns: number, { row, column, value }: Triplets): SparseMatrix {
    requireInteger('fromTriplets(): the number of rows', rows, 0);
    requireInteger('fromTriplets(): the number of columns', columns, 0);
    const count = row.length;
    if (column.length !== count || value.length !== count) {
      throw new InputError(`fromTriplets(): has ${count} rows, ${column.length} columns and ${value.length} values`);
    }
    const shape = { rows, columns };
    for (let entry = 0; entry < count; entry++) requireInside('fromTriplets', row[entry], column[entry], shape);

    // Two stable counting sorts, by column and then by row, leave the columns of every row in order.
    const csr = new CsrBuilder(columns).countEach(column);
    const rowOf = new Int32Array(csr.allocate());
    const values = new Float64Array(count);
    for (let entry = 0; entry < count; entry++) {
      const slot = csr.place(column[entry]);
      rowOf[slot] = row[entry];
      values[slot] = value[entry];
    }
    return summingRepeats(new SparseMatrix(columns, rows, csr.offsets, rowOf, values).transpose());
  }

  /** @example SparseMatrix.fromEntries(2, 2, [{ row: 0, column: 1, value: 3 }]) */
  static fromEntries(rows: number, columns: number, entries: Iterable<MatrixEntry>): SparseMatrix {
    const triplets = { row: [] as number[], column: [] as number[], value: [] as number[] };
    for (const { row, column, value } of entries) {
      triplets.row.push(row);
      triplets.column.push(column);
      triplets.value.push(value);
    }
    return SparseMatrix.fromTriplets(rows, columns, triplets);
  }

  /** The number of stored entries. */
  get nonzeros(): number {
    return this.values.length;
  }

  /** Where an entry is in `values`, or -1 if it is not stored. A binary search of the row. */
  slotOf(row: number, column: number): number {
    let low = this.rowStart[row];
    let high = this.rowStart[row + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.columnOf[middle] === column) return middle;
      if (this.columnOf[middle] < column) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  get(row: number, column: number): number {
    requireInside('get', row, column, this);
    const slot = this.slotOf(row, column);
    return slot < 0 ? 0 : this.values[slot];
  }

  *entries(): Generator<MatrixEntry, void> {
    for (let row = 0; row < this.rows; row++) {
      for (let slot = this.rowStart[row]; slot < this.rowStart[row + 1]; slot++) {
        yield { row, column: this.columnOf[slot], value: this.values[slot] };
      }
    }
  }

  diagonal(): Float64Array {
    return Float64Array.from({ length: Math.min(this.rows, this.columns) }, (_, index) => this.get(index, index));
  }

  /** The same pattern with other values. */
  withValues(values: Float64Array): SparseMatrix {
    return new SparseMatrix(this.rows, this.columns, this.rowStart, this.columnOf, values);
  }

  /** The product with a vector, written to `product` if one is given. One pass over the entries. */
  apply(x: ArrayLike<number>, product: Float64Array = new Float64Array(this.rows)): Float64Array {
    requireLength('apply(): the vector', x, this.columns);
    requireLength('apply(): the product', product, this.rows);
    const { rows, rowStart, columnOf, values } = this;
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let slot = rowStart[row], end = rowStart[row + 1]; slot < end; slot++) {
        sum += values[slot] * x[columnOf[slot]];
      }
      product[row] = sum;
    }
    return product;
  }

  transpose(): SparseMatrix {
    const { rows, columns, rowStart, columnOf, values } = this;
    const csr = new CsrBuilder(columns).countEach(columnOf);
    const rowOf = new Int32Array(csr.allocate());
    const moved = new Float64Array(values.length);
    for (let row = 0; row < rows; row++) {
      for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
        const target = csr.place(columnOf[slot]);
        rowOf[target] = row;
        moved[target] = values[slot];
      }
    }
    return new SparseMatrix(columns, rows, csr.offsets, rowOf, moved);
  }

  add(other: SparseMatrix): SparseMatrix {
    requireSameShape('add', this, other);
    return SparseMatrix.fromEntries(this.rows, this.columns, [...this.entries(), ...other.entries()]);
  }

  /** The sparse product, row by row. The time follows the number of products of two stored entries. */
  multiply(right: SparseMatrix): SparseMatrix {
    requireConformable('multiply', this, right);
    const rowStart = new Int32Array(this.rows + 1);
    const columnOf: number[] = [];
    const values: number[] = [];
    const slotOfColumn = new Int32Array(right.columns).fill(-1);
    for (let row = 0; row < this.rows; row++) {
      for (let slot = this.rowStart[row]; slot < this.rowStart[row + 1]; slot++) {
        const inner = this.columnOf[slot];
        for (let other = right.rowStart[inner]; other < right.rowStart[inner + 1]; other++) {
          const column = right.columnOf[other];
          if (slotOfColumn[column] < rowStart[row]) {
            slotOfColumn[column] = columnOf.push(column) - 1;
            values.push(0);
          }
          values[slotOfColumn[column]] += this.values[slot] * right.values[other];
        }
      }
      rowStart[row + 1] = columnOf.length;
    }
    const unsorted = [rowStart, Int32Array.from(columnOf), Float64Array.from(values)] as const;
    return new SparseMatrix(this.rows, right.columns, ...unsorted).transpose().transpose();
  }
}

/** Merges neighbouring entries of one column, in place. */
function summingRepeats(matrix: SparseMatrix): SparseMatrix {
  const { rows, columns, rowStart, columnOf, values } = matrix;
  let kept = 0;
  let slot = 0;
  for (let row = 0; row < rows; row++) {
    for (const end = rowStart[row + 1]; slot < end; slot++) {
      if (kept > rowStart[row] && columnOf[kept - 1] === columnOf[slot]) {
        values[kept - 1] += values[slot];
      } else {
        columnOf[kept] = columnOf[slot];
        values[kept++] = values[slot];
      }
    }
    rowStart[row + 1] = kept;
  }
  if (kept === values.length) return matrix;
  return new SparseMatrix(rows, columns, rowStart, columnOf.slice(0, kept), values.slice(0, kept));
}
