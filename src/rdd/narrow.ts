// Operations that turn one partition into one partition.
import { BATCH_SIZE, inBatches, type Batches, type TaskContext } from '../fleet/operation.js';
import { shipByReference } from '../wire/references.js';
import { specialise } from '../wire/specialise.js';

export function* recordsOf<T>(batches: Batches<T>): Generator<T, void> {
  for (const batch of batches) for (let index = 0; index < batch.length; index++) yield batch[index];
}

/** The record of a partition that has exactly one, as a graph's or a matrix's has. */
export function onlyRecord<T>(batches: Batches<T>): T {
  const [record, ...others] = recordsOf(batches);
  if (record === undefined || others.length > 0) throw new RangeError('expected a partition of exactly one record');
  return record;
}

export function passThrough<T>([input]: [Batches<T>]): Batches<T> {
  return input;
}

function mapBatch<T, U>(batch: readonly T[], transform: (record: T) => U): U[] {
  const mapped: U[] = [];
  for (let index = 0; index < batch.length; index++) mapped.push(transform(batch[index]));
  return mapped;
}

export function* map<T, U>([input]: [Batches<T>], transform: (record: T) => U): Batches<U> {
  const loop = specialise(mapBatch, transform);
  for (const batch of input) yield loop(batch, transform);
}

function filterBatch<T>(batch: readonly T[], accepts: (record: T) => unknown): T[] {
  const kept: T[] = [];
  for (let index = 0; index < batch.length; index++) if (accepts(batch[index])) kept.push(batch[index]);
  return kept;
}

export function* filter<T>([input]: [Batches<T>], accepts: (record: T) => unknown): Batches<T> {
  const loop = specialise(filterBatch, accepts);
  for (const batch of input) yield loop(batch, accepts);
}

export function* flatMap<T, U>([input]: [Batches<T>], expand: (record: T) => Iterable<U>): Batches<U> {
  let expanded: U[] = [];
  for (const batch of input) {
    for (const record of batch) {
      for (const item of expand(record)) {
        if (expanded.push(item) < BATCH_SIZE) continue;
        yield expanded;
        expanded = [];
      }
    }
  }
  yield expanded;
}

export async function mapPartitions<T, U>(
  [input]: [Batches<T>],
  transform: (records: Iterable<T>, task: TaskContext) => Iterable<U> | Promise<Iterable<U>>,
  task: TaskContext,
): Promise<Batches<U>> {
  return inBatches(await transform(recordsOf(input), task));
}

export function* range(
  _: [],
  { start, step, length }: { start: number; step: number; length: number },
  task: TaskContext,
): Batches<number> {
  const end = sliceStart(length, task.partition + 1, task.partitions);
  for (let first = sliceStart(length, task.partition, task.partitions); first < end; first += BATCH_SIZE) {
    const batch: number[] = [];
    for (let index = first; index < Math.min(end, first + BATCH_SIZE); index++) batch.push(start + index * step);
    yield batch;
  }
}

/** Where slice `index` begins when `length` items are cut into `slices` of nearly equal size. */
export function sliceStart(length: number, index: number, slices: number): number {
  return Math.floor(length / slices) * index + Math.floor(((length % slices) * index) / slices);
}

/** Deals `from` partitions out to `to` readers in contiguous runs, some of which may be empty. */
export function contiguousReads(from: number, to: number): number[][] {
  return Array.from({ length: to }, (_, reader) => {
    const first = Math.ceil((reader * from) / to);
    return Array.from({ length: Math.ceil(((reader + 1) * from) / to) - first }, (_, offset) => first + offset);
  });
}

export function count([input]: [Batches<unknown>]): Batches<number> {
  let records = 0;
  for (const batch of input) records += batch.length;
  return [[records]];
}

export function reduce<T>([input]: [Batches<T>], merge: (a: T, b: T) => T): Batches<T> {
  const total: T[] = [];
  for (const batch of input) for (const record of batch) total[0] = total.length > 0 ? merge(total[0], record) : record;
  return [total];
}

shipByReference(import.meta.url, {
  passThrough,
  map,
  filter,
  flatMap,
  mapPartitions,
  range,
  count,
  reduce,
  onlyRecord,
});
