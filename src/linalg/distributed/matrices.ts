// The three distributed matrices. They share a file because each converts to the others.
import { InputError, requireInteger } from '../../errors.js';
import type { ActionOptions } from '../../rdd/planning/planner.js';
import type { RDD } from '../../rdd/rdd.js';
import { requireConformable, requireLength, requireSameShape, type Shape } from '../checks.js';
import { BitMatrix } from '../dense/bit-matrix.js';
import { DenseMatrix, type QRDecomposition, type SingularValueDecomposition } from '../dense/dense-matrix.js';
import { SparseMatrix, type MatrixEntry } from '../sparse/sparse-matrix.js';
import * as arithmetic from './arithmetic.js';
import * as convert from './conversions.js';
import {
  shuffleBy,
  type BlockLayout,
  type IndexedRow,
  type LocalMatrix,
  type LocalMatrixType,
  type MatrixBlock,
} from './records.js';
import { decompose, leastSquares, QRTree, singularValuesOf, triangularFactor } from './tall-skinny.js';

export interface BlockOptions {
  /** The side of a block. By default 512 for real numbers and 1,024 for bits. */
  blockSize?: number;
  /** By default, as many as the matrix has now. */
  partitions?: number;
}

const REAL_BLOCK_SIZE = 512;
const BIT_BLOCK_SIZE = 1024;

/**
 * A sparse matrix as a dataset of entries. Entries at one place count as their sum.
 * @example new CoordinateMatrix(ctx.parallelize([{ row: 0, column: 1, value: 3 }]), { rows: 2, columns: 2 })
 */
export class CoordinateMatrix {
  readonly entries: RDD<MatrixEntry>;
  readonly shape: Shape;

  constructor(entries: RDD<MatrixEntry>, shape: Shape) {
    this.shape = checkedShape('CoordinateMatrix', shape);
    this.entries = entries.transform('CoordinateMatrix', convert.checkEntries, this.shape);
  }

  /** No shuffle. */
  transpose(): CoordinateMatrix {
    return new CoordinateMatrix(this.entries.map(convert.transposedEntry), flipped(this.shape));
  }

  add(other: CoordinateMatrix): CoordinateMatrix {
    requireSameShape('add', this.shape, other.shape);
    return new CoordinateMatrix(arithmetic.addEntries('add', [this.entries, other.entries]), this.shape);
  }

  /** The sparse product, in two rounds of shuffles. For dense matrices, `BlockMatrix` is far faster. */
  multiply(right: CoordinateMatrix): CoordinateMatrix {
    requireConformable('multiply', this.shape, right.shape);
    const shape = { rows: this.shape.rows, columns: right.shape.columns };
    return new CoordinateMatrix(arithmetic.multiplyEntries(this.entries, right.entries), shape);
  }

  /** Dense rows, for those that have an entry. One shuffle. */
  toIndexedRowMatrix({ partitions: buckets = this.entries.partitions } = {}): IndexedRowMatrix {
    const { entries, shape } = this;
    const name = 'toIndexedRowMatrix';
    const routed = shuffleBy(name, entries, { by: ['row'], buckets });
    const { context } = entries;
    const rows = context.derive({ name, inputs: [routed], operation: convert.rowsFromEntries, args: shape.columns });
    return new IndexedRowMatrix(rows, shape);
  }

  /** One shuffle. */
  toBlockMatrix({ blockSize = REAL_BLOCK_SIZE, partitions }: BlockOptions = {}): BlockMatrix {
    return blocksOf(this.entries, { ...this.shape, blockSize, type: DenseMatrix }, partitions);
  }

  /** A one wherever an entry is not zero. One shuffle. */
  toBooleanBlockMatrix({ blockSize = BIT_BLOCK_SIZE, partitions }: BlockOptions = {}): BlockMatrix<BitMatrix> {
    return blocksOf(this.entries.map(convert.booleanEntry), { ...this.shape, blockSize, type: BitMatrix }, partitions);
  }

  async toLocalMatrix(options?: ActionOptions): Promise<SparseMatrix> {
    return SparseMatrix.fromEntries(this.shape.rows, this.shape.columns, await this.entries.collect(options));
  }
}

/**
 * A matrix as a dataset of dense rows with distinct indices. A missing row is zero. Its decompositions suit any number
 * of rows, and as many columns as a square matrix on one executor can have.
 * @example new IndexedRowMatrix(ctx.parallelize([{ index: 0, vector: [1, 2] }]), { rows: 1, columns: 2 })
 */
export class IndexedRowMatrix {
  readonly rows: RDD<IndexedRow>;
  readonly shape: Shape;

  constructor(rows: RDD<IndexedRow>, shape: Shape) {
    this.shape = checkedShape('IndexedRowMatrix', shape);
    this.rows = rows.transform('IndexedRowMatrix', convert.checkRows, this.shape);
  }

