// Actions whose result is by key. Their Maps compare keys by value.
import type { Batches } from '../../program/operation.js';
import type { Dataset, Pairs } from '../dataset.js';
import { combineByKey, reduceByKey } from '../keyed/combine.js';
import { homeOf } from '../keyed/route-chunks.js';
import { asKeys } from '../keyed/sets.js';
import { mapOf } from '../keys/key-map.js';
import { keysEqual } from '../keys/key-order.js';
import { checkedPairs } from '../operators/narrow.js';
import { sum } from '../variables.js';
import { fetchRecords, type CollectOptions } from './results.js';

export async function countByValue<T>(dataset: Dataset<T>, options?: CollectOptions): Promise<Map<T, number>> {
  const name = 'countByValue';
  return mapOf(name, await fetchRecords(name, reduceByKey(name, asKeys(name, dataset), sum), options));
}

export async function countByKey<K>(pairs: Pairs<K, unknown>, options?: CollectOptions): Promise<Map<K, number>> {
  const name = 'countByKey';
  const counts = combineByKey<K, unknown, number>(name, pairs, { zero: 0, add: countOne, merge: sum });
  return mapOf(name, await fetchRecords(name, counts, options));
}

function countOne(count: number): number {
  return count + 1;
}

export async function collectAsMap<K, V>(pairs: Pairs<K, V>, options?: CollectOptions): Promise<Map<K, V>> {
  const [checked] = checkedPairs([await fetchRecords('collectAsMap', pairs, options)]);
  return mapOf('collectAsMap', checked);
}

export async function lookup<K, V>(pairs: Pairs<K, V>, key: K, options?: CollectOptions): Promise<V[]> {
  const partitions = pairs.partitioner && [homeOf(key, pairs.partitioner)];
  return fetchRecords('lookup', pairs.transform('lookup', valuesOfKey<K, V>, key), { ...options, partitions });
}

function* valuesOfKey<K, V>([input]: [Batches<readonly [K, V]>], key: K): Batches<V> {
  for (const pairs of checkedPairs(input)) yield pairs.filter(pair => keysEqual(pair[0], key)).map(pair => pair[1]);
}
