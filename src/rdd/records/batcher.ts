import { BATCH_SIZE, type Batches } from '../../program/operation.js';
import { sizeOfAll } from './size-of.js';

/** A batch holds `BATCH_SIZE` records, or fewer if they would take more than this. */
export const BATCH_BYTES = 1 << 20;

/** The length of a stream's first batch, from which the size of its records is learnt. */
export const PROBE_LENGTH = 32;

/** How many records make a batch of at most `limit` bytes, when `count` of them take `bytes`. */
export function lengthWithin(limit: number, bytes: number, count: number): number {
  return Math.max(1, Math.min(BATCH_SIZE, Math.floor((limit * count) / (bytes + 1))));
}

/** How many records like these make a batch. */
export function batchLength(records: readonly unknown[]): number {
  return lengthWithin(BATCH_BYTES, sizeOfAll(records, 8), records.length);
}

/** Gathers records into batches that are bounded both in length and in bytes. */
export class Batcher<T> {
  private batch: T[] = [];
  private limit = PROBE_LENGTH;

  /** Says whether the batch is now full, and should be taken. */
  add(record: T): boolean {
    return this.batch.push(record) >= this.limit;
  }

  take(): T[] {
    const { batch } = this;
    if (batch.length >= this.limit) this.limit = batchLength(batch);
    this.batch = [];
    return batch;
  }
}

export function* batched<T>(records: Iterable<T>): Batches<T> {
  const batcher = new Batcher<T>();
  for (const record of records) if (batcher.add(record)) yield batcher.take();
  yield batcher.take();
}
