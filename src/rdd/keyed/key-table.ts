import { keysEqual } from '../key-order.js';
import { detached, hashKey } from '../keys.js';

const FIRST_BITS = 4;
/** An odd multiplier, which makes a slot independent of the remainder that chose the key's partition. */
const GOLDEN = 0x9e3779b1;

/** Numbers distinct keys from zero, in the order in which they first appear. Open addressing, at most half full. */
export class KeyTable<K> {
  readonly keys: K[] = [];
  /** Two words a slot: the key's hash, and its number plus one. */
  private slots = new Int32Array(2 << FIRST_BITS);
  private shift = 32 - FIRST_BITS;

  /** The memory of the slots, without the keys. */
  get bytes(): number {
    return this.slots.byteLength;
  }

  /** The number of `key`, or -1 if it has none. */
  find(key: K): number {
    return this.slots[this.slotOf(key, hashKey(key) | 0) + 1] - 1;
  }

  /** The number of `key`. A new key gets the next one. */
  enter(key: K): number {
    const hash = hashKey(key) | 0;
    const slot = this.slotOf(key, hash);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    const count = this.keys.push(detached(key));
    this.slots[slot] = hash;
    this.slots[slot + 1] = count;
    if (4 * count > this.slots.length) this.grow();
    return count - 1;
  }

  /** The slot that holds `key`, or the empty one where it belongs. */
  private slotOf(key: K, hash: number): number {
    const { slots, keys } = this;
    let slot = this.home(hash);
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && keysEqual(keys[slots[slot + 1] - 1], key))) {
      slot = (slot + 2) & (slots.length - 1);
    }
    return slot;
  }

  private home(hash: number): number {
    return (Math.imul(hash, GOLDEN) >>> this.shift) << 1;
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
