import { types } from 'node:util';
import { gather } from '../arrays/gather.js';
import type { Batches } from '../program/operation.js';
import { callable, type ConcurrencyOptions, type Tupled } from '../rdd/operators/arguments.js';
import { onlyRecord } from '../rdd/operators/narrow.js';
import type { ActionOptions } from '../rdd/planning/planner.js';
import { checkOptions } from '../rdd/planning/unknown-options.js';
import { RDD } from '../rdd/rdd.js';
import { explainFunction } from './operators/compiled/explanations.js';
import { mapRows, trueRows, truthsOf } from './operators/rows.js';
import { gatherColumn } from './storage/column.js';
import { countPresent, type Layout, type VertexColumn } from './storage/fragment.js';
import { gatherIds, type VertexId } from './storage/ids.js';
import type { Patch } from './storage/patch.js';
import { listVertices } from './storage/records.js';
import { zipPartitions } from './storage/zip-partitions.js';

/** Pairs of id and value that are stored as a column of a graph, so joining them with it moves no data. */
export class VertexRDD<V, Id extends VertexId = VertexId> extends RDD<[Id, V]> {
  /**
   * @param isSparse says that few vertices are expected to have a value, as after a scan of an active set
   * @param isFiltered says that it is made by a filter, which is often only counted and then need not be stored
   */
  constructor(
    readonly layout: RDD<Layout>,
    readonly column: RDD<VertexColumn<V> | Patch<V>>,
    readonly isSparse = false,
    private readonly isFiltered = false,
  ) {
    const { context } = layout;
    const declaration = { name: 'vertices', inputs: [layout, column], cheap: true };
    super(context, () => context.planner.declare(declaration, { kind: 'records' }, { operation: listVertices }));
  }

  /** The result is still a column of the graph, unless `accepts` is an async function. */
  override filter<U extends [Id, V]>(accepts: (pair: [Id, V]) => pair is U): RDD<U>;
  override filter(accepts: (pair: [Id, V]) => Promise<unknown>, options?: ConcurrencyOptions): RDD<[Id, V]>;
  override filter(accepts: (pair: [Id, V]) => unknown, options?: ConcurrencyOptions): VertexRDD<V, Id>;
  override filter(accepts: (pair: [Id, V]) => unknown, options?: ConcurrencyOptions): RDD<[Id, V]> {
    checkOptions('filter', options, ['concurrency']);
    if (types.isAsyncFunction(accepts)) return super.filter(accepts, options);
    const { layout, column } = this;
    // A filter is how an active set is usually made.
    return new VertexRDD<V, Id>(
      layout,
      zipPartitions(
        'filter',
        filterPatch<V>,
        { layout, column },
        { fn: callable('filter', accepts) },
        { explain: explainFunction },
      ).cache(),
      true,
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
      { fn: callable('mapValues', transform) },
      { fuses: [column], explain: explainFunction },
    );
    return new VertexRDD(layout, mapped.cache(), isSparse) as RDD<unknown> as RDD<[K, U]>;
  }

  /** Counts rows, without making a pair of each. */
  override async count(options?: ActionOptions): Promise<number> {
    checkOptions('count', options, ['signal']);
    const counts = await this.column.run('count', countRows, undefined, { ...options, fuses: this.isFiltered });
    return counts.reduce((total, [count]) => total + count, 0);
  }
}

function countRows([columns]: [Batches<VertexColumn<unknown> | Patch<unknown>>]): Batches<number> {
  const column = onlyRecord(columns);
  return [['rows' in column ? column.rows.length : countPresent(column)]];
}

function filterPatch<V>(
  { layout, column }: { layout: Layout; column: VertexColumn<V> | Patch<V> },
  { fn }: { fn: object },
): Patch<V> {
  const old: VertexColumn<V> = column;
  const ids = 'rows' in column ? gatherIds(layout.ids, column.rows) : layout.ids;
  const kept = trueRows(truthsOf(mapRows({ fn, takes: 'pair', isPredicate: true, ids, old }), old.present));
  return { rows: 'rows' in column ? gather(column.rows, kept) : kept, values: gatherColumn(column.values, kept) };
}

function mapPatch<V, W>(
  { column }: { column: VertexColumn<V> | Patch<V> },
  { fn }: { fn: object },
): VertexColumn<W> | Patch<W> {
  return { ...column, values: mapRows<W>({ fn, takes: 'value', ids: [], old: column }) };
}
