// Brings pairs to the partitions of their keys, with a shuffle only where they are not there already.
import { requireInteger } from '../../errors.js';
import type { Batches, Routed } from '../../program/operation.js';
import type { Dataset, Pairs } from '../dataset.js';
import { checkedPairs } from '../operators/narrow.js';
import { HashPartitioner, samePartitioner, type Partitioner, type Partitioning } from '../partitioner.js';
import type { Handle } from '../planning/planner.js';
import { checkNames } from '../planning/unknown-options.js';
import { fromStored, shredded, unzip, zipChunks } from './chunk.js';
import { routeChunks } from './route-chunks.js';

/** The partitioner that was asked for. By default it is the largest input's, which then need not move. */
export function choosePartitioner<K>(
  name: string,
  inputs: Dataset<unknown>[],
  wanted: Partitioning<K> = {},
): Partitioner<K> {
  const count = wanted !== null && typeof wanted === 'object' ? wanted.partitions : wanted;
  const isCustom = wanted !== null && typeof wanted === 'object' && 'partitionOf' in wanted;
  if (!isCustom) checkNames(name, wanted, ['partitions']);
  if (count !== undefined || isCustom) {
    const partitions = requireInteger(`${name}(): the number of partitions`, count!, 1);
    return isCustom ? wanted : new HashPartitioner(partitions);
  }
  const bySize = inputs.toSorted((a, b) => b.partitions - a.partitions);
  const most = bySize[0].partitions;
  // Saving a shuffle is not worth squeezing a large dataset into the few partitions of a small one.
  const placed = bySize.find(input => input.partitioner && input.partitions * 10 > most);
  return placed?.partitioner ?? new HashPartitioner(most);
}

export function isInPlace(pairs: Dataset<unknown>, partitioner: Partitioner<never>): boolean {
  return samePartitioner(pairs.partitioner, partitioner) || (pairs.partitions === 1 && partitioner.partitions === 1);
}

function routePairs<K, V>([pairs]: [Batches<readonly [K, V]>], partitioner: Partitioner<K>): Batches<Routed<unknown>> {
  return routeChunks(shredded(unzip(pairs)), partitioner);
}

/** The inputs of a keyed operator, and for each whether it is shuffled, as `chunksOf` must be told. */
export function place<K>(
  name: string,
  datasets: Pairs<K, unknown>[],
  partitioner: Partitioner<K>,
): { inputs: Handle[]; shuffled: boolean[] } {
  const shuffled = datasets.map(pairs => !isInPlace(pairs, partitioner));
  const routing = { name, buckets: partitioner.partitions, operation: routePairs<K, unknown>, args: partitioner };
  const inputs = datasets.map((pairs, index) =>
    shuffled[index] ? pairs.context.shuffle({ ...routing, inputs: [pairs] }) : pairs,
  );
  return { inputs, shuffled };
}

function receivePairs<K, V>([input]: Batches<unknown>[], [shuffled]: boolean[]): Batches<[K, V]> {
  return shuffled ? zipChunks(fromStored<K, V>(input)) : checkedPairs(input as Batches<[K, V]>);
}

export function partitionBy<K, V>(pairs: Pairs<K, V>, partitioning: Partitioning<K>): Dataset<[K, V]> {
  const name = 'partitionBy';
  const partitioner = choosePartitioner(name, [pairs], partitioning);
  const { inputs, shuffled } = place(name, [pairs], partitioner);
  return pairs.context.derive({ name, inputs, partitioner, operation: receivePairs<K, V>, args: shuffled });
}
