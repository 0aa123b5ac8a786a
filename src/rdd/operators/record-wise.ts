// The operators that call a user's function on each record. Each loop is compiled for each such function, and so can
// use nothing but its parameters.
import type { Batches, TaskContext } from '../../program/operation.js';
import { mayAwait } from '../../wire/closures/promise-use.js';
import { specialise } from '../../wire/closures/specialise.js';
import { Batcher, batchLength, PROBE_LENGTH } from '../records/batcher.js';
import { awaiting, isAsyncIterable, laterFunctions, type OnPromise, type RecordFunction } from './awaiting.js';
import { checkedPairs, recordsOf, requireIterable } from './narrow.js';
import { abandon, isPromise, refusePromise, type Thenable } from './promises.js';

type Opening<T> = Batches<T> | Promise<Batches<T>>;

/** Maps the records from `start` up to `end`. */
type MapLoop<T, F, U> = (batch: readonly T[], start: number, end: number, fn: F, onPromise: OnPromise<T, U>) => U[];

/** A record may grow when it is mapped, so a batch is mapped in pieces whose results make a batch. */
function* mapInPieces<T, F extends object, U>(
  input: Batches<T>,
  general: MapLoop<T, F, U>,
  transform: F,
  onPromise: OnPromise<T, U>,
): Batches<U> {
  const loop = specialise(general, transform);
  let length = PROBE_LENGTH;
  for (const batch of input) {
    for (let start = 0; start < batch.length;) {
      const mapped = loop(batch, start, Math.min(batch.length, start + length), transform, onPromise);
      start += mapped.length;
      if (mapped.length >= Math.min(length, PROBE_LENGTH)) length = batchLength(mapped);
      yield mapped;
    }
  }
}

function mapLoop<T, U>(
  batch: readonly T[],
  start: number,
  end: number,
  transform: (record: T) => U,
  onPromise: OnPromise<T, U>,
): U[] {
  const mapped = new Array<U>(end - start);
  for (let index = start; index < end; index++) {
    const result = transform(batch[index]);
    if (typeof result === 'object' && typeof (result as Thenable)?.then === 'function') {
      mapped.length = index - start;
      onPromise(result, batch, index, mapped);
    }
    mapped[index - start] = result;
  }
  return mapped;
}

/** Promises are left as they are for a next operator that needs them so. */
export function map<T, U>([input]: [Batches<T>], call: RecordFunction<T, U>, task: TaskContext): Opening<U> {
  const stream = (records: Batches<T>, onPromise: OnPromise<T, U>): Batches<U> =>
    mapInPieces(records, mapLoop<T, U>, call.fn, onPromise);
  if (task.pipeline!.feedsPromiseHandler) return stream(input, abandon);
  return awaiting(input, call, { stream, outputsOf: (_, result) => [result as U] }, task);
}

/** A promise inside a pair is an error, unless a later operator of the task may await it. */
function promisesInPairs(task: TaskContext): (promise: unknown) => void {
  let isAwaited: boolean | undefined;
  return promise => {
    isAwaited ??= [...laterFunctions(task)].some(mayAwait);
    if (isAwaited) abandon(promise);
    else refusePromise(promise);
  };
}

function keyByLoop<T, K>(
  batch: readonly T[],
  start: number,
  end: number,
  keyOf: (record: T) => K,
  onPromise: OnPromise<T, [K, T]>,
): [K, T][] {
  const pairs = new Array<[K, T]>(end - start);
  for (let index = start; index < end; index++) {
    const key = keyOf(batch[index]);
    if (typeof key === 'object' && typeof (key as Thenable)?.then === 'function') onPromise(key, batch, index, pairs);
    pairs[index - start] = [key, batch[index]];
  }
  return pairs;
}

export function keyBy<T, K>([input]: [Batches<T>], keyOf: (record: T) => K, task: TaskContext): Batches<[K, T]> {
  return mapInPieces(input, keyByLoop<T, K>, keyOf, promisesInPairs(task));
}

