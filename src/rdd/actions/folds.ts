// Operations that boil a partition down to a value or a few.
import { requireInteger } from '../../errors.js';
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import { specialise } from '../../wire/closures/specialise.js';
import { comparatorOf, keysEqual, type Ordering } from '../keys/key-order.js';
import { checkedPairs, recordsOf } from '../operators/narrow.js';
import type { RDDCore } from '../rdd-core.js';

function foldBatch<T, U>(total: U, batch: readonly T[], start: number, add: (total: U, record: T) => U): U {
  for (let index = start; index < batch.length; index++) total = add(total, batch[index]);
  return total;
}

/** `zero` is decoded afresh for each task, so `add` may change it. */
export function fold<T, U>(
  [input]: [Batches<T>],
  { zero, add }: { zero: U; add: (total: U, record: T) => U },
): Batches<U> {
  const loop = specialise(foldBatch, add);
  let total = zero;
  for (const batch of input) total = loop(total, batch, 0, add);
  return [[total]];
}

/** Yields nothing for an empty partition. */
export function reduce<T>([input]: [Batches<T>], merge: (a: T, b: T) => T): Batches<T> {
  const loop = specialise(foldBatch, merge);
  const total: T[] = [];
  for (const batch of input) {
    if (total.length > 0) total[0] = loop(total[0], batch, 0, merge);
    else if (batch.length > 0) total[0] = loop(batch[0], batch, 1, merge);
  }
  return [total];
}

function* sendUp<T>([input]: [Batches<T>], buckets: number, task: TaskContext): Batches<Routed<T>> {
  const bucket = Math.floor((task.partition * buckets) / task.partitions);
  for (const records of input) yield [{ bucket, records }];
}

/** Merges neighbouring partials on the executors, level by level, until few are left for the driver. */
export function mergeInTree<T>(name: string, leaves: RDDCore<T>, merge: (a: T, b: T) => T, depth = 2): RDDCore<T> {
  requireInteger(`${name}(): the depth`, depth, 1);
  const { context } = leaves;
  const fanIn = Math.max(2, Math.ceil(leaves.partitions ** (1 / depth)));
  let level = leaves;
  while (level.partitions > fanIn + Math.ceil(level.partitions / fanIn)) {
    const buckets = Math.ceil(level.partitions / fanIn);
    const sent = context.shuffle({ name, inputs: [level], buckets, operation: sendUp<T>, args: buckets });
    level = context.derive({ name, inputs: [sent], operation: reduce<T>, args: merge });
  }
  return level;
}

export interface Selection<T> {
  count: number;
  ordering: Ordering<T> | undefined;
  greatest: boolean;
}

/** The `count` least or greatest records, in order. Of equal ones, the earlier come first. */
export function select<T>([input]: [Batches<T>], { count, ordering, greatest }: Selection<T>): Batches<T> {
  if (count === 0) return [];
  const ascending = comparatorOf(ordering);
  const compare = greatest ? (a: T, b: T): number => ascending(b, a) : ascending;
  // Records are boxed, since `Array.sort` would put `undefined` last whatever the comparator says.
  const kept: [T][] = [];
  const trim = (): [T][] => kept.sort((a, b) => compare(a[0], b[0])).splice(count);
  let worst: [T] | undefined;
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      if (worst && compare(batch[index], worst[0]) >= 0) continue;
      if (kept.push([batch[index]]) < 2 * count) continue;
      trim();
      worst = kept[count - 1];
    }
  }
  trim();
  return [kept.map(([record]) => record)];
}

export function* valuesOfKey<K, V>([input]: [Batches<readonly [K, V]>], key: K): Batches<V> {
  for (const pairs of checkedPairs(input)) yield pairs.filter(pair => keysEqual(pair[0], key)).map(pair => pair[1]);
}

export async function foreach<T>([input]: [Batches<T>], visit: (record: T) => unknown): Promise<Batches<never>> {
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const outcome = visit(batch[index]);
      if (outcome instanceof Promise) await outcome;
    }
  }
  return [];
}

export async function foreachPartition<T>(
  [input]: [Batches<T>],
  visit: (records: Iterable<T>, task: TaskContext) => unknown,
  task: TaskContext,
): Promise<Batches<never>> {
  await visit(recordsOf(input), task);
  return [];
}