  /** Goes through blocks, in two shuffles. */
  transpose(): IndexedRowMatrix {
    return this.toBlockMatrix().transpose().toIndexedRowMatrix();
  }

  add(other: IndexedRowMatrix): IndexedRowMatrix {
    return this.toBlockMatrix().add(other.toBlockMatrix()).toIndexedRowMatrix();
  }

  /** The product with a local matrix. No shuffle. */
  multiply(right: DenseMatrix): IndexedRowMatrix {
    requireConformable('multiply', this.shape, right);
    const rows = this.rows.transform('multiply', arithmetic.multiplyRows, right);
    return new IndexedRowMatrix(rows, { rows: this.shape.rows, columns: right.columns });
  }

  /** The transpose times the matrix. One pass. */
  async computeGramianMatrix(options?: ActionOptions): Promise<DenseMatrix> {
    const parts = await this.rows.run('computeGramianMatrix', arithmetic.gramianOfRows, this.shape.columns, options);
    return parts.flat().reduce((sum, part) => sum.add(part));
  }

  /**
   * The thin QR decomposition of the stored rows. Q is lazy, and partitioned as this matrix is.
   * @example const { q, r } = await matrix.tallSkinnyQR();
   */
  async tallSkinnyQR(options?: ActionOptions): Promise<QRDecomposition<IndexedRowMatrix>> {
    const tree = new QRTree(this.rows, this.shape.columns);
    const [r] = await tree.r.collect(options);
    return { q: this.qTimes(tree, DenseMatrix.identity(r.rows)), r };
  }

  /**
   * The thin SVD of the stored rows, or its `k` largest values with their vectors. It is the SVD of the R of a
   * tall-skinny QR, so small values survive that the Gramian would lose. U is lazy.
   * @example const { u, s, v } = await matrix.computeSVD(10);
   */
  async computeSVD(
    k = this.shape.columns,
    options?: ActionOptions,
  ): Promise<SingularValueDecomposition<IndexedRowMatrix>> {
    requireInteger('computeSVD(): k', k, 1);
    const tree = new QRTree(this.rows, this.shape.columns);
    const [{ u, s, v }] = await tree.r.map(decompose).collect(options);
    const kept = Math.min(k, s.length);
    return { u: this.qTimes(tree, u.part(0, 0, u.rows, kept)), s: s.slice(0, kept), v: v.part(0, 0, v.rows, kept) };
  }

  /** The `s` of `computeSVD()`, in a fraction of the time and memory. */
  async singularValues(options?: ActionOptions): Promise<Float64Array> {
    const [values] = await triangularFactor(this.rows, this.shape.columns).map(singularValuesOf).collect(options);
    return values;
  }

  /**
   * Solves by the SVD, in the sense of least squares if the matrix is tall.
   * Rejects with a `SingularMatrixError` unless the columns are independent.
   * @example const x = await matrix.solve(b);
   */
  async solve(rightSide: ArrayLike<number>, options?: ActionOptions): Promise<Float64Array> {
    requireLength('solve(): the right-hand side', rightSide, this.shape.rows);
    const [x] = await leastSquares(this.rows, this.shape.columns, new Float64Array(rightSide)).collect(options);
    return x;
  }

  toCoordinateMatrix(): CoordinateMatrix {
    return new CoordinateMatrix(this.rows.flatMap(convert.entriesOfRow), this.shape);
  }

  /** One shuffle. */
  toBlockMatrix({ blockSize = REAL_BLOCK_SIZE, partitions = this.rows.partitions }: BlockOptions = {}): BlockMatrix {
    const { context } = this.rows;
    const layout = { ...this.shape, blockSize, type: DenseMatrix };
    const name = 'toBlockMatrix';
    const routed = shuffleBy(name, this.rows, { by: ['index'], buckets: partitions, blockSize });
    const blocks = context.derive({ name, inputs: [routed], operation: convert.blocksFromRows, args: layout });
    return new BlockMatrix(blocks, layout);
  }

  async toLocalMatrix(options?: ActionOptions): Promise<DenseMatrix> {
    const local = new DenseMatrix(this.shape.rows, this.shape.columns);
    for (const { index, vector } of await this.rows.collect(options)) local.row(index).set(vector);
    return local;
  }

  private qTimes(tree: QRTree, factor: DenseMatrix): IndexedRowMatrix {
    const rows = tree.qTimes(this.rows.context.parallelize([factor], 1));
    return new IndexedRowMatrix(rows, { rows: this.shape.rows, columns: Math.max(1, factor.columns) });
  }
}

