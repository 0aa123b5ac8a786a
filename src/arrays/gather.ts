// Reads and writes the listed rows of an array.
import { sharedArray, type ColumnType } from '../wire/shared-memory.js';

/** A typed array of any element type. */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

/** `values[rows[0]], values[rows[1]], ...` in a new array of the same type, or in `into`. */
export function gather<C extends TypedArray | unknown[]>(values: C, rows: ArrayLike<number>, into?: C): C {
  const gathered = into ?? new (values.constructor as new (length: number) => C)(rows.length);
  // Plain arrays come in many shapes. With a loop of their own, they do not slow the one for typed arrays.
  if (Array.isArray(values)) for (let index = 0; index < rows.length; index++) gathered[index] = values[rows[index]];
  else for (let index = 0; index < rows.length; index++) gathered[index] = values[rows[index]];
  return gathered;
}

/** Like `gather`, into memory that threads can share: for a result that is stored in a dataset, or lent. */
export function gatherShared<C extends TypedArray | unknown[]>(values: C, rows: ArrayLike<number>): C {
  if (Array.isArray(values)) return gather(values, rows);
  return gather(values, rows, sharedArray(values.constructor as unknown as ColumnType<C>, rows.length));
}

/** `values[rows[i]] += addends[i]`, in order. */
export function addAt<C extends Int32Array | Float64Array>(values: C, rows: ArrayLike<number>, addends: C): void {
  for (let index = 0; index < addends.length; index++) values[rows[index]] += addends[index];
}
