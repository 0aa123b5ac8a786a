// The one algorithm by which sorting, grouping, joining and aggregation all go beyond memory.
import type { BatchBuffer, TaskContext } from '../../program/operation.js';
import { BATCH_BYTES } from '../records/batcher.js';
import { fromStored, toStored, type Chunks } from './chunk.js';
import { Lease } from './lease.js';
import { merge } from './merge.js';
import type { Order } from './orders.js';
import { Run } from './run.js';

/**
 * A run is cut here even if there is room for more. A short one is sorted within the processor's cache, and its
 * records are encoded before the garbage collector has had to move them.
 */
const LONGEST_RUN = 1 << 16;
/** The most runs that are merged at once. Each has one chunk on the heap. */
const FAN_IN = 256;
const RUN_CHUNK_BYTES = 64 << 10;

/**
 * Sorts pairs by key, as runs that are then merged. The runs wait encoded: in memory while they fit, and then on disk.
 * The sort is stable, so its result does not depend on where the runs were cut, and so not on the memory at hand.
 */
export function* externalSort<K, V>(input: Chunks<K, V>, order: Order, task: TaskContext): Chunks<K, V> {
  const lease = new Lease(task);
  let runs: Chunks<K, V>[] = [];
  let run = new Run<K, V>(order);
  let parkedBytes = 0;
  const parkRun = (): void => {
    lease.hold(parkedBytes);
    const room = lease.spare;
    const buffer = park(run.sorted(RUN_CHUNK_BYTES), task.buffer(room));
    if (buffer.bytes <= room) parkedBytes += buffer.bytes;
    runs.push(readOnce(buffer));
    run = new Run(order);
  };
  try {
    for (const chunk of input) {
      run.add(chunk);
      if (!lease.hold(parkedBytes + run.bytes, run.bytes) || run.length >= LONGEST_RUN) parkRun();
    }
    if (runs.length === 0 && lease.leavesRoom) return yield* run.sorted(BATCH_BYTES);
    parkRun();
    while (runs.length > FAN_IN) runs = groupsOf(runs).map(group => onDisk(merge(group, order, RUN_CHUNK_BYTES), task));
    lease.hold(parkedBytes + runs.length * RUN_CHUNK_BYTES);
    yield* merge(runs, order, BATCH_BYTES);
  } finally {
    lease.hold(0);
  }
}

/** Writes the chunks out now. They can be read back once, which frees their file. */
export function onDisk<K, V>(chunks: Chunks<K, V>, task: TaskContext): Chunks<K, V> {
  return readOnce(park(chunks, task.buffer(0)));
}

function park(chunks: Chunks<unknown, unknown>, buffer: BatchBuffer<unknown>): BatchBuffer<unknown> {
  for (const batch of toStored(chunks)) buffer.push(batch);
  return buffer;
}

function* readOnce<K, V>(buffer: BatchBuffer<unknown>): Chunks<K, V> {
  yield* fromStored<K, V>(buffer);
  buffer.discard();
}

function groupsOf<T>(runs: T[]): T[][] {
  const count = Math.ceil(runs.length / FAN_IN);
  return Array.from({ length: count }, (_, group) => runs.slice(group * FAN_IN, (group + 1) * FAN_IN));
}
