// Stored attributes are shared by tasks and by derived graphs, so a user's function only ever sees copies of them.
import { decode, encode } from '../../wire/codec.js';
import { guardedReader, type Column, type Reader } from './column-forms.js';
import { fits, shapeOf, type Shape } from './shape.js';

/** Beyond this depth a value may be cyclic, and is left to the codec. */
const PLAIN_DEPTH = 8;
const TOO_INTRICATE = Symbol();
const TYPED_ARRAYS = new Set<unknown>([Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array]);

/** That of the class instance that was copied last. */
let latestShape: Shape | undefined;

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
    case Date.prototype:
      return new Date(value as Date);
    default:
      if (ArrayBuffer.isView(value))
        return TYPED_ARRAYS.has(value.constructor) ? (value as Float64Array).slice() : TOO_INTRICATE;
      return copyInstance(value, depth);
  }
}

function copyInstance(value: object, depth: number): unknown {
  const shape = latestShape && fits(value, latestShape) ? latestShape : (latestShape = shapeOf(value));
  if (!shape?.prototype) return TOO_INTRICATE;
  const fields = copyPlain({ ...value }, depth);
  return fields === TOO_INTRICATE ? fields : Object.assign(Object.create(shape.prototype) as object, fields);
}

/** Reads a fresh copy every time, for rows that are read once. */
export function copyingReader<T>(column: Column<T>): Reader<T> {
  return guardedReader(column, read => row => privateCopy(read(row)));
}

/** Copies a stored object when it is first read, for rows that are read again and again. */
export function memoisingReader<T>(column: Column<T>): Reader<T> {
  return guardedReader(column, <U>(read: Reader<U>) => {
    const copies: U[] = [];
    return row => {
      const value = read(row);
      return typeof value === 'object' ? (copies[row] ??= privateCopy(value)) : value;
    };
  });
}

/** Keeps only the copy of the latest row, for edges, each of which is visited once but may be read several times. */
export function visitingReader<T>(column: Column<T>): Reader<T> {
  return guardedReader(column, <U>(read: Reader<U>) => {
    let latestRow = -1;
    let copy: U;
    return row => {
      if (row !== latestRow) copy = privateCopy(read(row));
      latestRow = row;
      return copy;
    };
  });
}
