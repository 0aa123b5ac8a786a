// Stored attributes are shared by tasks and by derived graphs, so a user's function only ever sees copies of them.
import { decode, encode } from '../../wire/codec.js';
import { columnReader, type Column } from './column.js';

/** Beyond this depth a value may be cyclic, and is left to the codec. */
const PLAIN_DEPTH = 8;
const TOO_INTRICATE = Symbol();

/** A deep copy. Primitives are their own copies. */
export function privateCopy<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  const copy = copyPlain(value, PLAIN_DEPTH);
  return copy === TOO_INTRICATE ? decode<T>(encode(value)) : (copy as T);
}

function copyPlain(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (depth === 0) return TOO_INTRICATE;
  switch (Object.getPrototypeOf(value)) {
    case Object.prototype: {
      const record: Record<string, unknown> = { ...value };
      for (const key in record) {
        if (typeof record[key] !== 'object') continue;
        if ((record[key] = copyPlain(record[key], depth - 1)) === TOO_INTRICATE) return TOO_INTRICATE;
      }
      return record;
    }
    case Array.prototype: {
      const items = (value as unknown[]).slice();
      for (let index = 0; index < items.length; index++) {
        if (typeof items[index] !== 'object') continue;
        if ((items[index] = copyPlain(items[index], depth - 1)) === TOO_INTRICATE) return TOO_INTRICATE;
      }
      return items;
    }
    case Map.prototype: {
      const map = new Map<unknown, unknown>();
      for (const [key, item] of value as Map<unknown, unknown>) {
        const copy = typeof key === 'object' ? TOO_INTRICATE : copyPlain(item, depth - 1);
        if (copy === TOO_INTRICATE) return TOO_INTRICATE;
        map.set(key, copy);
      }
      return map;
    }
    case Set.prototype:
      for (const item of value as Set<unknown>) if (typeof item === 'object') return TOO_INTRICATE;
      return new Set(value as Set<unknown>);
    default:
      return TOO_INTRICATE;
  }
}

function sharesObjects(column: Column<unknown>): boolean {
  return (
    column.kind === 'any' || (column.kind === 'constant' && typeof column.value === 'object' && column.value !== null)
  );
}

/** Reads a fresh copy every time, for rows that are read once. */
export function copyingReader<T>(column: Column<T>): (row: number) => T {
  const read = columnReader(column);
  return sharesObjects(column) ? row => privateCopy(read(row)) : read;
}

/** Copies a row when it is first read, for rows that are read again and again. */
export function memoisingReader<T>(column: Column<T>): (row: number) => T {
  const read = columnReader(column);
  if (!sharesObjects(column)) return read;
  const copies: T[] = [];
  return row => {
    const value = read(row);
    return typeof value === 'object' ? (copies[row] ??= privateCopy(value)) : value;
  };
}

/** Keeps only the copy of the latest row, for edges, each of which is visited once but may be read several times. */
export function visitingReader<T>(column: Column<T>): (row: number) => T {
  const read = columnReader(column);
  if (!sharesObjects(column)) return read;
  let latestRow = -1;
  let copy: T;
  return row => {
    if (row !== latestRow) copy = privateCopy(read(row));
    latestRow = row;
    return copy;
  };
}
