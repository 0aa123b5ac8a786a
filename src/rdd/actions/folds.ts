// Actions that boil each partition down to a value or a few, and then merge those in partition order.
import { InputError, requireInteger } from '../../errors.js';
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import { specialise } from '../../wire/closures/specialise.js';
import type { Dataset } from '../dataset.js';
import { comparatorOf, type Ordering } from '../keys/key-order.js';
import { callable } from '../operators/arguments.js';
import { count as countPartition, passThrough, recordsOf } from '../operators/narrow.js';
import { refusePromise, type Thenable } from '../operators/promises.js';
import { concatenate, type ActionOptions } from '../planning/planner.js';
import { fetchRecords } from './results.js';

export interface TreeOptions extends ActionOptions {
  /** The levels of merging, the driver's included. 2 by default. */
  depth?: number;
}

export async function count(dataset: Dataset<unknown>, options?: ActionOptions): Promise<number> {
  const counts = await dataset.run('count', countPartition, undefined, options);
  return counts.reduce((total, [count]) => total + count, 0);
}

export async function reduce<T>(dataset: Dataset<T>, merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
  const partials = await dataset.run('reduce', reducePartition<T>, callable('reduce', merge), options);
  return mergeOnDriver(nonEmpty('reduce', concatenate(partials)), merge);
}

export async function treeReduce<T>(dataset: Dataset<T>, merge: (a: T, b: T) => T, options: TreeOptions): Promise<T> {
  const name = 'treeReduce';
  const leaves = dataset.transform(name, reducePartition<T>, callable(name, merge));
  const partials = await mergeInTree(name, leaves, merge, options.depth).run(name, passThrough<T>, null, options);
  return mergeOnDriver(nonEmpty(name, concatenate(partials)), merge);
}

/** The action's own promise would adopt one from the last merge, so those of the others are awaited too. */
async function mergeOnDriver<T>(partials: T[], merge: (a: T, b: T) => T): Promise<T> {
  let [total] = partials;
  for (let index = 1; index < partials.length; index++) total = await merge(total, partials[index]);
  return total;
}

export function nonEmpty<T>(name: string, records: T[]): T[] {
  if (records.length === 0) throw new InputError(`${name}(): the dataset is empty`);
  return records;
}

export async function aggregate<T, U>(
  name: string,
  dataset: Dataset<T>,
  zero: U,
  add: (total: U, record: T) => U,
  merge: (a: U, b: U) => U,
  { depth, signal }: TreeOptions = {},
): Promise<U> {
  const leaves = dataset.transform(name, foldPartition<T, U>, { zero, add: callable(name, add) });
  const top = mergeInTree(name, leaves, callable(name, merge), depth);
  const partials = await top.run(name, passThrough<U>, null, { signal });
  return mergeOnDriver(concatenate(partials), merge);
}

export async function select<T>(
  name: string,
  dataset: Dataset<T>,
  selection: Selection<T>,
  options?: ActionOptions,
): Promise<T[]> {
  requireInteger(`${name}(): the number of records`, selection.count, 0);
  if (selection.ordering !== undefined) callable(name, selection.ordering);
  const candidates = await fetchRecords(name, dataset.transform(name, selectInPartition<T>, selection), options);
  return [...recordsOf(selectInPartition([[candidates]], selection))];
}

function foldBatch<T, U>(
  total: U,
  batch: readonly T[],
  start: number,
  add: (total: U, record: T) => U,
  refuse: typeof refusePromise,
): U {
  for (let index = start; index < batch.length; index++) {
    total = add(total, batch[index]);
    if (typeof total === 'object' && typeof (total as Thenable)?.then === 'function') refuse(total);
  }
  return total;
}

/** `zero` is decoded afresh for each task, so `add` may change it. */
function foldPartition<T, U>(
  [input]: [Batches<T>],
  { zero, add }: { zero: U; add: (total: U, record: T) => U },
): Batches<U> {
  const loop = specialise(foldBatch, add);
  let total = zero;
  for (const batch of input) total = loop(total, batch, 0, add, refusePromise);
  return [[total]];
}

/** Yields nothing for an empty partition. */
function reducePartition<T>([input]: [Batches<T>], merge: (a: T, b: T) => T): Batches<T> {
  const loop = specialise(foldBatch, merge);
  const total: T[] = [];
  for (const batch of input) {
    if (total.length > 0) total[0] = loop(total[0], batch, 0, merge, refusePromise);
    else if (batch.length > 0) total[0] = loop(batch[0], batch, 1, merge, refusePromise);
  }
  return [total];
}

function* sendUp<T>([input]: [Batches<T>], buckets: number, task: TaskContext): Batches<Routed<T>> {
  const bucket = Math.floor((task.partition * buckets) / task.partitions);
  for (const records of input) yield [{ bucket, records }];
}

/** Merges neighbouring partials on the executors, level by level, until few are left for the driver. */
function mergeInTree<T>(name: string, leaves: Dataset<T>, merge: (a: T, b: T) => T, depth = 2): Dataset<T> {
  requireInteger(`${name}(): the depth`, depth, 1);
  const { context } = leaves;
  const fanIn = Math.max(2, Math.ceil(leaves.partitions ** (1 / depth)));
  let level = leaves;
  while (level.partitions > fanIn + Math.ceil(level.partitions / fanIn)) {
    const buckets = Math.ceil(level.partitions / fanIn);
    const sent = context.shuffle({ name, inputs: [level], buckets, operation: sendUp<T>, args: buckets });
    level = context.derive({ name, inputs: [sent], operation: reducePartition<T>, args: merge });
  }
  return level;
}

interface Selection<T> {
  count: number;
  ordering: Ordering<T> | undefined;
  greatest: boolean;
}

/** The `count` least or greatest records, in order. Of equal ones, the earlier come first. */
function selectInPartition<T>([input]: [Batches<T>], { count, ordering, greatest }: Selection<T>): Batches<T> {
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

export async function foreachPartition<T>(
  [input]: [Batches<T>],
  visit: (records: Iterable<T>, task: TaskContext) => unknown,
  task: TaskContext,
): Promise<Batches<never>> {
  await visit(recordsOf(input), task);
  return [];
}
