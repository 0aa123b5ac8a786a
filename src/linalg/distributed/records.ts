// The records of the distributed matrices.
import type { Batches, Routed } from '../../program/operation.js';
import type { Handle } from '../../rdd/planning/planner.js';
import type { RDD } from '../../rdd/rdd.js';
import type { Shape } from '../checks.js';
import type { MatrixEntry } from '../sparse/sparse-matrix.js';

export interface IndexedRow {
  index: number;
  vector: ArrayLike<number>;
}

/** What a block matrix needs of its blocks. `DenseMatrix` and `BitMatrix` have it. */
export interface LocalMatrix<Self> extends Shape {
  readonly nonzeros: number;
  get(row: number, column: number): number;
  set(row: number, column: number, value: number): void;
  entries(): Iterable<MatrixEntry>;
  transpose(): Self;
  add(other: Self): Self;
}

export interface LocalMatrixType<M> {
  new (rows: number, columns: number): M;
  sumOfProducts(pairs: readonly (readonly [M, M])[]): M;
}

/** `row` and `column` count blocks. */
export interface MatrixBlock<M> {
  row: number;
  column: number;
  matrix: M;
}

/** How a matrix is cut into square blocks. Those of the last row and column may be smaller. */
export interface BlockLayout<M> extends Shape {
  readonly blockSize: number;
  readonly type: LocalMatrixType<M>;
}

/** The shape of the grid of blocks. */
export function gridOf({ rows, columns, blockSize }: BlockLayout<unknown>): Shape {
  return { rows: Math.ceil(rows / blockSize), columns: Math.ceil(columns / blockSize) };
}

export function blockShape({ rows, columns, blockSize }: BlockLayout<unknown>, row: number, column: number): Shape {
  return {
    rows: Math.min(blockSize, rows - row * blockSize),
    columns: Math.min(blockSize, columns - column * blockSize),
  };
}

/** A record's bucket follows from the fields `by`: indices, which are divided by `blockSize` and then added up. */
interface Routing<T> {
  by: (keyof T)[];
  buckets: number;
  blockSize?: number;
}

/** Brings the records of each row, column or block to one partition. */
export function shuffleBy<T>(name: string, records: RDD<T>, args: Routing<T>): Handle<T> {
  return records.context.shuffle({ name, inputs: [records], buckets: args.buckets, operation: route<T>, args });
}

function route<T>([input]: [Batches<T>], { by, buckets, blockSize = 1 }: Routing<T>): Batches<Routed<T>> {
  const key = (record: T): number => by.reduce((sum, field) => sum + Math.floor(Number(record[field]) / blockSize), 0);
  return scatter(input, record => [key(record) % buckets]);
}

/** The map side of a shuffle, for records that may each go to several partitions. */
export function* scatter<T>(input: Batches<T>, bucketsOf: (record: T) => number[]): Batches<Routed<T>> {
  for (const batch of input) {
    const routed = groupBy(batch, bucketsOf);
    yield Array.from(routed, ([bucket, records]) => ({ bucket, records }));
  }
}

/** The records under each of their keys, in the order in which they came. */
export function groupBy<T>(records: Iterable<T>, keysOf: (record: T) => number[]): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const record of records) {
    for (const key of keysOf(record)) {
      if (!groups.get(key)?.push(record)) groups.set(key, [record]);
    }
  }
  return groups;
}
