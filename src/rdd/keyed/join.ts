// Joins and groups. Each input is sorted so that equal keys meet, and the sorted streams are walked side by side.
import { BATCH_SIZE, type Batches, type TaskContext } from '../../program/operation.js';
import { type Dataset, type Pairs, requireDataset } from '../dataset.js';
import { callable } from '../operators/arguments.js';
import { keyBy } from '../operators/record-wise.js';
import type { Partitioning } from '../partitioner.js';
import { Batcher, batchLength, PROBE_LENGTH } from '../records/batcher.js';
import { chunksOf } from './chunk.js';
import { Cursor } from './cursor.js';
import { externalSort } from './external-sort.js';
import { GROUPING } from './orders.js';
import { choosePartitioner, place } from './placement.js';

/** Whose pairs a join keeps when the other side lacks their key. */
interface Unmatched {
  left: boolean;
  right: boolean;
}

function openSorted(inputs: Batches<unknown>[], shuffled: boolean[], task: TaskContext): Cursor<unknown, unknown>[] {
  const sorted = inputs.map((input, side) => externalSort(chunksOf(input, shuffled[side]), GROUPING, task));
  return sorted.map(chunks => new Cursor(chunks, GROUPING));
}

function* joinSorted(
  inputs: Batches<unknown>[],
  { shuffled, options: keep }: { shuffled: boolean[]; options: Unmatched },
  task: TaskContext,
): Batches<unknown> {
  const [left, right] = openSorted(inputs, shuffled, task);
  const joined = new Batcher<unknown>();
  while (!left.done || !right.done) {
    const side = left.compare(right);
    const { key, rank } = side <= 0 ? left : right;
    if (side < 0) {
      const value = left.take();
      if (keep.left && joined.add([key, [value, undefined]])) yield joined.take();
    } else if (side > 0) {
      const value = right.take();
      if (keep.right && joined.add([key, [undefined, value]])) yield joined.take();
    } else {
      const match = right.take();
      // Most keys have a single match, which needs no list.
      if (!right.isAt(key, rank)) {
        while (left.isAt(key, rank)) if (joined.add([key, [left.take(), match]])) yield joined.take();
        continue;
      }
      const matches = [match, ...right.takeAll(key, rank, 8 * PROBE_LENGTH)];
      if (right.isAt(key, rank)) yield* joinCrowdedKey(left, right, matches, joined, task);
      while (left.isAt(key, rank)) {
        const value = left.take();
        for (let index = 0; index < matches.length; index++) {
          if (joined.add([key, [value, matches[index]]])) yield joined.take();
        }
      }
    }
  }
  yield joined.take();
}

/** A key may have more values on the right than fit in memory, so they are read from a buffer for each on the left. */
function* joinCrowdedKey(
  left: Cursor<unknown, unknown>,
  right: Cursor<unknown, unknown>,
  firstMatches: unknown[],
  joined: Batcher<unknown>,
  task: TaskContext,
): Batches<unknown> {
  const { key, rank } = left;
  const buffer = task.buffer();
  for (let batch = firstMatches; batch.length > 0; batch = right.takeAll(key, rank, batchLength(batch))) {
    buffer.push(batch);
  }
  while (left.isAt(key, rank)) {
    const value = left.take();
    for (const matches of buffer)
      for (const match of matches) if (joined.add([key, [value, match]])) yield joined.take();
  }
  buffer.discard();
}

/** The pairs on the left whose key is on the right, or with `options` false, those whose key is not. */
function* filterSorted(
  inputs: Batches<unknown>[],
  { shuffled, options: wanted }: { shuffled: boolean[]; options: boolean },
  task: TaskContext,
): Batches<unknown> {
  const [left, right] = openSorted(inputs, shuffled, task);
  const kept = new Batcher<unknown>();
  for (; !left.done; left.advance()) {
    while (right.compare(left) < 0) right.advance();
    if (right.isAt(left.key, left.rank) === wanted && kept.add([left.key, left.value])) yield kept.take();
  }
  yield kept.take();
}

/** Each key with a list of its values for every input, or with the bare list if there is one input. */
function* groupSorted(
  inputs: Batches<unknown>[],
  { shuffled }: { shuffled: boolean[] },
  task: TaskContext,
): Batches<unknown> {
  const cursors = openSorted(inputs, shuffled, task);
  const groups = new Batcher<unknown>();
  let valuesWaiting = 0;
  for (;;) {
    let least = cursors[0];
    for (let side = 1; side < cursors.length; side++) if (cursors[side].compare(least) < 0) least = cursors[side];
    if (least.done) break;
    const { key, rank } = least;
    const lists = cursors.map(cursor => cursor.takeAll(key, rank));
    for (const list of lists) valuesWaiting += list.length;
    // Groups differ too much in size for their number alone to bound a batch.
    if (!groups.add([key, lists.length === 1 ? lists[0] : lists]) && valuesWaiting < BATCH_SIZE) continue;
    valuesWaiting = 0;
    yield groups.take();
  }
  yield groups.take();
}

function meetByKey<K, Options, Out>(
  name: string,
  datasets: Pairs<K, unknown>[],
  partitioning: Partitioning<K> | undefined,
  operation: (
    inputs: Batches<unknown>[],
    args: { shuffled: boolean[]; options: Options },
    task: TaskContext,
  ) => Batches<unknown>,
  options: Options,
): Dataset<Out> {
  for (const dataset of datasets) requireDataset(name, dataset);
  const partitioner = choosePartitioner(name, datasets, partitioning);
  const { inputs, shuffled } = place(name, datasets, partitioner);
  return datasets[0].context.derive({
    name,
    inputs,
    partitioner,
    operation,
    args: { shuffled, options },
  }) as Dataset<Out>;
}

export function join<K, Out>(
  name: string,
  sides: [Pairs<K, unknown>, Pairs<K, unknown>],
  keep: Unmatched,
  partitioning?: Partitioning<K>,
): Dataset<[K, Out]> {
  return meetByKey(name, sides, partitioning, joinSorted, keep);
}

/** The pairs of the first side whose key is on the second, or with `present` false, whose key is not. */
export function filterByKeys<K, V>(
  name: string,
  sides: [Pairs<K, V>, Pairs<K, unknown>],
  present: boolean,
  partitioning?: Partitioning<K>,
): Dataset<[K, V]> {
  return meetByKey(name, sides, partitioning, filterSorted, present);
}

export function group<K, Out>(
  name: string,
  sides: Pairs<K, unknown>[],
  partitioning?: Partitioning<K>,
): Dataset<[K, Out]> {
  return meetByKey(name, sides, partitioning, groupSorted, undefined);
}

export function groupBy<T, K>(
  dataset: Dataset<T>,
  keyOf: (record: T) => K,
  partitioning?: Partitioning<K>,
): Dataset<[K, T[]]> {
  return group('groupBy', [dataset.transform('groupBy', keyBy<T, K>, callable('groupBy', keyOf))], partitioning);
}
