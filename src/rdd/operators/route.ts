// The map side of a shuffle: sorting records into buckets.
import type { Batches, Routed } from '../../program/operation.js';
import { BATCH_BYTES, lengthWithin } from '../records/batcher.js';
import { sizeOfAll } from '../records/size-of.js';

/** The most that waits in all buckets together. */
const ROUTING_BYTES = 8 * BATCH_BYTES;

/** How many records a bucket gathers before it is handed over, when `count` of them take `bytes`. */
export function bucketLength(buckets: number, bytes: number, count: number): number {
  return lengthWithin(Math.min(BATCH_BYTES, ROUTING_BYTES / buckets), bytes, count);
}

/** Sorts records into buckets, and hands each bucket over a batch at a time. */
export function* route<T>(input: Batches<T>, buckets: number, bucketOf: (record: T) => number): Batches<Routed<T>> {
  const waiting = Array.from({ length: buckets }, (): T[] => []);
  for (const batch of input) {
    const limit = bucketLength(buckets, sizeOfAll(batch), batch.length);
    const full: Routed<T>[] = [];
    for (let index = 0; index < batch.length; index++) {
      const bucket = bucketOf(batch[index]);
      if (waiting[bucket].push(batch[index]) < limit) continue;
      full.push({ bucket, records: waiting[bucket] });
      waiting[bucket] = [];
    }
    yield full;
  }
  yield waiting.map((records, bucket) => ({ bucket, records }));
}
