// Sparse LU a row at a time, after Gilbert and Peierls: each row is reduced by the earlier rows that it reaches.
import { InputError } from '../../errors.js';
import { requireFinite, requireLength, requireSquare, SingularMatrixError } from '../checks.js';
import { minimumDegreeOrder } from './minimum-degree.js';
import type { SparseMatrix } from './sparse-matrix.js';

/** The diagonal entry is the pivot while it is this share of the largest candidate, since that keeps the fill low. */
const PIVOT_SHARE = 0.1;
/** An old pivot is kept down to this share. */
const REUSED_PIVOT_SHARE = 0.001;
const UNPIVOTED = -1;

/** The rows of a triangular factor, without its diagonal, one for each step. */
class Triangle {
  readonly start: Int32Array;
  columnOf: Int32Array;
  values: Float64Array;
  length = 0;

  constructor({ rows, nonzeros }: SparseMatrix) {
    this.start = new Int32Array(rows + 1);
    this.columnOf = new Int32Array(nonzeros + 1);
    this.values = new Float64Array(nonzeros + 1);
  }

  push(column: number): void {
    if (this.length === this.columnOf.length) {
      const { columnOf, values } = this;
      (this.columnOf = new Int32Array(2 * this.length)).set(columnOf);
      (this.values = new Float64Array(2 * this.length)).set(values);
    }
    this.columnOf[this.length++] = column;
  }
}

/**
 * The LU factors of a square sparse matrix, with a fill-reducing order, scaling and threshold pivoting.
 * The time follows the arithmetic on stored entries. A singular matrix throws a `SingularMatrixError`.
 * @example const lu = new SparseLU(matrix); const x = lu.solve(b); lu.refactor(matrix.withValues(next));
 */
export class SparseLU {
  private readonly size: number;
  private readonly order: Int32Array;
  private readonly pivotColumn: Int32Array;
  private readonly pivot: Float64Array;
  private readonly columnScale: Float64Array;
  private readonly lower: Triangle;
  /** Its rows are divided by their pivots. */
  private readonly upper: Triangle;
  /** The row being reduced, by column. All zeros between rows. */
  private readonly work: Float64Array;
  private isFactored = false;

  constructor(private matrix: SparseMatrix) {
    const size = (this.size = requireSquare('new SparseLU', matrix));
    this.order = minimumDegreeOrder(matrix);
    this.pivotColumn = new Int32Array(size);
    this.pivot = new Float64Array(size);
    this.columnScale = new Float64Array(size);
    this.lower = new Triangle(matrix);
    this.upper = new Triangle(matrix);
    this.work = new Float64Array(size);
    this.refactor(matrix);
  }

  /** The number of entries in both factors. */
  get nonzeros(): number {
    return this.lower.length + this.upper.length + this.size;
  }

  /** Factors new values on the same pattern. Order, fill and pivots are reused, unless a pivot has become too small. */
  refactor(matrix: SparseMatrix): this {
    if (!areEqual(matrix.rowStart, this.matrix.rowStart) || !areEqual(matrix.columnOf, this.matrix.columnOf)) {
      throw new InputError('refactor(): the pattern has changed; make a new SparseLU');
    }
    requireFinite('SparseLU', matrix.values);
    this.matrix = matrix;
    this.scaleColumns();
    this.isFactored &&= this.factorWithOldPivots();
    if (!this.isFactored) this.factorWithPivoting();
    this.isFactored = true;
    return this;
  }

  /** One pass over the factors. */
  solve(rightSide: ArrayLike<number>): Float64Array {
    const { size, order, pivotColumn, pivot, lower, upper, columnScale } = this;
    requireLength('solve(): the right-hand side', rightSide, size);
    if (!this.isFactored) throw new SingularMatrixError('solve(): the last matrix given to refactor() was singular');
    const x = new Float64Array(size);
    for (let step = 0; step < size; step++) {
      x[pivotColumn[step]] = (rightSide[order[step]] - rowTimes(lower, step, x)) / pivot[step];
    }
    for (let step = size - 1; step >= 0; step--) x[pivotColumn[step]] -= rowTimes(upper, step, x);
    for (let column = 0; column < size; column++) x[column] *= columnScale[column];
    return x;
  }