/**
 * A matrix as a dataset of square blocks, at most one a place. A missing block is zero. With `BitMatrix` as its
 * `type`, it adds and multiplies in Boolean algebra.
 * @example const reach = adjacency.toBooleanBlockMatrix(); const twoSteps = reach.multiply(reach);
 */
export class BlockMatrix<M extends LocalMatrix<M> = DenseMatrix> {
  readonly blocks: RDD<MatrixBlock<M>>;
  readonly shape: Shape;
  readonly blockSize: number;
  private readonly layout: BlockLayout<M>;

  constructor(blocks: RDD<MatrixBlock<M>>, layout: Shape & { blockSize: number; type?: LocalMatrixType<M> }) {
    const type = layout.type ?? (DenseMatrix as unknown as LocalMatrixType<M>);
    this.shape = checkedShape('BlockMatrix', layout);
    this.blockSize = requireInteger('BlockMatrix(): blockSize', layout.blockSize, 1);
    this.layout = { ...this.shape, blockSize: this.blockSize, type };
    const declaration = { name: 'BlockMatrix', operation: convert.checkBlocks<M>, args: this.layout, readOnly: true };
    this.blocks = blocks.context.derive({ ...declaration, inputs: [blocks] });
  }

  /** No shuffle. */
  transpose(): BlockMatrix<M> {
    return new BlockMatrix(this.blocks.map(arithmetic.transposedBlock<M>), { ...this.layout, ...flipped(this.shape) });
  }

  add(other: BlockMatrix<M>): BlockMatrix<M> {
    requireSameShape('add', this.shape, other.shape);
    this.requireLikeBlocks('add', other);
    return new BlockMatrix(arithmetic.addBlocks(this.blocks, other.blocks, this.layout), this.layout);
  }

  /** One shuffle, which sends each block to about the square root of the number of partitions. */
  multiply(right: BlockMatrix<M>): BlockMatrix<M> {
    requireConformable('multiply', this.shape, right.shape);
    this.requireLikeBlocks('multiply', right);
    const layout = { ...this.layout, columns: right.shape.columns };
    return new BlockMatrix(arithmetic.multiplyBlocks(this.blocks, right.blocks, layout), layout);
  }

  /** The number of entries that are not zero. */
  async countNonzeros(options?: ActionOptions): Promise<number> {
    const counts = await this.blocks.map(arithmetic.nonzerosOfBlock<M>).collect(options);
    return counts.reduce((a, b) => a + b, 0);
  }

  toCoordinateMatrix(): CoordinateMatrix {
    const entries = this.blocks.transform('toCoordinateMatrix', convert.entriesFromBlocks<M>, this.blockSize);
    return new CoordinateMatrix(entries, this.shape);
  }

  /** One shuffle. */
  toIndexedRowMatrix({ partitions: buckets = this.blocks.partitions } = {}): IndexedRowMatrix {
    const { blocks, layout } = this;
    const name = 'toIndexedRowMatrix';
    const routed = shuffleBy(name, blocks, { by: ['row'], buckets });
    const rows = blocks.context.derive({ name, inputs: [routed], operation: convert.rowsFromBlocks<M>, args: layout });
    return new IndexedRowMatrix(rows, this.shape);
  }

  async toLocalMatrix(options?: ActionOptions): Promise<M> {
    const local = new this.layout.type(this.shape.rows, this.shape.columns);
    for (const block of await this.blocks.collect(options)) {
      const [top, left] = [block.row * this.blockSize, block.column * this.blockSize];
      for (const { row, column, value } of block.matrix.entries()) local.set(top + row, left + column, value);
    }
    return local;
  }

  private requireLikeBlocks(method: string, other: BlockMatrix<M>): void {
    const [ours, theirs] = [this, other].map(({ layout }) => `${layout.type.name} blocks of side ${layout.blockSize}`);
    if (ours !== theirs) throw new InputError(`${method}(): needs blocks of one kind, not ${ours} and ${theirs}`);
  }
}

function blocksOf<M extends LocalMatrix<M>>(
  entries: RDD<MatrixEntry>,
  layout: BlockLayout<M>,
  buckets = entries.partitions,
): BlockMatrix<M> {
  const { context } = entries;
  const name = 'toBlockMatrix';
  const routed = shuffleBy(name, entries, { by: ['row', 'column'], buckets, blockSize: layout.blockSize });
  const blocks = context.derive({ name, inputs: [routed], operation: convert.blocksFromEntries<M>, args: layout });
  return new BlockMatrix(blocks, layout);
}

function checkedShape(kind: string, { rows, columns }: Shape): Shape {
  return {
    rows: requireInteger(`${kind}(): rows`, rows, 1),
    columns: requireInteger(`${kind}(): columns`, columns, 1),
  };
}

function flipped({ rows, columns }: Shape): Shape {
  return { rows: columns, columns: rows };
}
