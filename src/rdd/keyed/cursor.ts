import { assemblerOf, type Assembler } from '../../wire/columnar/members.js';
import { WHOLE, type Chunk, type Chunks } from './chunk.js';
import type { Order } from './orders.js';

/** A place in a stream of sorted pairs. */
export class Cursor<K, V> {
  done = false;
  /** The rank of `key`, or infinity at the end. */
  rank = Infinity;
  private readonly chunks: Iterator<Chunk<K, V>>;
  private keys: readonly K[] = [];
  private columns: Chunk<K, V>['columns'] = [];
  /** Undefined while the values are whole. */
  private assembler: Assembler<V> | undefined;
  private row = -1;

  constructor(
    chunks: Chunks<K, V>,
    private readonly order: Order,
  ) {
    this.chunks = chunks[Symbol.iterator]();
    this.advance();
  }

  get key(): K {
    return this.keys[this.row];
  }

  get value(): V {
    return this.assembler ? this.assembler.one(this.columns, this.row) : (this.columns[0][this.row] as V);
  }

  advance(): void {
    if (++this.row >= this.keys.length) this.load();
    this.rank = this.done ? Infinity : this.order.rank(this.keys[this.row]);
  }

  /** The value here. The cursor moves on. */
  take(): V {
    const { value } = this;
    this.advance();
    return value;
  }

  /** Whether the cursor is at `key`, whose rank is `rank`. */
  isAt(key: K, rank: number): boolean {
    return this.rank === rank && !this.done && (this.key === key || this.order.breakTie(this.key, key) === 0);
  }

  /** The next values, up to `limit` of them, for as long as the cursor is at `key`. */
  takeAll(key: K, rank: number, limit = Infinity): V[] {
    if (!this.isAt(key, rank)) return [];
    const values = [this.take()];
    while (values.length < limit && this.isAt(key, rank)) values.push(this.take());
    return values;
  }

  /** Negative if this cursor's key comes first. One that is done comes after every key. */
  compare(other: Cursor<K, unknown>): number {
    if (this.rank !== other.rank) return this.rank < other.rank ? -1 : 1;
    if (this.done || other.done) return Number(this.done) - Number(other.done);
    return this.key === other.key ? 0 : this.order.breakTie(this.key, other.key);
  }

  private load(): void {
    const next = this.chunks.next();
    this.done = next.done === true;
    this.keys = next.done ? [] : next.value.keys;
    this.columns = next.done ? [] : next.value.columns;
    this.assembler = next.done || next.value.shape === WHOLE ? undefined : assemblerOf(next.value.shape);
    this.row = 0;
  }
}
