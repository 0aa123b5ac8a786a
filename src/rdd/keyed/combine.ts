// Combining by key: within each partition, then across the shuffle in partition order.
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import type { Dataset, Pairs } from '../dataset.js';
import { callable } from '../operators/arguments.js';
import { copier, identity } from '../operators/narrow.js';
import type { Partitioner, Partitioning } from '../partitioner.js';
import { aggregate, type Fold } from './aggregation.js';
import { fromStored, unzip, zipChunks } from './chunk.js';
import { choosePartitioner, isInPlace } from './placement.js';
import { routeChunks } from './route-chunks.js';

/** How the values of a key become one. `add` and `merge` may change and return their first argument. */
export interface Combiner<V, C> {
  create: (value: V) => C;
  add: (combined: C, value: V) => C;
  merge: (a: C, b: C) => C;
}

/** A combiner that starts each key from its own copy of `zero`. */
interface Aggregator<V, C> extends Omit<Combiner<V, C>, 'create'> {
  zero: C;
}

type Combining<V, C> = Combiner<V, C> | Aggregator<V, C>;

function foldOf<V, C>(combining: Combining<V, C>): Fold<V, C> {
  if ('create' in combining) return combining;
  const { zero, add } = combining;
  const copyOfZero = copier(zero);
  return { create: value => add(copyOfZero(), value), add };
}

function combineAndRoute<K, V, C>(
  [pairs]: [Batches<readonly [K, V]>],
  { combining, partitioner }: { combining: Combining<V, C>; partitioner: Partitioner<K> },
  task: TaskContext,
): Batches<Routed<unknown>> {
  return routeChunks(aggregate(unzip(pairs), foldOf(combining), false, task), partitioner);
}

function mergeCombined<K, C>(
  [stored]: [Batches<unknown>],
  merge: (a: C, b: C) => C,
  task: TaskContext,
): Batches<[K, C]> {
  return zipChunks(aggregate(fromStored<K, C>(stored), { create: identity, add: merge }, true, task));
}

function combineInPlace<K, V, C>(
  [pairs]: [Batches<readonly [K, V]>],
  combining: Combining<V, C>,
  task: TaskContext,
): Batches<[K, C]> {
  return zipChunks(aggregate(unzip(pairs), foldOf(combining), true, task));
}

export function combineByKey<K, V, C>(
  name: string,
  pairs: Pairs<K, V>,
  combining: Combining<V, C>,
  partitioning?: Partitioning<K>,
): Dataset<[K, C]> {
  const { context } = pairs;
  const partitioner = choosePartitioner(name, [pairs], partitioning);
  if (isInPlace(pairs, partitioner)) {
    return context.derive({ name, inputs: [pairs], partitioner, operation: combineInPlace<K, V, C>, args: combining });
  }
  const shuffle = context.shuffle({
    name,
    inputs: [pairs],
    buckets: partitioner.partitions,
    operation: combineAndRoute<K, V, C>,
    args: { combining, partitioner },
  });
  return context.derive({
    name,
    inputs: [shuffle],
    partitioner,
    operation: mergeCombined<K, C>,
    args: combining.merge,
  });
}

export function reduceByKey<K, V>(
  name: string,
  pairs: Pairs<K, V>,
  merge: (a: V, b: V) => V,
  partitioning?: Partitioning<K>,
): Dataset<[K, V]> {
  return combineByKey<K, V, V>(name, pairs, { create: identity, add: merge, merge }, partitioning);
}

export function aggregateByKey<K, V, C>(
  name: string,
  pairs: Pairs<K, V>,
  { zero, add, merge }: Aggregator<V, C>,
  partitioning?: Partitioning<K>,
): Dataset<[K, C]> {
  return combineByKey(name, pairs, { zero, add: callable(name, add), merge: callable(name, merge) }, partitioning);
}

export function requireCombiner<V, C>(combiner: Combiner<V, C>): Combiner<V, C> {
  for (const part of ['create', 'add', 'merge'] as const) callable(`combineByKey({ ${part} })`, combiner[part]);
  return combiner;
}
