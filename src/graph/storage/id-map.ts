import { hashKey, hashNumber } from '../../rdd/keys/equality.js';
import { compareIds, packIds, type IdColumn, type VertexId } from './ids.js';

/** Maps ids to non-negative integers, without the size limit of a JavaScript `Map`. */
export interface IdMap {
  /** -1 for an id that has no value. */
  get(id: VertexId): number;
  set(id: VertexId, value: number): void;
  /** The same for a whole column, which is several times faster. `values` has room for it. */
  getAll(ids: IdColumn, values: Int32Array): void;
  setAll(ids: IdColumn, value: number): void;
  sortedKeys(): IdColumn;
}

/** A table with a slot for every possible id may have this many slots for each id that it is given. */
const SLOTS_PER_ID = 4;

/** The fastest kind of map that can hold every id in `columns`. */
export function idMapFor(columns: IdColumn[]): IdMap {
  if (columns.some(column => Array.isArray(column) && column.length > 0)) return new ShardedMap();
  let least = 2 ** 31;
  let greatest = -(2 ** 31);
  let count = 0;
  for (const column of columns) {
    if (column.length === 0) continue;
    if (!(column instanceof Int32Array)) return new NumberMap();
    count += column.length;
    for (let row = 0; row < column.length; row++) {
      const id = column[row];
      if (id < least) least = id;
      if (id > greatest) greatest = id;
    }
  }
  const slots = greatest - least + 1;
  return count > 0 && slots <= SLOTS_PER_ID * count && slots < 2 ** 30 ? new DenseMap(least, slots) : new NumberMap();
}

/** Each id that occurs in `columns`, once, in order. */
export function distinctIds(columns: IdColumn[], map = idMapFor(columns)): IdColumn {
  for (const column of columns) map.setAll(column, 0);
  return map.sortedKeys();
}

class DenseMap implements IdMap {
  private readonly values: Int32Array;

  constructor(
    private readonly least: number,
    slots: number,
  ) {
    this.values = new Int32Array(slots).fill(-1);
  }

  get(id: VertexId): number {
    return this.values[(id as number) - this.least];
  }

  set(id: VertexId, value: number): void {
    this.values[(id as number) - this.least] = value;
  }

  getAll(ids: IdColumn, found: Int32Array): void {
    const { values, least } = this;
    for (let row = 0; row < ids.length; row++) found[row] = values[(ids[row] as number) - least];
  }

  setAll(ids: IdColumn, value: number): void {
    const { values, least } = this;
    for (let row = 0; row < ids.length; row++) values[(ids[row] as number) - least] = value;
  }

  sortedKeys(): IdColumn {
    const { values, least } = this;
    const keys = new Int32Array(values.length);
    let count = 0;
    for (let slot = 0; slot < values.length; slot++) if (values[slot] >= 0) keys[count++] = least + slot;
    return keys.slice(0, count);
  }
}

abstract class HashedMap implements IdMap {
  abstract get(id: VertexId): number;
  abstract set(id: VertexId, value: number): void;
  abstract sortedKeys(): IdColumn;

  getAll(ids: IdColumn, values: Int32Array): void {
    for (let row = 0; row < ids.length; row++) values[row] = this.get(ids[row]);
  }

  setAll(ids: IdColumn, value: number): void {
    for (let row = 0; row < ids.length; row++) this.set(ids[row], value);
  }
}

/** Open addressing with linear probing, at most half full. */
class NumberMap extends HashedMap {
  private keys = new Float64Array(1024);
  private values = new Int32Array(1024).fill(-1);
  private size = 0;

  get(id: VertexId): number {
    return this.values[this.slotOf(id as number)];
  }

  set(id: VertexId, value: number): void {
    const slot = this.slotOf(id as number);
    if (this.values[slot] < 0) this.size++;
    this.keys[slot] = id as number;
    this.values[slot] = value;
    if (2 * this.size > this.keys.length) this.grow();
  }

  sortedKeys(): IdColumn {
    const keys = new Float64Array(this.size);
    let count = 0;
    for (let slot = 0; slot < this.keys.length; slot++) if (this.values[slot] >= 0) keys[count++] = this.keys[slot];
    return packIds(keys.sort());
  }

  private slotOf(id: number): number {
    const mask = this.keys.length - 1;
    let slot = hashNumber(id) & mask;
    while (this.values[slot] >= 0 && this.keys[slot] !== id) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const { keys, values } = this;
    this.keys = new Float64Array(2 * keys.length);
    this.values = new Int32Array(2 * keys.length).fill(-1);
    this.size = 0;
    for (let slot = 0; slot < keys.length; slot++) if (values[slot] >= 0) this.set(keys[slot], values[slot]);
  }
}

class ShardedMap extends HashedMap {
  private readonly shards = Array.from({ length: 64 }, () => new Map<VertexId, number>());

  get(id: VertexId): number {
    return this.shards[hashKey(id) & 63].get(id) ?? -1;
  }

  set(id: VertexId, value: number): void {
    this.shards[hashKey(id) & 63].set(id, value);
  }

  sortedKeys(): IdColumn {
    return packIds(this.shards.flatMap(shard => [...shard.keys()]).sort(compareIds));
  }
}
