import { JobError } from '../../errors.js';
import { KeyTable } from '../keyed/key-table.js';

const MAP_CAPACITY = 2 ** 24;

/** Each map's own copy of every key. Kept outside the map and made on first use, so that a map travels as a map. */
const tables = new WeakMap<object, KeyTable<unknown>>();

/** A Map whose keys compare by value, so that `counts.get([1, 2])` finds the tuple. */
class KeyMap<K, V> extends Map<K, V> {
  override get(key: K): V | undefined {
    return super.get(this.own(key));
  }

  override has(key: K): boolean {
    return super.has(this.own(key));
  }

  override delete(key: K): boolean {
    return super.delete(this.own(key));
  }

  override set(key: K, value: V): this {
    const table = tableOf(this);
    return super.set(table.keys[table.enter(key)], value);
  }

  private own(key: K): K {
    const table = tableOf(this);
    const entry = table.find(key);
    return entry < 0 ? key : table.keys[entry];
  }
}

function tableOf<K>(map: Map<K, unknown>): KeyTable<K> {
  let table = tables.get(map) as KeyTable<K> | undefined;
  if (!table) {
    tables.set(map, (table = new KeyTable()));
    for (const key of map.keys()) table.enter(key);
  }
  return table;
}

/** The pairs as a Map that compares keys by value. Of several values for a key, the last stays. */
export function mapOf<K, V>(name: string, pairs: readonly (readonly [K, V])[]): Map<K, V> {
  const hasObjectKeys = pairs.some(([key]) => typeof key === 'object' && key !== null);
  const map = hasObjectKeys ? new KeyMap<K, V>() : new Map<K, V>();
  for (const [key, value] of pairs) {
    if (map.size === MAP_CAPACITY && !map.has(key)) {
      throw new JobError(`${name}(): a Map cannot hold more than ${MAP_CAPACITY} keys; keep the pairs in a dataset`);
    }
    map.set(key, value);
  }
  return map;
}
