import { valuesOfKey } from './actions/folds.js';
import { fetchRecords, type CollectOptions } from './actions/results.js';
import { combineByKey, reduceByKey, type Combiner } from './keyed/combine.js';
import { filterByKeys, group, join } from './keyed/join.js';
import { partitionBy, type Pairs } from './keyed/placement.js';
import { homeOf } from './keyed/route-chunks.js';
import { sort, type SortOptions } from './keyed/sort.js';
import { mapOf } from './keys/key-map.js';
import { callable, type Tupled } from './operators/arguments.js';
import * as narrow from './operators/narrow.js';
import { sampleByKey, type Fractions, type SampleOptions } from './operators/sampling.js';
import type { Partitioning } from './partitioner.js';
import { RDDTransformations } from './rdd-transformations.js';
import { sum } from './variables.js';

const KEEPS_KEYS = { preservesPartitioning: true };

/**
 * An immutable, partitioned collection that knows how it was made. Transformations are lazy and capture their
 * functions at once; actions run a job. No function may change the records that it is given.
 *
 * The class is built up in layers: `RDDCore`, `RDDActions`, `RDDTransformations`, and here the operators on
 * `[key, value]` pairs. Keys compare by value. A keyed operator shuffles only the inputs that its partitioner has not
 * already placed, and spills to disk beyond the memory budget without any change to its result.
 */
export class RDD<T> extends RDDTransformations<T> {
  keys<K>(this: Pairs<K, unknown>): RDD<K> {
    return this.transform('keys', narrow.column<K>, 0 as const);
  }

  values<V>(this: Pairs<unknown, V>): RDD<V> {
    return this.transform('values', narrow.column<V>, 1 as const);
  }

  /** Unlike `map`, it keeps the partitioner. */
  mapValues<K, V, U>(this: Pairs<K, V>, transform: (value: V) => Tupled<U>): RDD<[K, U]> {
    const name = 'mapValues';
    return this.transform(name, narrow.mapValues<K, V, U>, callable(name, transform) as (value: V) => U, KEEPS_KEYS);
  }

  /** One pair for each item that a value expands to. It keeps the partitioner. */
  flatMapValues<K, V, U>(this: Pairs<K, V>, expand: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.transform(
      'flatMapValues',
      narrow.flatMapValues<K, V, U>,
      callable('flatMapValues', expand),
      KEEPS_KEYS,
    );
  }

  /**
   * Moves each pair to the partition of its key, so that later keyed operators need not.
   * @example const links = edges.partitionBy(8); // no join with links shuffles it again
   */
  partitionBy<K, V>(this: Pairs<K, V>, partitioning: Partitioning<K>): RDD<[K, V]> {
    return partitionBy(this, partitioning);
  }

  /**
   * Combines the values of each key: first within each partition, then across them in partition order.
   * @example pairs.combineByKey({ create: v => new Set([v]), add: (set, v) => set.add(v), merge: (a, b) => a.union(b) })
   */
  combineByKey<K, V, C>(this: Pairs<K, V>, combiner: Combiner<V, C>, partitioning?: Partitioning<K>): RDD<[K, C]> {
    const name = 'combineByKey';
    for (const part of ['create', 'add', 'merge'] as const) callable(`${name}({ ${part} })`, combiner[part]);
    return combineByKey(name, this, combiner, partitioning);
  }

  /** @example pairs.reduceByKey((a, b) => a + b) */
  reduceByKey<K, V>(this: Pairs<K, V>, merge: (a: V, b: V) => Tupled<V>, partitioning?: Partitioning<K>): RDD<[K, V]> {
    return reduceByKey('reduceByKey', this, callable('reduceByKey', merge) as (a: V, b: V) => V, partitioning);
  }

  /** As `reduceByKey`, but each key starts in each partition from a copy of `zero`. */
  foldByKey<K, V>(this: Pairs<K, V>, zero: V, merge: (a: V, b: V) => V, partitioning?: Partitioning<K>): RDD<[K, V]> {
    return combineByKey('foldByKey', this, { zero, add: callable('foldByKey', merge), merge }, partitioning);
  }

