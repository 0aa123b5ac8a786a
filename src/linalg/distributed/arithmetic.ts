// Sums and products of distributed matrices, given as their records.
import { inBatches, type Batches, type Routed } from '../../program/operation.js';
import { recordsOf } from '../../rdd/operators/narrow.js';
import type { Handle } from '../../rdd/planning/planner.js';
import type { RDD } from '../../rdd/rdd.js';
import type { Shape } from '../checks.js';
import { DenseMatrix } from '../dense/dense-matrix.js';
import type { MatrixEntry } from '../sparse/sparse-matrix.js';
import {
  gridOf,
  groupBy,
  scatter,
  shuffleBy,
  type BlockLayout,
  type IndexedRow,
  type LocalMatrix,
  type LocalMatrixType,
  type MatrixBlock,
} from './records.js';

type Blocks<M> = RDD<MatrixBlock<M>>;

/** Where a block must go: to the partition of its own place, or to all that need it as a left or a right factor. */
type Role = 'term' | 'left' | 'right';

export function addBlocks<M extends LocalMatrix<M>>(
  one: Blocks<M>,
  other: Blocks<M>,
  layout: BlockLayout<M>,
): Blocks<M> {
  const grid = gridOf(layout);
  const partitions = partitionGrid(Math.max(one.partitions, other.partitions), grid);
  return one.context.derive({
    name: 'add',
    inputs: [shuffled('add', one, 'term', partitions), shuffled('add', other, 'term', partitions)],
    operation: sumBlocks<M>,
    args: grid.columns,
    readOnly: true,
  });
}

/** The partitions form a grid. Each gets the rows of `left` and the columns of `right` that its blocks are made of. */
export function multiplyBlocks<M>(left: Blocks<M>, right: Blocks<M>, product: BlockLayout<M>): Blocks<M> {
  const partitions = partitionGrid(Math.max(left.partitions, right.partitions), gridOf(product));
  return left.context.derive({
    name: 'multiply',
    inputs: [shuffled('multiply', left, 'left', partitions), shuffled('multiply', right, 'right', partitions)],
    operation: productBlocks<M>,
    args: product.type,
    readOnly: true,
  });
}

/** The grid of `count` partitions that shares the blocks most evenly, and among those the one with least traffic. */
function partitionGrid(count: number, blocks: Shape): Shape {
  const load = ({ rows, columns }: Shape): number =>
    Math.ceil(blocks.rows / rows) * Math.ceil(blocks.columns / columns);
  return Array.from({ length: count }, (_, index) => ({ rows: index + 1, columns: count / (index + 1) }))
    .filter(({ columns }) => Number.isInteger(columns))
    .sort((a, b) => load(a) - load(b) || a.rows + a.columns - b.rows - b.columns)[0];
}

function shuffled<M>(name: string, blocks: Blocks<M>, role: Role, partitions: Shape): Handle<MatrixBlock<M>> {
  const buckets = partitions.rows * partitions.columns;
  const args = { role, partitions };
  return blocks.context.shuffle({ name, inputs: [blocks], buckets, operation: routeBlocks<M>, args, readOnly: true });
}

function routeBlocks<M>(
  [input]: [Batches<MatrixBlock<M>>],
  { role, partitions: { rows, columns } }: { role: Role; partitions: Shape },
): Batches<Routed<MatrixBlock<M>>> {
  const bucket = (row: number, column: number): number => (row % rows) * columns + (column % columns);
  return scatter(input, ({ row, column }) => {
    if (role === 'left') return Array.from({ length: columns }, (_, each) => bucket(row, each));
    if (role === 'right') return Array.from({ length: rows }, (_, each) => bucket(each, column));
    return [bucket(row, column)];
  });
}

function* sumBlocks<M extends LocalMatrix<M>>(
  [one, other]: [Batches<MatrixBlock<M>>, Batches<MatrixBlock<M>>],
  gridColumns: number,
): Batches<MatrixBlock<M>> {
  const terms = [...recordsOf(one), ...recordsOf(other)];
  for (const group of groupBy(terms, ({ row, column }) => [row * gridColumns + column]).values()) {
    yield [{ ...group[0], matrix: group.map(({ matrix }) => matrix).reduce((sum, term) => sum.add(term)) }];
  }
}

