import { detached, hashKey } from '../keys/equality.js';
import { keysEqual } from '../keys/key-order.js';

const FIRST_BITS = 4;
/** An odd multiplier, which makes a slot independent of the remainder that chose the key's partition. */
const GOLDEN = 0x9e3779b1;
/** A table with more words than this does not stay in the processor's cache. */
const CACHED_WORDS = 1 << 16;
const PREFETCHED = 256;

/** Numbers distinct keys from zero, in the order in which they first appear. Open addressing, at most half full. */
export class KeyTable<K> {
  readonly keys: K[] = [];
  /** Two words a slot: the key's hash, and its number plus one. */
  private slots = new Int32Array(2 << FIRST_BITS);
  private shift = 32 - FIRST_BITS;
  /** No two 32-bit integers have the same hash, so among them the keys themselves need not be looked at. */
  private hasOnlyIntegers = true;
  /** Only keeps the compiler from dropping the reads that prefetch. */
  private prefetched = 0;

  /** The memory of the slots, without the keys. */
  get bytes(): number {
    return this.slots.byteLength;
  }

  /** The number of `key`, or -1 if it has none. */
  find(key: K): number {
    return this.slots[this.slotOf(key, hashKey(key) | 0) + 1] - 1;
  }

  /** The number of `key`. A new key gets the next one. */
  enter(key: K, hash = hashKey(key) | 0): number {
    const slot = this.slotOf(key, hash);
    const entry = this.slots[slot + 1];
    return (entry === 0 ? this.insert(key, hash, slot) : entry) - 1;
  }

  /** As `enter` for each key, but faster: the waits for many slots to come from memory overlap. */
  enterAll(keys: readonly K[]): Int32Array {
    const entries = new Int32Array(keys.length);
    for (let row = 0; row < keys.length; row++) entries[row] = hashKey(keys[row]);
    for (let start = 0; start < keys.length; start += PREFETCHED) {
      const end = Math.min(keys.length, start + PREFETCHED);
      if (this.slots.length > CACHED_WORDS) this.prefetch(entries, start, end);
      for (let row = start; row < end; row++) entries[row] = this.enter(keys[row], entries[row]);
    }
    return entries;
  }

  private prefetch(hashes: Int32Array, start: number, end: number): void {
    const { slots } = this;
    let touched = 0;
    for (let row = start; row < end; row++) touched |= slots[this.home(hashes[row]) + 1];
    this.prefetched |= touched;
  }

  /** The slot that holds `key`, or the empty one where it belongs. */
  private slotOf(key: K, hash: number): number {
    const { slots, keys } = this;
    const hashDecides = this.hasOnlyIntegers && isInteger(key);
    let slot = this.home(hash);
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] === hash && (hashDecides || keysEqual(keys[slots[slot + 1] - 1], key))) break;
    }
    return slot;
  }

  private home(hash: number): number {
    return (Math.imul(hash, GOLDEN) >>> this.shift) << 1;
  }

  private insert(key: K, hash: number, slot: number): number {
    const count = this.keys.push(detached(key));
    this.hasOnlyIntegers &&= isInteger(key);
    this.slots[slot] = hash;
    this.slots[slot + 1] = count;
    if (4 * count > this.slots.length) this.grow();
    return count;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    this.shift--;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = this.home(old[from]);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

function isInteger(key: unknown): boolean {
  return typeof key === 'number' && (key | 0) === key;
}