  /** Pivots are compared within a row, so no column may be large merely because of its unit. */
  private scaleColumns(): void {
    const { rowStart, columnOf, values } = this.matrix;
    const share = this.columnScale.fill(0);
    for (let row = 0; row < this.size; row++) {
      let largest = Number.MIN_VALUE;
      for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
        largest = Math.max(largest, Math.abs(values[slot]));
      }
      for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
        share[columnOf[slot]] = Math.max(share[columnOf[slot]], Math.abs(values[slot]) / largest);
      }
    }
    for (let column = 0; column < this.size; column++) share[column] = share[column] > 0 ? 1 / share[column] : 1;
  }

  private factorWithOldPivots(): boolean {
    const { size, work, upper, pivotColumn } = this;
    const stepOf = new Int32Array(size);
    for (let step = 0; step < size; step++) stepOf[pivotColumn[step]] = step;
    for (let step = 0; step < size; step++) {
      const noise = this.reduceRow(step, stepOf);
      let largest = 0;
      for (let slot = upper.start[step]; slot < upper.start[step + 1]; slot++) {
        largest = Math.max(largest, Math.abs(work[upper.columnOf[slot]]));
      }
      if (!(Math.abs(work[pivotColumn[step]]) > Math.max(noise, REUSED_PIVOT_SHARE * largest))) return false;
      this.storeRow(step);
    }
    return true;
  }

  private factorWithPivoting(): void {
    const { size, order, work, lower, upper } = this;
    const stepOf = new Int32Array(size).fill(UNPIVOTED);
    const columnsReachedBy = rowSearch(this.matrix, upper, stepOf);
    work.fill(0);
    lower.length = upper.length = 0;
    for (let step = 0; step < size; step++) {
      const row = order[step];
      const reached = columnsReachedBy(row);
      for (const column of reached) if (stepOf[column] !== UNPIVOTED) lower.push(column);
      lower.start[step + 1] = lower.length;
      const noise = this.reduceRow(step, stepOf);

      // The reduction has cleared every column that has its pivot, so whatever is left is a candidate.
      let chosen = row;
      for (const column of reached) if (Math.abs(work[column]) > Math.abs(work[chosen])) chosen = column;
      if (!(Math.abs(work[chosen]) > noise)) {
        throw new SingularMatrixError(`the matrix is singular: row ${row} is zero or a combination of other rows`);
      }
      if (Math.abs(work[row]) >= PIVOT_SHARE * Math.abs(work[chosen])) chosen = row;
      this.pivotColumn[step] = chosen;
      stepOf[chosen] = step;
      for (const column of reached) if (stepOf[column] === UNPIVOTED) upper.push(column);
      upper.start[step + 1] = upper.length;
      this.storeRow(step);
    }
  }

  /** Loads a row into `work` and subtracts the earlier rows. Gives the size of the rounding errors that may remain. */
  private reduceRow(step: number, stepOf: Int32Array): number {
    const { work, lower, columnScale } = this;
    const { rowStart, columnOf, values } = this.matrix;
    const { start: upperStart, columnOf: upperColumn, values: upperValue } = this.upper;
    const row = this.order[step];
    let largest = 0;
    for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
      work[columnOf[slot]] = values[slot] * columnScale[columnOf[slot]];
      largest = Math.max(largest, Math.abs(work[columnOf[slot]]));
    }
    for (let slot = lower.start[step]; slot < lower.start[step + 1]; slot++) {
      const column = lower.columnOf[slot];
      const multiple = (lower.values[slot] = work[column]);
      work[column] = 0;
      largest = Math.max(largest, Math.abs(multiple));
      for (let other = upperStart[stepOf[column]], end = upperStart[stepOf[column] + 1]; other < end; other++) {
        work[upperColumn[other]] -= multiple * upperValue[other];
      }
    }
    return largest * Number.EPSILON * (16 + this.size);
  }

  private storeRow(step: number): void {
    const { work, upper } = this;
    const pivot = (this.pivot[step] = work[this.pivotColumn[step]]);
    work[this.pivotColumn[step]] = 0;
    for (let slot = upper.start[step]; slot < upper.start[step + 1]; slot++) {
      upper.values[slot] = work[upper.columnOf[slot]] / pivot;
      work[upper.columnOf[slot]] = 0;
    }
  }
}

/**
 * Finds the pattern of a reduced row before any arithmetic, by depth-first search through the upper factor.
 * Each column comes before all those that its elimination changes.
 */
function rowSearch(matrix: SparseMatrix, upper: Triangle, stepOf: Int32Array): (row: number) => Int32Array {
  const visitedBy = new Int32Array(matrix.rows).fill(-1);
  const path = new Int32Array(matrix.rows + 1);
  const resumeAt = new Int32Array(matrix.rows + 1);
  const finished = new Int32Array(matrix.rows);
  return row => {
    let first = finished.length;
    let depth = -1;
    const enter = (column: number): void => {
      if (visitedBy[column] === row) return;
      visitedBy[column] = row;
      if (stepOf[column] === UNPIVOTED) return void (finished[--first] = column);
      path[++depth] = column;
      resumeAt[depth] = upper.start[stepOf[column]];
    };
    for (let slot = matrix.rowStart[row]; slot < matrix.rowStart[row + 1]; slot++) {
      enter(matrix.columnOf[slot]);
      while (depth >= 0) {
        if (resumeAt[depth] < upper.start[stepOf[path[depth]] + 1]) enter(upper.columnOf[resumeAt[depth]++]);
        else finished[--first] = path[depth--];
      }
    }
    return finished.subarray(first);
  };
}

function rowTimes({ start, columnOf, values }: Triangle, step: number, x: Float64Array): number {
  let sum = 0;
  for (let slot = start[step]; slot < start[step + 1]; slot++) sum += values[slot] * x[columnOf[slot]];
  return sum;
}

function areEqual(one: Int32Array, other: Int32Array): boolean {
  return one === other || (one.length === other.length && one.every((entry, index) => entry === other[index]));
}