function mapValuesLoop<K, V, U>(
  batch: readonly (readonly [K, V])[],
  start: number,
  end: number,
  transform: (value: V) => U,
  onPromise: OnPromise<readonly [K, V], [K, U]>,
): [K, U][] {
  const pairs = new Array<[K, U]>(end - start);
  for (let index = start; index < end; index++) {
    const value = transform(batch[index][1]);
    if (typeof value === 'object' && typeof (value as Thenable)?.then === 'function') {
      onPromise(value, batch, index, pairs);
    }
    pairs[index - start] = [batch[index][0], value];
  }
  return pairs;
}

export function mapValues<K, V, U>(
  [input]: [Batches<readonly [K, V]>],
  transform: (value: V) => U,
  task: TaskContext,
): Batches<[K, U]> {
  return mapInPieces(checkedPairs(input), mapValuesLoop<K, V, U>, transform, promisesInPairs(task));
}

function filterBatch<T>(batch: readonly T[], accepts: (record: T) => unknown, onPromise: OnPromise<T, T>): T[] {
  const kept: T[] = [];
  for (let index = 0; index < batch.length; index++) {
    const verdict = accepts(batch[index]);
    if (!verdict) continue;
    if (typeof verdict === 'object' && typeof (verdict as Thenable)?.then === 'function') {
      onPromise(verdict, batch, index, kept);
    }
    kept.push(batch[index]);
  }
  return kept;
}

export function filter<T>([input]: [Batches<T>], call: RecordFunction<T>, task: TaskContext): Opening<T> {
  const loop = specialise(filterBatch<T>, call.fn);
  function* stream(records: Batches<T>, onPromise: OnPromise<T, T>): Batches<T> {
    for (const batch of records) yield loop(batch, call.fn, onPromise);
  }
  return awaiting(input, call, { stream, outputsOf: (record, verdict) => (verdict ? [record] : []) }, task);
}

function* expandAll<T, U>(input: Batches<T>, expand: (record: T) => unknown, onPromise: OnPromise<T, U>): Batches<U> {
  const expanded = new Batcher<U>();
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const items = expand(batch[index]) as Iterable<U>;
      if (Array.isArray(items)) {
        for (let item = 0; item < items.length; item++) if (expanded.add(items[item])) yield expanded.take();
      } else {
        if (isPromise(items) || isOnlyAsyncIterable(items)) onPromise(items, batch, index, expanded.take());
        for (const item of requireIterable('flatMap', items)) if (expanded.add(item)) yield expanded.take();
      }
    }
  }
  yield expanded.take();
}

function isOnlyAsyncIterable(items: unknown): boolean {
  return isAsyncIterable(items) && !(Symbol.iterator in items);
}

export function flatMap<T, U>([input]: [Batches<T>], call: RecordFunction<T>, task: TaskContext): Opening<U> {
  const stream = (records: Batches<T>, onPromise: OnPromise<T, U>): Batches<U> =>
    expandAll(records, call.fn, onPromise);
  const outputsOf = (_: T, items: unknown): Iterable<U> | AsyncIterable<U> =>
    isAsyncIterable(items) ? (items as AsyncIterable<U>) : requireIterable('flatMap', items as Iterable<U>);
  return awaiting(input, call, { stream, outputsOf }, task);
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

/** It has no results to pass on, so it can wait wherever it meets a promise. */
export async function foreach<T>(
  [input]: [Batches<T>],
  { fn: visit, concurrency }: RecordFunction<T>,
  task: TaskContext,
): Promise<Batches<never>> {
  const calls: Promise<unknown>[] = [];
  let started = 0;
  const visitUntilPromise = (batch: readonly T[], start: number): number => {
    for (let index = start; index < batch.length; index++) {
      const outcome = visit(batch[index]);
      if (!isPromise(outcome)) continue;
      abandon((calls[started++ % concurrency] = Promise.resolve(outcome)));
      return index + 1;
    }
    return batch.length;
  };
  for (const batch of input) {
    for (let index = 0; index < batch.length;) {
      index = task.pipeline!.repeatably(() => visitUntilPromise(batch, index));
      if (started >= concurrency) await calls[started % concurrency];
    }
  }
  await Promise.all(calls);
  return [];
}
