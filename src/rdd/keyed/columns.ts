// Keyed operators hold pairs as two columns, which saves an array for every pair.
import { inspect } from 'node:util';
import { InputError } from '../../errors.js';
import type { Batches, Routed } from '../../fleet/operation.js';
import { isVetted, vouchFor } from '../../wire/batch.js';
import { Batcher } from '../batcher.js';
import type { Partitioner } from '../partitioner.js';
import { bucketLength } from '../route.js';
import { sizeOfAll } from '../size-of.js';

/** Some pairs: `keys[row]` goes with `values[row]`. Never empty. */
export interface Chunk<K, V> {
  readonly keys: readonly K[];
  readonly values: readonly V[];
}

export type Chunks<K, V> = Iterable<Chunk<K, V>>;

export function chunkBytes({ keys, values }: Chunk<unknown, unknown>): number {
  return sizeOfAll(keys, 8) + sizeOfAll(values);
}

export function isVettedChunk({ keys, values }: Chunk<unknown, unknown>): boolean {
  return isVetted(keys) && isVetted(values);
}

export function notAPair(record: unknown): InputError {
  const shown = inspect(record, { depth: 1, maxArrayLength: 5, maxStringLength: 40, breakLength: Infinity });
  return new InputError(`a keyed operator needs [key, value] pairs, but found ${shown}; make pairs with keyBy()`);
}

export function* unzip<K, V>(input: Batches<readonly [K, V]>): Chunks<K, V> {
  for (const pairs of input) if (pairs.length > 0) yield unzipBatch(pairs);
}

function unzipBatch<K, V>(pairs: readonly (readonly [K, V])[]): Chunk<K, V> {
  const keys = new Array<K>(pairs.length);
  const values = new Array<V>(pairs.length);
  for (let row = 0; row < pairs.length; row++) {
    const pair = pairs[row];
    if (!Array.isArray(pair) || pair.length !== 2) throw notAPair(pair);
    keys[row] = pair[0];
    values[row] = pair[1];
  }
  return { keys, values };
}

export function* zipChunks<K, V>(chunks: Chunks<K, V>): Batches<[K, V]> {
  const pairs = new Batcher<[K, V]>();
  for (const { keys, values } of chunks) {
    for (let row = 0; row < keys.length; row++) if (pairs.add([keys[row], values[row]])) yield pairs.take();
  }
  yield pairs.take();
}

/** A chunk is stored and shuffled as two batches: its keys, then its values. */
export function* toStored(chunks: Chunks<unknown, unknown>): Batches<unknown> {
  for (const { keys, values } of chunks) {
    yield keys;
    yield values;
  }
}

export function* fromStored<K, V>(stored: Batches<unknown>): Chunks<K, V> {
  let keys: readonly K[] | undefined;
  for (const batch of stored) {
    if (keys) yield { keys, values: batch as readonly V[] };
    keys = keys ? undefined : (batch as readonly K[]);
  }
}

/** The input of a keyed operator: stored chunks if it came through a shuffle, and pairs if it was already in place. */
export function chunksOf<K, V>(input: Batches<unknown>, shuffled: boolean): Chunks<K, V> {
  return shuffled ? fromStored(input) : unzip(input as Batches<[K, V]>);
}

/** Sends each pair to the partition of its key. The other end reads it with `fromStored`. */
export function* routeChunks<K, V>(chunks: Chunks<K, V>, partitioner: Partitioner<K>): Batches<Routed<unknown>> {
  const { partitions } = partitioner;
  const waiting = Array.from({ length: partitions }, () => ({ keys: [] as K[], values: [] as V[] }));
  let vetted = true;
  const handOver = (bucket: number): Routed<unknown>[] => {
    const { keys, values } = waiting[bucket];
    waiting[bucket] = { keys: [], values: [] };
    return [keys, values].map(records => ({ bucket, records: vetted ? vouchFor(records) : records }));
  };
  for (const chunk of chunks) {
    const { keys, values } = chunk;
    vetted &&= isVettedChunk(chunk);
    const limit = bucketLength(partitions, chunkBytes(chunk), keys.length);
    for (let row = 0; row < keys.length; row++) {
      const bucket = partitioner.partitionOf(keys[row]);
      const open = waiting[bucket];
      if (open === undefined) throw misplaced(keys[row], bucket, partitions);
      open.keys.push(keys[row]);
      if (open.values.push(values[row]) >= limit) yield handOver(bucket);
    }
  }
  for (let bucket = 0; bucket < partitions; bucket++) yield handOver(bucket);
}

export function misplaced(key: unknown, partition: unknown, partitions: number): InputError {
  return new InputError(
    `the partitioner put the key ${inspect(key)} in partition ${inspect(partition)}, ` +
      `which is not a whole number from 0 to ${partitions - 1}`,
  );
}
