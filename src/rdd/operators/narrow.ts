// Operations that turn one partition into one partition.
import { InputError } from '../../errors.js';
import type { Command } from '../../fleet/host/pipe.js';
import { BATCH_SIZE, type Batches, type TaskContext } from '../../program/operation.js';
import { specialise } from '../../wire/closures/specialise.js';
import { decode, encode } from '../../wire/codec.js';
import { notAPair } from '../keyed/chunk.js';
import { batched, Batcher, batchLength, PROBE_LENGTH } from '../records/batcher.js';
import { lineOf } from '../records/record-text.js';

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

/** Maps the records from `start` up to `end`. It is compiled for each `transform`, and so can use nothing else. */
type MapLoop<T, F, U> = (batch: readonly T[], start: number, end: number, transform: F) => U[];

/** A record may grow when it is mapped, so a batch is mapped in pieces whose results make a batch. */
function* mapInPieces<T, F extends object, U>(input: Batches<T>, general: MapLoop<T, F, U>, transform: F): Batches<U> {
  const loop = specialise(general, transform);
  let length = PROBE_LENGTH;
  for (const batch of input) {
    for (let start = 0; start < batch.length;) {
      const mapped = loop(batch, start, Math.min(batch.length, start + length), transform);
      start += mapped.length;
      if (mapped.length >= Math.min(length, PROBE_LENGTH)) length = batchLength(mapped);
      yield mapped;
    }
  }
}

function mapLoop<T, U>(batch: readonly T[], start: number, end: number, transform: (record: T) => U): U[] {
  const mapped = new Array<U>(end - start);
  for (let index = start; index < end; index++) mapped[index - start] = transform(batch[index]);
  return mapped;
}

export function map<T, U>([input]: [Batches<T>], transform: (record: T) => U): Batches<U> {
  return mapInPieces(input, mapLoop<T, U>, transform);
}

function keyByLoop<T, K>(batch: readonly T[], start: number, end: number, keyOf: (record: T) => K): [K, T][] {
  const pairs = new Array<[K, T]>(end - start);
  for (let index = start; index < end; index++) pairs[index - start] = [keyOf(batch[index]), batch[index]];
  return pairs;
}

export function keyBy<T, K>([input]: [Batches<T>], keyOf: (record: T) => K): Batches<[K, T]> {
  return mapInPieces(input, keyByLoop<T, K>, keyOf);
}

function mapValuesLoop<K, V, U>(
  batch: readonly (readonly [K, V])[],
  start: number,
  end: number,
  transform: (value: V) => U,
): [K, U][] {
  const pairs = new Array<[K, U]>(end - start);
  for (let index = start; index < end; index++) pairs[index - start] = [batch[index][0], transform(batch[index][1])];
  return pairs;
}

export function mapValues<K, V, U>([input]: [Batches<readonly [K, V]>], transform: (value: V) => U): Batches<[K, U]> {
  return mapInPieces(checkedPairs(input), mapValuesLoop<K, V, U>, transform);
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

function filterBatch<T>(batch: readonly T[], accepts: (record: T) => unknown): T[] {
  const kept: T[] = [];
  for (let index = 0; index < batch.length; index++) if (accepts(batch[index])) kept.push(batch[index]);
  return kept;
}

export function* filter<T>([input]: [Batches<T>], accepts: (record: T) => unknown): Batches<T> {
  const loop = specialise(filterBatch, accepts);
  for (const batch of input) yield loop(batch, accepts);
}

function requireIterable<T>(name: string, returned: Iterable<T>): Iterable<T> {
  if (typeof returned?.[Symbol.iterator] === 'function') return returned;
  const found = returned instanceof Promise ? 'a promise' : returned === null ? 'null' : typeof returned;
  throw new InputError(`${name}(): its function must return an array or another iterable, not ${found}`);
}

export function* flatMap<T, U>([input]: [Batches<T>], expand: (record: T) => Iterable<U>): Batches<U> {
  const expanded = new Batcher<U>();
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const items = expand(batch[index]);
      if (Array.isArray(items)) {
        for (let item = 0; item < items.length; item++) if (expanded.add(items[item])) yield expanded.take();
      } else {
        for (const item of requireIterable('flatMap', items)) if (expanded.add(item)) yield expanded.take();
      }
    }
  }
  yield expanded.take();
}

export function* flatMapValues<K, V, U>(
  [input]: [Batches<readonly [K, V]>],
  expand: (value: V) => Iterable<U>,
): Batches<[K, U]> {
  const pairs = new Batcher<[K, U]>();
  for (const [key, value] of recordsOf(checkedPairs(input))) {
    for (const item of requireIterable('flatMapValues', expand(value))) if (pairs.add([key, item])) yield pairs.take();
  }
  yield pairs.take();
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
  return batchesOf('pipe', pipeThrough(command, map([input], lineOf)), task);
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
