// The one algorithm by which sorting, grouping, joining and aggregation all go beyond memory.
import type { TaskContext } from '../../fleet/operation.js';
import { BATCH_BYTES, lengthWithin, PROBE_LENGTH } from '../batcher.js';
import { chunkBytes, fromStored, toStored, type Chunks } from './columns.js';
import { Cursor } from './cursor.js';
import { Lease } from './lease.js';
import type { Order } from './orders.js';
import { Run } from './run.js';

/** The most runs that are merged at once. Each has one chunk in memory. */
const FAN_IN = 128;
/** Below this, a chunk costs more in system calls than it saves in memory. */
const SMALLEST_CHUNK_BYTES = 32 << 10;

/**
 * Sorts pairs by key: in memory if they fit, and otherwise as runs on disk that are then merged. The sort is stable,
 * so its result does not depend on where the runs were cut, and so not on the memory at hand.
 */
export function* externalSort<K, V>(input: Chunks<K, V>, order: Order, task: TaskContext): Chunks<K, V> {
  const lease = new Lease(task);
  const bytes = Math.min(BATCH_BYTES, Math.max(SMALLEST_CHUNK_BYTES, lease.allowance / FAN_IN / 2));
  let runs: Chunks<K, V>[] = [];
  let run = new Run<K, V>(order);
  const spill = (): void => {
    if (run.length > 0) runs.push(onDisk(run.sorted(bytes), task));
    run = new Run(order);
    lease.hold(0);
  };
  try {
    for (const chunk of input) if (!lease.hold(run.add(chunk).bytes) || run.isFull) spill();
    if (runs.length === 0 && lease.leavesRoom) return yield* run.sorted(BATCH_BYTES);
    spill();
    while (runs.length > FAN_IN) runs = groupsOf(runs).map(group => onDisk(merge(group, order, bytes), task));
    lease.hold(runs.length * bytes);
    yield* merge(runs, order, bytes);
  } finally {
    lease.hold(0);
  }
}

/** Writes the chunks out now. They can be read back once, which frees their file. */
export function onDisk<K, V>(chunks: Chunks<K, V>, task: TaskContext): Chunks<K, V> {
  const buffer = task.buffer(0);
  for (const batch of toStored(chunks)) buffer.push(batch);
  return readOnce(buffer);
}

function* readOnce<K, V>(buffer: ReturnType<TaskContext['buffer']>): Chunks<K, V> {
  yield* fromStored<K, V>(buffer);
  buffer.discard();
}

function groupsOf<T>(runs: T[]): T[][] {
  const count = Math.ceil(runs.length / FAN_IN);
  return Array.from({ length: count }, (_, group) => runs.slice(group * FAN_IN, (group + 1) * FAN_IN));
}

function* merge<K, V>(runs: Chunks<K, V>[], order: Order, bytes: number): Chunks<K, V> {
  if (runs.length <= 1) return yield* runs[0] ?? [];
  const tournament = new Tournament(runs.map(run => new Cursor(run, order)));
  let limit = PROBE_LENGTH;
  while (!tournament.winner.done) {
    const chunk = { keys: [] as K[], values: [] as V[] };
    for (let cursor = tournament.winner; !cursor.done && chunk.keys.length < limit; cursor = tournament.replay()) {
      chunk.keys.push(cursor.key);
      chunk.values.push(cursor.take());
    }
    limit = lengthWithin(bytes, chunkBytes(chunk), chunk.keys.length);
    yield chunk;
  }
}

/** A tree of losers: finds the cursor with the least key in one comparison a level. A tie goes to the earlier run. */
class Tournament<K, V> {
  /** Node `n` has the children `2n` and `2n + 1`, and cursor `c` is the leaf `cursors.length + c`. */
  private readonly losers: Int32Array;
  private champion: number;

  constructor(private readonly cursors: Cursor<K, V>[]) {
    this.losers = new Int32Array(cursors.length);
    this.champion = this.play(1);
  }

  get winner(): Cursor<K, V> {
    return this.cursors[this.champion];
  }

  /** Finds the new winner, after the last one has moved on. */
  replay(): Cursor<K, V> {
    const { losers } = this;
    let champion = this.champion;
    for (let node = (losers.length + champion) >> 1; node > 0; node >>= 1) {
      const rival = losers[node];
      if (!this.beats(rival, champion)) continue;
      losers[node] = champion;
      champion = rival;
    }
    this.champion = champion;
    return this.winner;
  }

  private play(node: number): number {
    if (node >= this.losers.length) return node - this.losers.length;
    const left = this.play(2 * node);
    const right = this.play(2 * node + 1);
    const leftWins = this.beats(left, right);
    this.losers[node] = leftWins ? right : left;
    return leftWins ? left : right;
  }

  private beats(a: number, b: number): boolean {
    return (this.cursors[a].compare(this.cursors[b]) || a - b) < 0;
  }
}
