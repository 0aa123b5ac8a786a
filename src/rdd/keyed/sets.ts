// Set operators. Each record becomes the key of a pair, and a keyed operator does the work.
import { requireDataset, type Dataset } from '../dataset.js';
import * as narrow from '../operators/narrow.js';
import type { Partitioning } from '../partitioner.js';
import { reduceByKey } from './combine.js';
import { filterByKeys } from './join.js';
import { choosePartitioner } from './placement.js';

export function distinct<T>(dataset: Dataset<T>, partitioning?: Partitioning<T>): Dataset<T> {
  const name = 'distinct';
  return keysOf(name, reduceByKey(name, asKeys(name, dataset), narrow.identity, partitioning));
}

export function intersection<T>(dataset: Dataset<T>, other: Dataset<T>, partitioning?: Partitioning<T>): Dataset<T> {
  const name = 'intersection';
  const sides = [asKeys(name, dataset), asKeys(name, other)];
  const partitioner = choosePartitioner(name, sides, partitioning);
  const [left, right] = sides.map(side => reduceByKey(name, side, narrow.identity, partitioner));
  return keysOf(name, filterByKeys(name, [left, right], true));
}

export function subtract<T>(dataset: Dataset<T>, other: Dataset<T>, partitioning?: Partitioning<T>): Dataset<T> {
  const name = 'subtract';
  return keysOf(name, filterByKeys(name, [asKeys(name, dataset), asKeys(name, other)], false, partitioning));
}

/** Each record with the value 1. */
export function asKeys<T>(name: string, dataset: Dataset<T>): Dataset<[T, number]> {
  return requireDataset(name, dataset).transform(name, narrow.asKeys<T>, undefined);
}

function keysOf<K>(name: string, pairs: Dataset<[K, unknown]>): Dataset<K> {
  return pairs.transform(name, narrow.column<K>, 0 as const);
}
