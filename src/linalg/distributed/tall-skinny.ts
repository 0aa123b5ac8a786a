// Tall-skinny QR. Each partition factors its own rows, and a tree of tasks stacks the triangles and factors them again.
// Every step is orthogonal, so the result is as accurate as one Householder QR of the whole.
import { inBatches, type Batches, type TaskContext } from '../../program/operation.js';
import { onlyRecord, recordsOf } from '../../rdd/operators/narrow.js';
import type { Source } from '../../rdd/planning/planner.js';
import type { RDD } from '../../rdd/rdd.js';
import { DenseMatrix, solveReduced } from '../dense/dense-matrix.js';
import { matrixOf } from './arithmetic.js';
import type { IndexedRow } from './records.js';

const FAN_IN = 4;

/** A node of the tree. Its rows are those of the matrix at a leaf, and the triangles of its children elsewhere. */
interface Factored {
  q: DenseMatrix;
  r: DenseMatrix;
  /** At a leaf, the index of each row. Elsewhere, the child that it came from. */
  origins: number[];
}

/** The factors of a matrix, with Q left as the tree of its parts. */
export class QRTree {
  /** From the leaves to the root, one record a partition. */
  private readonly levels: RDD<Factored>[];

  constructor(rows: RDD<IndexedRow>, columns: number) {
    const common = { name: 'tallSkinnyQR', args: columns, readOnly: true };
    let level = rows.context.derive({ ...common, inputs: [rows], operation: factorLeaf }).cache();
    this.levels = [level];
    while (level.partitions > 1) {
      const triangles = inGroups(level.map(triangleOf));
      level = rows.context.derive({ ...common, inputs: [triangles], operation: factorStack }).cache();
      this.levels.push(level);
    }
  }

  /** One record. */
  get r(): RDD<DenseMatrix> {
    return this.levels.at(-1)!.map(triangleOf);
  }

  /** Q times the one record of `factor`, which passes down the tree. */
  qTimes(factor: RDD<DenseMatrix>): RDD<IndexedRow> {
    const common = { name: 'tallSkinnyQR', args: undefined };
    const { context } = factor;
    let shares = factor.map(asOnlyShare);
    const handedTo = (level: RDD<Factored>): [RDD<Factored>, Source<DenseMatrix[]>] => {
      const reads = Array.from({ length: level.partitions }, (_, child) => [Math.floor(child / FAN_IN)]);
      return [level, { dataset: shares.cache(), reads }];
    };
    for (const level of this.levels.slice(1).reverse()) {
      shares = context.derive({ ...common, inputs: handedTo(level), operation: shareOut });
    }
    return context.derive({ ...common, inputs: handedTo(this.levels[0]), operation: finishRows });
  }
}

/** One record: R alone, for which no partition has to hold all its rows at once. */
export function triangularFactor(rows: RDD<IndexedRow>, columns: number): RDD<DenseMatrix> {
  const common = { name: 'tallSkinnyQR', args: columns, readOnly: true };
  let level = rows.context.derive({ ...common, inputs: [rows], operation: reduceRows });
  while (level.partitions > 1) {
    level = rows.context.derive({ ...common, inputs: [inGroups(level)], operation: reduceStack });
  }
  return level;
}

/** One record: the least-squares solution. The right-hand side rides along as a last column, so Q is never formed. */
export function leastSquares(rows: RDD<IndexedRow>, columns: number, rightSide: Float64Array): RDD<Float64Array> {
  return triangularFactor(rows.transform('solve', augment, rightSide), columns + 1).map(solveReduced);
}

function inGroups<T>(dataset: RDD<T>): Source<T> {
  const children = Array.from({ length: dataset.partitions }, (_, child) => child);
  const firsts = children.filter(child => child % FAN_IN === 0);
  return { dataset, reads: firsts.map(first => children.slice(first, first + FAN_IN)) };
}

function rowsOf(matrix: DenseMatrix): Float64Array[] {
  return Array.from({ length: matrix.rows }, (_, row) => matrix.row(row));
}

function factorLeaf([input]: [Batches<IndexedRow>], columns: number): Batches<Factored> {
  const rows = [...recordsOf(input)];
  return [[{ ...matrixOf(rows, columns).qr(), origins: rows.map(({ index }) => index) }]];
}

function factorStack([input]: [Batches<DenseMatrix>], columns: number): Batches<Factored> {
  const triangles = [...recordsOf(input)];
  const origins = triangles.flatMap((triangle, child) => new Array<number>(triangle.rows).fill(child));
  return [[{ ...DenseMatrix.fromRows(triangles.flatMap(rowsOf), columns).qr(), origins }]];
}

function triangleOf({ r }: Factored): DenseMatrix {
  return r;
}

function asOnlyShare(factor: DenseMatrix): DenseMatrix[] {
  return [factor];
}

type Descent = [Batches<Factored>, Batches<DenseMatrix[]>];

function descend([node, shares]: Descent, { partition }: TaskContext): { product: DenseMatrix; origins: number[] } {
  const { q, origins } = onlyRecord(node);
  return { product: q.multiply(onlyRecord(shares)[partition % FAN_IN]), origins };
}

function shareOut(inputs: Descent, _: undefined, task: TaskContext): Batches<DenseMatrix[]> {
  const { product, origins } = descend(inputs, task);
  const rowsFor = (child: number): Float64Array[] => rowsOf(product).filter((_, row) => origins[row] === child);
  return [[Array.from({ length: FAN_IN }, (_, child) => DenseMatrix.fromRows(rowsFor(child), product.columns))]];
}

function finishRows(inputs: Descent, _: undefined, task: TaskContext): Batches<IndexedRow> {
  const { product, origins } = descend(inputs, task);
  return inBatches(origins.map((index, row) => ({ index, vector: product.row(row).slice() })));
}

function reduceRows([input]: [Batches<IndexedRow>], columns: number): Batches<DenseMatrix> {
  let waiting: ArrayLike<number>[] = [];
  for (const batch of input) {
    if (waiting.length > 4 * columns) waiting = rowsOf(DenseMatrix.fromRows(waiting).triangularFactor());
    for (const { vector } of batch) waiting.push(vector);
  }
  return [[DenseMatrix.fromRows(waiting, columns).triangularFactor()]];
}

function reduceStack([input]: [Batches<DenseMatrix>], columns: number): Batches<DenseMatrix> {
  return [[DenseMatrix.fromRows([...recordsOf(input)].flatMap(rowsOf), columns).triangularFactor()]];
}

function* augment([input]: [Batches<IndexedRow>], rightSide: Float64Array): Batches<IndexedRow> {
  for (const batch of input) {
    yield batch.map(({ index, vector }) => {
      const longer = new Float64Array(vector.length + 1);
      longer.set(vector);
      longer[vector.length] = rightSide[index];
      return { index, vector: longer };
    });
  }
}

export function decompose(r: DenseMatrix): ReturnType<DenseMatrix['svd']> {
  return r.svd();
}

export function singularValuesOf(r: DenseMatrix): Float64Array {
  return r.singularValues();
}
