import { lengthWithin, PROBE_LENGTH } from '../records/batcher.js';
import { chunkBytes, chunkOf, type Chunk, type Chunks } from './chunk.js';
import { Cursor } from './cursor.js';
import type { Order } from './orders.js';

/** Merges sorted runs into chunks of about `bytes`. Of equal keys, those of an earlier run come first. */
export function* merge<K, V>(runs: Chunks<K, V>[], order: Order, bytes: number): Chunks<K, V> {
  if (runs.length <= 1) return yield* runs[0] ?? [];
  const tournament = new Tournament(runs.map(run => new Cursor(run, order)));
  for (let chunk = tournament.take(PROBE_LENGTH); chunk.keys.length > 0;) {
    yield chunk;
    chunk = tournament.take(lengthWithin(bytes, chunkBytes(chunk), chunk.keys.length));
  }
}

/** A tree of losers, which finds the cursor with the least key in one comparison a level. */
class Tournament<K, V> {
  /** Node `n` has the children `2n` and `2n + 1`, and cursor `c` is the leaf `cursors.length + c`. */
  private readonly losers: Int32Array;
  /** The rank of each cursor, which decides most matches without a look at the cursor. */
  private readonly ranks: Float64Array;
  private champion: number;

  constructor(private readonly cursors: Cursor<K, V>[]) {
    this.losers = new Int32Array(cursors.length);
    this.ranks = Float64Array.from(cursors, cursor => cursor.rank);
    this.champion = this.play(1);
  }

  /** The next pairs, up to `limit` of them. */
  take(limit: number): Chunk<K, V> {
    const keys = new Array<K>(limit);
    const values = new Array<V>(limit);
    let count = 0;
    for (; count < limit && !this.cursors[this.champion].done; count++) {
      const cursor = this.cursors[this.champion];
      keys[count] = cursor.key;
      values[count] = cursor.take();
      this.ranks[this.champion] = cursor.rank;
      this.replay();
    }
    keys.length = values.length = count;
    return chunkOf(keys, values);
  }

  /** Finds the new champion, after the last one has moved on. */
  private replay(): void {
    const { losers, ranks } = this;
    let { champion } = this;
    for (let node = (losers.length + champion) >> 1; node > 0; node >>= 1) {
      const rival = losers[node];
      const upset = ranks[rival] === ranks[champion] ? +this.beats(rival, champion) : +(ranks[rival] < ranks[champion]);
      // The two change places by arithmetic, since the processor would guess a branch wrong half the time.
      const swap = (rival ^ champion) & -upset;
      losers[node] = rival ^ swap;
      champion ^= swap;
    }
    this.champion = champion;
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
