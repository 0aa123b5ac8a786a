import type { Batches } from '../program/operation.js';
import { callable, requirePredicate, type Tupled } from '../rdd/operators/arguments.js';
import { onlyRecord } from '../rdd/operators/narrow.js';
import type { ActionOptions } from '../rdd/planning/planner.js';
import { RDD } from '../rdd/rdd.js';
import { gatherColumn } from './storage/column.js';
import { countPresent, type Layout, type VertexColumn } from './storage/fragment.js';
import type { VertexId } from './storage/ids.js';
import { MutableColumn } from './storage/mutable-column.js';
import { asPatch, type Patch } from './storage/patch.js';
import { copyingReader } from './storage/private-copy.js';
import { listVertices } from './storage/records.js';
import { zipPartitions } from './storage/zip-partitions.js';

/** Pairs of id and value that are stored as a column of a graph, so joining them with it moves no data. */
export class VertexRDD<V> extends RDD<[VertexId, V]> {
  /** @param isSparse says that few vertices are expected to have a value, as after a scan of an active set */
  constructor(
    readonly layout: RDD<Layout>,
    readonly column: RDD<VertexColumn<V> | Patch<V>>,
    readonly isSparse = false,
  ) {
    const { context } = layout;
    const declaration = { name: 'vertices', inputs: [layout, column], cheap: true };
    super(context, context.planner.declare(declaration, { kind: 'records' }, { operation: listVertices }));
  }

  /** The result is still a column of the graph. */
  override filter<U extends [VertexId, V]>(accepts: (pair: [VertexId, V]) => pair is U): RDD<U>;
  override filter(accepts: (pair: [VertexId, V]) => unknown): VertexRDD<V>;
  override filter(accepts: (pair: [VertexId, V]) => unknown): VertexRDD<V> {
    const { layout, column } = this;
    // A filter is how an active set is usually made.
    return new VertexRDD(
      layout,
      zipPartitions('filter', filterPatch<V>, { layout, column }, requirePredicate('filter', accepts)).cache(),
      true,
    );
  }

  /** The result is still a column of the graph. */
  override mapValues<K, T, U>(this: RDD<readonly [K, T]>, transform: (value: T) => Tupled<U>): RDD<[K, U]> {
    const { layout, column, isSparse } = this as RDD<unknown> as VertexRDD<T>;
    const mapped = zipPartitions(
      'mapValues',
      mapPatch<T, U>,
      { column },
      callable('mapValues', transform) as (value: T) => U,
    );
    return new VertexRDD(layout, mapped.cache(), isSparse) as RDD<unknown> as RDD<[K, U]>;
  }

  /** Counts rows, without making a pair of each. */
  override async count(options?: ActionOptions): Promise<number> {
    const counts = await this.column.run('count', countRows, undefined, options);
    return counts.reduce((total, [count]) => total + count, 0);
  }
}

function countRows([columns]: [Batches<VertexColumn<unknown> | Patch<unknown>>]): Batches<number> {
  const column = onlyRecord(columns);
  return [['rows' in column ? column.rows.length : countPresent(column)]];
}

function filterPatch<V>(
  { layout, column }: { layout: Layout; column: VertexColumn<V> | Patch<V> },
  accepts: (pair: [VertexId, V]) => unknown,
): Patch<V> {
  const { rows, values } = asPatch(column);
  const valueAt = copyingReader(values);
  const entries = new Int32Array(rows.length);
  let count = 0;
  for (let index = 0; index < rows.length; index++)
    if (accepts([layout.ids[rows[index]], valueAt(index)])) entries[count++] = index;
  const kept = entries.subarray(0, count);
  return { rows: kept.map(index => rows[index]), values: gatherColumn(values, kept) };
}

function mapPatch<V, W>({ column }: { column: VertexColumn<V> | Patch<V> }, transform: (value: V) => W): Patch<W> {
  const { rows, values } = asPatch(column);
  const valueAt = copyingReader(values);
  const mapped = new MutableColumn<W>(rows.length);
  for (let index = 0; index < rows.length; index++) mapped.set(index, transform(valueAt(index)));
  return { rows, values: mapped.finish() };
}
