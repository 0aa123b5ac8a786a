import { InputError } from '../../errors.js';
import { WasmKernel } from '../../program/wasm-kernel.js';
import { requireInside, requireLength, requireSquare, SingularMatrixError } from '../checks.js';
import type { BlockLuExports } from './block-lu.exports.js';
import { NO_PARENT, planElimination, type Elimination } from './elimination.js';
import { SparseLU } from './sparse-lu.js';
import { SparseMatrix, type SparsePattern } from './sparse-matrix.js';

const USE = { subject: 'the LU factorisation', remedy: 'solve a smaller system, or use an iterative solver' };
const BLOCK_BYTES = 32;
/** Larger multipliers would cost the solution more than half of its digits. */
const GROWTH_LIMIT = 1e7;

/**
 * LU factors of a sparse matrix of 2 x 2 blocks, such as a complex matrix or a power flow's Jacobian, made again and
 * again on one pattern. Pivots are the diagonal blocks, so the order and fill are found once and the arithmetic runs
 * on SIMD. Values for which that is unstable go to `SparseLU` unasked.
 * @example const lu = new BlockSparseLU(pattern); lu.blocks.set(values); const x = lu.factor().solve(b);
 */
export class BlockSparseLU {
  /** The matrix, for the caller to write: four numbers an entry of the pattern, the block's first column first. */
  readonly blocks: Float64Array;
  private readonly kernel = WasmKernel.acquire<BlockLuExports>('block-lu', USE);
  private readonly plan: Elimination;
  private readonly vector: Float64Array;
  private readonly steps: Int32Array;
  private readonly isStale: Uint8Array;
  private pivoting: SparseLU | undefined;
  private hasBlockFactors = false;
  private isDisposed = false;

  constructor(private readonly pattern: SparsePattern) {
    const size = requireSquare('new BlockSparseLU', pattern);
    const { kernel } = this;
    const { order, stepOf, lower, upper } = (this.plan = planElimination(pattern));
    const room = (blocks: number): number => kernel.allocate(blocks * BLOCK_BYTES);
    const blocks = kernel.allocateZeros(pattern.columnOf.length * BLOCK_BYTES);
    const work = kernel.allocateZeros(size * BLOCK_BYTES);
    kernel.exports.setMatrix(size, kernel.load(pattern.rowStart), kernel.load(pattern.columnOf), blocks, work);
    kernel.exports.setPivots(kernel.load(order), kernel.load(stepOf), room(size));
    kernel.exports.setLower(kernel.load(lower.start), kernel.load(lower.columnOf), room(lower.columnOf.length));
    kernel.exports.setUpper(kernel.load(upper.start), kernel.load(upper.columnOf), room(upper.columnOf.length));
    const vector = kernel.allocate(16 * size);
    const steps = kernel.allocate(4 * size);
    this.blocks = kernel.floats(blocks, 4 * pattern.columnOf.length);
    this.vector = kernel.floats(vector, 2 * size);
    this.steps = new Int32Array(kernel.buffer, steps, size);
    this.isStale = new Uint8Array(size);
  }

  /**
   * Factors `blocks`. If only some block rows have changed since the last time, name them: then only their paths to
   * the root of the elimination tree are redone, with the same result to the bit.
   */
  factor(changedRows?: Iterable<number>): this {
    if (this.isDisposed) throw new InputError('factor(): this BlockSparseLU has been disposed of');
    const count = changedRows && this.hasBlockFactors ? this.listStaleSteps(changedRows) : this.listAllSteps();
    this.hasBlockFactors = this.kernel.exports.factor(this.steps.byteOffset, count) <= GROWTH_LIMIT;
    this.pivoting = undefined;
    if (!this.hasBlockFactors) this.pivoting = new SparseLU(this.toSparseMatrix());
    return this;
  }

  /** Solves for two numbers a block row, into `x` if it is given. `x` may be the right-hand side itself. */
  solve(rightSide: ArrayLike<number>, x: Float64Array = new Float64Array(rightSide.length)): Float64Array {
    requireLength('solve(): the right-hand side', rightSide, this.vector.length);
    if (this.pivoting) {
      x.set(this.pivoting.solve(rightSide));
    } else {
      if (!this.hasBlockFactors) throw new SingularMatrixError('solve(): factor() has not succeeded');
      this.vector.set(rightSide);
      this.kernel.exports.solve(this.vector.byteOffset);
      x.set(this.vector);
    }
    return x;
  }

  /** Lets the next factorisation have this one's memory, which saves it time. Without this it is garbage collected. */
  dispose(): void {
    if (!this.isDisposed) this.kernel.release();
    this.isDisposed = true;
    this.hasBlockFactors = false;
  }

  private toSparseMatrix(): SparseMatrix {
    const { rows, rowStart, columnOf } = this.pattern;
    const row = new Int32Array(this.blocks.length);
    const column = new Int32Array(this.blocks.length);
    for (let blockRow = 0; blockRow < rows; blockRow++) {
      for (let entry = 4 * rowStart[blockRow]; entry < 4 * rowStart[blockRow + 1]; entry++) {
        row[entry] = 2 * blockRow + (entry & 1);
        column[entry] = 2 * columnOf[entry >> 2] + ((entry >> 1) & 1);
      }
    }
    return SparseMatrix.fromTriplets(2 * rows, 2 * rows, { row, column, value: this.blocks });
  }

  private listAllSteps(): number {
    const { steps } = this;
    for (let step = 0; step < steps.length; step++) steps[step] = step;
    return steps.length;
  }

  private listStaleSteps(changedRows: Iterable<number>): number {
    const { steps, isStale, plan } = this;
    let count = 0;
    isStale.fill(0);
    for (const row of changedRows) {
      requireInside('factor', row, row, this.pattern);
      for (let step = plan.stepOf[row]; step !== NO_PARENT && !isStale[step]; step = plan.parent[step]) {
        isStale[step] = 1;
        steps[count++] = step;
      }
    }
    steps.subarray(0, count).sort();
    return count;
  }
}