  /**
   * Adds each key's values to a copy of `zero` in each partition, and merges those. Both functions may change and
   * return their first argument.
   * @example scores.aggregateByKey([0, 0], ([sum, n], x) => [sum + x, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]])
   */
  aggregateByKey<K, V, C>(
    this: Pairs<K, V>,
    zero: C,
    add: (total: C, value: V) => C,
    merge: (a: C, b: C) => C,
    partitioning?: Partitioning<K>,
  ): RDD<[K, C]> {
    const name = 'aggregateByKey';
    return combineByKey(name, this, { zero, add: callable(name, add), merge: callable(name, merge) }, partitioning);
  }

  /** Each key with its values, in their order. One group must fit in memory; all together need not. */
  groupByKey<K, V>(this: Pairs<K, V>, partitioning?: Partitioning<K>): RDD<[K, V[]]> {
    return group('groupByKey', [this], partitioning);
  }

  /**
   * Each key of any input, with a list of its values from each. `other` is a dataset, or an array of several.
   * @example orders.cogroup(refunds) // [customer, [orders, refunds]]
   */
  cogroup<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, Others extends unknown[]>(
    this: Pairs<K, V>,
    others: readonly [...{ [Index in keyof Others]: Pairs<K, Others[Index]> }],
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V[], ...{ [Index in keyof Others]: Others[Index][] }]]>;
  cogroup<K>(
    this: Pairs<K, unknown>,
    others: Pairs<K, unknown> | readonly Pairs<K, unknown>[],
    partitioning?: Partitioning<K>,
  ): RDD<[K, unknown]> {
    return group('cogroup', [this, ...[others].flat()], partitioning);
  }

  /**
   * A pair for every two values with the same key. Even the values of one key need not fit in memory.
   * @example names.join(ages) // [id, [name, age]]
   */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V, W]]> {
    return join('join', [this, other], { left: false, right: false }, partitioning);
  }

  /** As `join`, and a value here whose key `other` lacks is paired with `undefined`. */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V, W | undefined]]> {
    return join('leftOuterJoin', [this, other], { left: true, right: false }, partitioning);
  }

  /** As `join`, and a value of `other` whose key is not here is paired with `undefined`. */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | undefined, W]]> {
    return join('rightOuterJoin', [this, other], { left: false, right: true }, partitioning);
  }

  /** As `join`, and a value of either side whose key the other lacks is paired with `undefined`. */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | undefined, W | undefined]]> {
    return join('fullOuterJoin', [this, other], { left: true, right: true }, partitioning);
  }

  /** The pairs whose key is not in `other`. */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>, partitioning?: Partitioning<K>): RDD<[K, V]> {
    return filterByKeys('subtractByKey', [this, other], false, partitioning);
  }

  /** As `sortBy`, by the key. */
  sortByKey<K, V>(this: Pairs<K, V>, options?: boolean | SortOptions): RDD<[K, V]> {
    return sort('sortByKey', this, undefined, options) as RDD<[K, V]>;
  }

  /**
   * As `sample`, with a fraction for each key.
   * @example labelled.sampleByKey({ spam: 1, ham: 0.1 }, { seed: 7 })
   */
  sampleByKey<K, V>(this: Pairs<K, V>, fractions: Fractions<K>, options?: SampleOptions): RDD<[K, V]> {
    return sampleByKey(this, fractions, options);
  }

  /** How many pairs each key has. The Map compares its keys by value. */
  async countByKey<K>(this: Pairs<K, unknown>, options?: CollectOptions): Promise<Map<K, number>> {
    const name = 'countByKey';
    const counts = combineByKey<K, unknown, number>(name, this, { zero: 0, add: countOne, merge: sum });
    return mapOf(name, await fetchRecords(name, counts, options));
  }

  /** The pairs as a Map that compares its keys by value. Of several values for a key, the last stays. */
  async collectAsMap<K, V>(this: Pairs<K, V>, options?: CollectOptions): Promise<Map<K, V>> {
    const pairs = await fetchRecords('collectAsMap', this, options);
    return mapOf('collectAsMap', [...narrow.checkedPairs([pairs])][0]);
  }

  /** The values of one key. With a partitioner, only the key's own partition is computed. */
  async lookup<K, V>(this: Pairs<K, V>, key: K, options?: CollectOptions): Promise<V[]> {
    const partitions = this.partitioner && [homeOf(key, this.partitioner)];
    return fetchRecords('lookup', this.transform('lookup', valuesOfKey<K, V>, key), { ...options, partitions });
  }
}

function countOne(count: number): number {
  return count + 1;
}
