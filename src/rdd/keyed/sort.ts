// Sorting a dataset: sample the keys, cut them into ranges, shuffle, and sort each range.
import { requireInteger } from '../../errors.js';
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import { Random } from '../../random.js';
import { specialise } from '../../wire/closures/specialise.js';
import type { Dataset } from '../dataset.js';
import { detached } from '../keys/equality.js';
import { requireOptions } from '../operators/arguments.js';
import { onlyRecord, recordsOf } from '../operators/narrow.js';
import { refusePromise, type Thenable } from '../operators/promises.js';
import { summaryOf } from '../operators/summary.js';
import { boundsPassed } from '../partitioner.js';
import { Batcher } from '../records/batcher.js';
import { chunkOf, fromStored, shredded, toStored, unzip, valuesOf, zipChunks, type Chunks } from './chunk.js';
import { externalSort } from './external-sort.js';
import { ASCENDING, compareIn, DESCENDING, type Order } from './orders.js';
import { routeChunks } from './route-chunks.js';

export interface SortOptions {
  /** True by default. */
  ascending?: boolean;
  /** By default, as many as the input has. */
  partitions?: number;
}

interface Sorting {
  ascending: boolean;
  partitions: number;
  /** Whether the records are pairs that sort by their own key. */
  byKey: boolean;
}

/** Some keys of one partition, and how many records each stands for. */
interface Sample {
  keys: unknown[];
  weight: number;
}

/** With this many samples for each range, its size is typically within 3% of an even share. */
const SAMPLES_PER_RANGE = 1000;
const MOST_SAMPLES = 200_000;

const orderOf = ({ ascending }: Sorting): Order => (ascending ? ASCENDING : DESCENDING);

function keysOfBatch<T>(records: readonly T[], keyOf: (record: T) => unknown, refuse: typeof refusePromise): unknown[] {
  const keys = new Array<unknown>(records.length);
  for (let row = 0; row < records.length; row++) {
    const key = keyOf(records[row]);
    if (typeof key === 'object' && typeof (key as Thenable)?.then === 'function') refuse(key);
    keys[row] = key;
  }
  return keys;
}

function* withKeys<T>(input: Batches<T>, keyOf: (record: T) => unknown): Chunks<unknown, T> {
  const loop = specialise(keysOfBatch, keyOf);
  for (const values of input) if (values.length > 0) yield chunkOf(loop(values, keyOf, refusePromise), values);
}

function storeKeyed<T>([input]: [Batches<T>], keyOf: ((record: T) => unknown) | undefined): Batches<unknown> {
  return toStored(shredded(keyOf ? withKeys(input, keyOf) : unzip(input as Batches<[unknown, unknown]>)));
}

/** Picks one key in every `stride` or so. Whenever it has too many, it drops every other one and doubles the stride. */
function sampleKeys([stored]: [Batches<unknown>], { partitions }: Sorting, task: TaskContext): Batches<Sample> {
  const wanted = Math.ceil(Math.min(SAMPLES_PER_RANGE * partitions, MOST_SAMPLES) / task.partitions);
  const random = new Random(0, task.partition);
  let picked: unknown[] = [];
  let stride = 1;
  let count = 0;
  let next = 0;
  for (const { keys } of fromStored(stored)) {
    for (; next < count + keys.length; next += 1 + Math.floor(random.next() * (2 * stride - 1))) {
      if (picked.push(detached(keys[next - count])) < 2 * wanted) continue;
      picked = picked.filter((_, index) => index % 2 === 0);
      stride *= 2;
    }
    count += keys.length;
  }
  return [[{ keys: picked, weight: count / picked.length }]];
}

function chooseBounds([samples]: [Batches<Sample>], sorting: Sorting): Batches<unknown[]> {
  const order = orderOf(sorting);
  const weighted = [...recordsOf(samples)].flatMap(({ keys, weight }) => keys.map(key => ({ key, weight })));
  weighted.sort((a, b) => compareIn(order, a.key, b.key));
  const share = weighted.reduce((total, { weight }) => total + weight, 0) / sorting.partitions;
  const bounds: unknown[] = [];
  let below = 0;
  for (const { key, weight } of weighted) {
    const isDue = below >= share * (bounds.length + 1) && bounds.length < sorting.partitions - 1;
    if (isDue && (bounds.length === 0 || compareIn(order, bounds.at(-1), key) < 0)) bounds.push(key);
    below += weight;
  }
  return [[bounds]];
}

function routeByRange(
  [stored, summary]: [Batches<unknown>, Batches<unknown[]>],
  sorting: Sorting,
): Batches<Routed<unknown>> {
  const order = orderOf(sorting);
  const bounds = onlyRecord(summary);
  const compare = (a: unknown, b: unknown): number => compareIn(order, a, b);
  const ranks = Float64Array.from(bounds, bound => order.rank(bound));
  const partitionOf = (key: unknown): number => {
    const rank = order.rank(key);
    const below = countBelow(ranks, rank);
    return below < ranks.length && ranks[below] === rank ? boundsPassed(bounds, key, compare) : below;
  };
  return routeChunks(fromStored(stored), { partitions: sorting.partitions, partitionOf });
}

/** A binary search without a branch on the ranks, which the processor would guess wrong half the time. */
function countBelow(ranks: Float64Array, rank: number): number {
  let first = 0;
  for (let length = ranks.length; length > 0; length >>= 1) {
    first += ((length + 1) >> 1) & -Number(ranks[first + ((length - 1) >> 1)] < rank);
  }
  return first;
}

function* sortRange([stored]: [Batches<unknown>], sorting: Sorting, task: TaskContext): Batches<unknown> {
  const sorted = externalSort(fromStored(stored), orderOf(sorting), task);
  if (sorting.byKey) return yield* zipChunks(sorted);
  // Cut anew, so that the batches do not depend on whether the sort spilled.
  const records = new Batcher<unknown>();
  for (const chunk of sorted) {
    const values = valuesOf(chunk);
    for (let row = 0; row < values.length; row++) if (records.add(values[row])) yield records.take();
  }
  yield records.take();
}

/** Sorts by `keyOf`, or without it by the keys of pairs. */
export function sort<T>(
  name: string,
  dataset: Dataset<T>,
  keyOf: ((record: T) => unknown) | undefined,
  options: boolean | SortOptions = {},
): Dataset<T> {
  if (typeof options !== 'boolean') requireOptions(name, options, '{ ascending: false, partitions: 4 }');
  const { context } = dataset;
  const { ascending = true, partitions = dataset.partitions } =
    typeof options === 'boolean' ? { ascending: options } : options;
  requireInteger(`${name}(): the number of partitions`, partitions, 1);
  const args: Sorting = { ascending, partitions, byKey: !keyOf };
  // Read twice, and so cached: each key is computed once, even if it is random.
  const keyed = dataset.transform(name, storeKeyed<T>, keyOf);
  const sorting = { name, operation: sortRange, args };
  if (partitions === 1) {
    const reads = [Array.from({ length: keyed.partitions }, (_, partition) => partition)];
    return context.derive({ ...sorting, inputs: [{ dataset: keyed, reads }] }) as Dataset<T>;
  }
  const bounds = summaryOf(keyed, { name, args, part: sampleKeys, whole: chooseBounds });
  const ranges = context.shuffle({ name, inputs: [keyed, bounds], buckets: partitions, operation: routeByRange, args });
  return context.derive({ ...sorting, inputs: [ranges] }) as Dataset<T>;
}
