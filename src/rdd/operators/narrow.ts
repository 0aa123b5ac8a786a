// Operations that turn one partition into one partition.
import { InputError } from '../../errors.js';
import type { Command } from '../../fleet/host/pipe.js';
import { BATCH_SIZE, type Batches, type TaskContext } from '../../program/operation.js';
import { decode, encode } from '../../wire/codec.js';
import { notAPair } from '../keyed/chunk.js';
import { batched, Batcher } from '../records/batcher.js';
import { lineOf } from '../records/record-text.js';
import { refusePromise } from './promises.js';

/** What a function over a whole partition may return. */
export type Produced<T> = Iterable<T> | AsyncIterable<T> | Promise<Iterable<T> | AsyncIterable<T>>;

export function identity<T>(value: T): T {
  return value;
}

/** A function that makes copies of `value`, each of which may be changed without touching the others. */
export function copier<T>(value: T): () => T {
  if (typeof value !== 'object' || value === null) return () => value;
  const frame = encode(value);
  return () => decode<T>(frame);
}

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

export function* checkedPairs<Pair>(input: Batches<Pair>): Batches<Pair> {
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const pair = batch[index];
      if (!Array.isArray(pair) || pair.length !== 2) throw notAPair(pair);
    }
    yield batch;
  }
}

/** The keys of pairs if `side` is 0, and their values if it is 1. */
export function* column<T>([input]: [Batches<readonly unknown[]>], side: 0 | 1): Batches<T> {
  for (const pairs of checkedPairs(input)) yield pairs.map(pair => pair[side] as T);
}

/** Makes each record the key of a pair. */
export function* asKeys<T>([input]: [Batches<T>]): Batches<[T, number]> {
  for (const batch of input) yield batch.map(record => [record, 1]);
}

export function requireIterable<T>(name: string, returned: Iterable<T>): Iterable<T> {
  if (typeof returned?.[Symbol.iterator] === 'function') return returned;
  const found = refusePromise(returned) === null ? 'null' : typeof returned;
  throw new InputError(`${name}(): its function must return an array or another iterable, not ${found}`);
}

/** Iteration between operators is synchronous, so what an async iterable yields waits in a buffer that can spill. */
async function batchesOf<U>(name: string, produced: Produced<U>, task: TaskContext): Promise<Batches<U>> {
  const records = await produced;
  if (!(Symbol.asyncIterator in Object(records))) return batched(requireIterable(name, records as Iterable<U>));
  const buffer = task.buffer<U>();
  const batcher = new Batcher<U>();
  for await (const record of records) if (batcher.add(record)) buffer.push(batcher.take());
  buffer.push(batcher.take());
  return buffer;
}

/** Calls `transform` with the records of each input, and then the task. */
export function mapPartitions<U>(
  inputs: Batches<unknown>[],
  transform: (...parameters: never[]) => Produced<U>,
  task: TaskContext,
): Promise<Batches<U>> {
  const name = inputs.length === 1 ? 'mapPartitions' : 'zipPartitions';
  return batchesOf(name, transform(...([...inputs.map(recordsOf), task] as never[])), task);
}

export function mapPartitionsWithIndex<T, U>(
  [input]: [Batches<T>],
  transform: (index: number, records: Iterable<T>) => Produced<U>,
  task: TaskContext,
): Promise<Batches<U>> {
  return batchesOf('mapPartitionsWithIndex', transform(task.partition, recordsOf(input)), task);
}

export function glom<T>([input]: [Batches<T>]): Batches<T[]> {
  return [[[...recordsOf(input)]]];
}

export async function pipe([input]: [Batches<unknown>], command: Command, task: TaskContext): Promise<Batches<string>> {
  const { pipeThrough } = await import('../../fleet/host/pipe.js');
  return batchesOf('pipe', pipeThrough(command, linesOf(input)), task);
}

function* linesOf(input: Batches<unknown>): Batches<string> {
  const lines = new Batcher<string>();
  for (const batch of input) {
    for (const record of batch) if (lines.add(lineOf(record))) yield lines.take();
    yield lines.take();
  }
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
