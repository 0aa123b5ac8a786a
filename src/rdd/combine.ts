// The two sides of a shuffle that combines values by key.
import { BATCH_SIZE, inBatches, type Batches, type Routed } from '../fleet/operation.js';
import { shipByReference } from '../wire/references.js';
import { hashKey, keyText } from './keys.js';

export interface Combiner<V, C> {
  create(value: V): C;
  add(combined: C, value: V): C;
  merge(a: C, b: C): C;
}

function combine<K, V, C>(
  input: Batches<readonly [K, V]>,
  create: (value: V) => C,
  add: (combined: C, value: V) => C,
): [K, C][] {
  const byPrimitive = new Map<K, [K, C]>();
  const byText = new Map<string, [K, C]>();
  const pairs: [K, C][] = [];
  for (const batch of input) {
    for (const [key, value] of batch) {
      const text = typeof key === 'object' ? keyText(key) : undefined;
      let pair = text === undefined ? byPrimitive.get(key) : byText.get(text);
      if (pair) {
        pair[1] = add(pair[1], value);
        continue;
      }
      pairs.push((pair = [key, create(value)]));
      if (text === undefined) byPrimitive.set(key, pair);
      else byText.set(text, pair);
    }
  }
  return pairs;
}

/** Sorts records into buckets, and hands each bucket over a batch at a time. */
export function* route<T>(input: Batches<T>, buckets: number, bucketOf: (record: T) => number): Batches<Routed<T>> {
  const waiting = Array.from({ length: buckets }, (): T[] => []);
  for (const batch of input) {
    for (const record of batch) {
      const bucket = bucketOf(record);
      if (waiting[bucket].push(record) === BATCH_SIZE) yield [{ bucket, records: waiting[bucket].splice(0) }];
    }
  }
  yield waiting.map((records, bucket) => ({ bucket, records }));
}

export function combineAndRoute<K, V, C>(
  [input]: [Batches<readonly [K, V]>],
  { combiner, buckets }: { combiner: Combiner<V, C>; buckets: number },
): Batches<Routed<[K, C]>> {
  return route([combine(input, combiner.create, combiner.add)], buckets, ([key]) => hashKey(key) % buckets);
}

export function mergeCombined<K, C>([input]: [Batches<[K, C]>], merge: (a: C, b: C) => C): Batches<[K, C]> {
  return inBatches(combine(input, identity, merge));
}

export function identity<T>(value: T): T {
  return value;
}

shipByReference(import.meta.url, { combineAndRoute, mergeCombined, identity });
