// Operations that check the records of a distributed matrix, and turn those of one kind into those of another.
import { inspect } from 'node:util';
import { InputError } from '../../errors.js';
import { inBatches, type Batches } from '../../program/operation.js';
import { recordsOf } from '../../rdd/operators/narrow.js';
import { requireInside, requireLength, shapeText, type Shape } from '../checks.js';
import type { DenseMatrix } from '../dense/dense-matrix.js';
import type { MatrixEntry } from '../sparse/sparse-matrix.js';
import {
  blockShape,
  gridOf,
  groupBy,
  type BlockLayout,
  type IndexedRow,
  type LocalMatrix,
  type MatrixBlock,
} from './records.js';

export function* checkEntries([input]: [Batches<MatrixEntry>], shape: Shape): Batches<MatrixEntry> {
  for (const batch of input) {
    for (const { row, column, value } of batch) {
      requireInside('CoordinateMatrix', row, column, shape);
      if (typeof value === 'number') continue;
      throw new InputError(`CoordinateMatrix(): the value at (${row}, ${column}) is ${inspect(value)}, not a number`);
    }
    yield batch;
  }
}

export function* checkRows([input]: [Batches<IndexedRow>], shape: Shape): Batches<IndexedRow> {
  for (const batch of input) {
    for (const { index, vector } of batch) {
      requireInside('IndexedRowMatrix', index, 0, shape);
      if (vector.length !== shape.columns) requireLength(`IndexedRowMatrix(): row ${index}`, vector, shape.columns);
    }
    yield batch;
  }
}

export function* checkBlocks<M extends Shape>(
  [input]: [Batches<MatrixBlock<M>>],
  layout: BlockLayout<M>,
): Batches<MatrixBlock<M>> {
  for (const batch of input) {
    for (const { row, column, matrix } of batch) {
      requireInside('BlockMatrix', row, column, gridOf(layout));
      const wanted = `${shapeText(blockShape(layout, row, column))} ${layout.type.name}`;
      const given = `${shapeText(matrix)} ${matrix.constructor.name}`;
      if (given !== wanted) {
        throw new InputError(`BlockMatrix(): block (${row}, ${column}) must be a ${wanted}, not a ${given}`);
      }
    }
    yield batch;
  }
}

export function rowsFromEntries([input]: [Batches<MatrixEntry>], columns: number): Batches<IndexedRow> {
  const vectors = new Map<number, Float64Array>();
  for (const { row, column, value } of recordsOf(input)) {
    if (!vectors.has(row)) vectors.set(row, new Float64Array(columns));
    vectors.get(row)![column] += value;
  }
  return inBatches(Array.from(vectors, ([index, vector]) => ({ index, vector })).sort((a, b) => a.index - b.index));
}

export function blocksFromEntries<M extends LocalMatrix<M>>(
  [input]: [Batches<MatrixEntry>],
  layout: BlockLayout<M>,
): Batches<MatrixBlock<M>> {
  const { blockSize } = layout;
  const blocks = new Assembly(layout);
  for (const { row, column, value } of recordsOf(input)) {
    const matrix = blocks.at(Math.floor(row / blockSize), Math.floor(column / blockSize));
    matrix.set(row % blockSize, column % blockSize, matrix.get(row % blockSize, column % blockSize) + value);
  }
  return blocks.batches();
}

export function blocksFromRows(
  [input]: [Batches<IndexedRow>],
  layout: BlockLayout<DenseMatrix>,
): Batches<MatrixBlock<DenseMatrix>> {
  const { blockSize, columns } = layout;
  const blocks = new Assembly(layout);
  for (const { index, vector } of recordsOf(input)) {
    for (let first = 0; first < columns; first += blockSize) {
      const row = blocks.at(Math.floor(index / blockSize), first / blockSize).row(index % blockSize);
      for (let offset = 0; offset < row.length; offset++) row[offset] += vector[first + offset];
    }
  }
  return blocks.batches();
}

export function* rowsFromBlocks<M extends LocalMatrix<M>>(
  [input]: [Batches<MatrixBlock<M>>],
  { blockSize, columns }: BlockLayout<M>,
): Batches<IndexedRow> {
  for (const [blockRow, blocks] of groupBy(recordsOf(input), block => [block.row])) {
    const vectors = Array.from({ length: blocks[0].matrix.rows }, () => new Float64Array(columns));
    for (const { column: blockColumn, matrix } of blocks) {
      for (let row = 0; row < matrix.rows; row++) {
        for (let column = 0; column < matrix.columns; column++) {
          vectors[row][blockColumn * blockSize + column] = matrix.get(row, column);
        }
      }
    }
    yield vectors.map((vector, row) => ({ index: blockRow * blockSize + row, vector }));
  }
}

export function* entriesOfRow({ index, vector }: IndexedRow): Iterable<MatrixEntry> {
  for (let column = 0; column < vector.length; column++) {
    if (vector[column] !== 0) yield { row: index, column, value: vector[column] };
  }
}

export function* entriesFromBlocks<M extends LocalMatrix<M>>(
  [input]: [Batches<MatrixBlock<M>>],
  blockSize: number,
): Batches<MatrixEntry> {
  function* placed(block: MatrixBlock<M>): Iterable<MatrixEntry> {
    for (const { row, column, value } of block.matrix.entries()) {
      yield { row: block.row * blockSize + row, column: block.column * blockSize + column, value };
    }
  }
  for (const block of recordsOf(input)) yield* inBatches(placed(block));
}

export function transposedEntry({ row, column, value }: MatrixEntry): MatrixEntry {
  return { row: column, column: row, value };
}

export function booleanEntry({ row, column, value }: MatrixEntry): MatrixEntry {
  return { row, column, value: Number(value !== 0) };
}

/** The blocks of one partition, each made when it is first written to. */
class Assembly<M> {
  private readonly blocks = new Map<number, MatrixBlock<M>>();
  private readonly gridColumns: number;

  constructor(private readonly layout: BlockLayout<M>) {
    this.gridColumns = gridOf(layout).columns;
  }

  at(row: number, column: number): M {
    let block = this.blocks.get(row * this.gridColumns + column);
    if (!block) {
      const { rows, columns } = blockShape(this.layout, row, column);
      block = { row, column, matrix: new this.layout.type(rows, columns) };
      this.blocks.set(row * this.gridColumns + column, block);
    }
    return block.matrix;
  }

  batches(): Batches<MatrixBlock<M>> {
    return Array.from(this.blocks.values(), block => [block]);
  }
}