function* productBlocks<M>(
  [left, right]: [Batches<MatrixBlock<M>>, Batches<MatrixBlock<M>>],
  type: LocalMatrixType<M>,
): Batches<MatrixBlock<M>> {
  const rightRows = groupBy(recordsOf(right), ({ row }) => [row]);
  for (const [row, leftBlocks] of groupBy(recordsOf(left), block => [block.row])) {
    // Summing in order of the inner index makes the rounding the same for any number of partitions.
    const pairs = leftBlocks
      .sort((a, b) => a.column - b.column)
      .flatMap(first => (rightRows.get(first.column) ?? []).map(second => ({ first, second })));
    for (const [column, terms] of groupBy(pairs, ({ second }) => [second.column])) {
      yield [
        { row, column, matrix: type.sumOfProducts(terms.map(({ first, second }) => [first.matrix, second.matrix])) },
      ];
    }
  }
}

export function transposedBlock<M extends LocalMatrix<M>>({ row, column, matrix }: MatrixBlock<M>): MatrixBlock<M> {
  return { row: column, column: row, matrix: matrix.transpose() };
}

export function nonzerosOfBlock<M extends LocalMatrix<M>>({ matrix }: MatrixBlock<M>): number {
  return matrix.nonzeros;
}

/** One entry for each place at which any of the datasets has some. */
export function addEntries(name: string, terms: RDD<MatrixEntry>[]): RDD<MatrixEntry> {
  const buckets = Math.max(...terms.map(term => term.partitions));
  const inputs = terms.map(term => shuffleBy(name, term, { by: ['row'], buckets }));
  return terms[0].context.derive({ name, inputs, operation: sumEntries, args: undefined });
}

/** Joins the columns of `left` with the rows of `right`, and sums the products. */
export function multiplyEntries(left: RDD<MatrixEntry>, right: RDD<MatrixEntry>): RDD<MatrixEntry> {
  const name = 'multiply';
  const buckets = Math.max(left.partitions, right.partitions);
  const columns = shuffleBy(name, left, { by: ['column'], buckets });
  const rows = shuffleBy(name, right, { by: ['row'], buckets });
  const products = left.context.derive({ name, inputs: [columns, rows], operation: productEntries, args: undefined });
  return addEntries(name, [products]);
}

function sumEntries(inputs: Batches<MatrixEntry>[]): Batches<MatrixEntry> {
  const rows = new Map<number, Map<number, number>>();
  for (const input of inputs) {
    for (const { row, column, value } of recordsOf(input)) {
      const sums = rows.get(row) ?? new Map<number, number>();
      rows.set(row, sums.set(column, (sums.get(column) ?? 0) + value));
    }
  }
  function* listed(): Iterable<MatrixEntry> {
    for (const [row, sums] of rows) for (const [column, value] of sums) yield { row, column, value };
  }
  return inBatches(listed());
}

function productEntries([left, right]: [Batches<MatrixEntry>, Batches<MatrixEntry>]): Batches<MatrixEntry> {
  const rightRows = groupBy(recordsOf(right), ({ row }) => [row]);
  function* products(): Iterable<MatrixEntry> {
    for (const { row, column: inner, value: factor } of recordsOf(left)) {
      for (const { column, value } of rightRows.get(inner) ?? []) yield { row, column, value: factor * value };
    }
  }
  return sumEntries([inBatches(products())]);
}

export function* multiplyRows([input]: [Batches<IndexedRow>], right: DenseMatrix): Batches<IndexedRow> {
  for (const batch of input) {
    const product = matrixOf(batch, right.rows).multiply(right);
    yield batch.map(({ index }, row) => ({ index, vector: product.row(row).slice() }));
  }
}

export function gramianOfRows([input]: [Batches<IndexedRow>], columns: number): Batches<DenseMatrix> {
  let sum = new DenseMatrix(columns, columns);
  for (const batch of input) {
    const rows = matrixOf(batch, columns);
    sum = sum.add(rows.transpose().multiply(rows));
  }
  return [[sum]];
}

export function matrixOf(rows: readonly IndexedRow[], columns: number): DenseMatrix {
  return DenseMatrix.fromRows(
    rows.map(row => row.vector),
    columns,
  );
}
