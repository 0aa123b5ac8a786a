import { gatherShared } from '../../arrays/gather.js';
import { InputError } from '../../errors.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { packColumn, type Column } from './column.js';

/** Ids of different types never collide: `1`, `1n` and `'1'` are three vertices. */
export type VertexId = number | bigint | string;

/** The id type of a graph that is made from ids of the type `Given`: `string` if all are strings, and not `any`. */
export type IdTypeOf<Given> = 0 extends 1 & Given ? VertexId : [Given] extends [string] ? string : VertexId;

/** Ids in the narrowest column that holds them. */
export type IdColumn = Int32Array | Float64Array | VertexId[];

/** A total order: numbers and bigints by value, with the number first on a tie, and then strings. */
export function compareIds(a: VertexId, b: VertexId): number {
  if (a === b) return 0;
  if ((typeof a === 'string') !== (typeof b === 'string')) return typeof a === 'string' ? 1 : -1;
  if (a < b) return -1;
  return a > b || typeof a === 'bigint' ? 1 : -1;
}

export function packIds(ids: ArrayLike<VertexId>): IdColumn {
  let Type: typeof Int32Array | typeof Float64Array | undefined = Int32Array;
  for (let index = 0; index < ids.length; index++) {
    const id = ids[index];
    if (typeof id === 'string' || typeof id === 'bigint') Type = undefined;
    else if (typeof id !== 'number' || id !== id) {
      throw new InputError(`a vertex id must be a number, a bigint or a string, not ${String(id)}`);
    } else if (Type && (id | 0) !== id) Type = Float64Array;
  }
  if (!Type) return Array.from(ids);
  const column = sharedArray<Int32Array | Float64Array>(Type, ids.length);
  column.set(ids as ArrayLike<number>);
  return column;
}

/** An empty column that can hold any id of the given ones. */
function idColumnLike(columns: IdColumn[], length: number): IdColumn {
  if (columns.some(column => Array.isArray(column))) return new Array<VertexId>(length);
  const Type = columns.some(column => column instanceof Float64Array) ? Float64Array : Int32Array;
  return sharedArray<Int32Array | Float64Array>(Type, length);
}

export function gatherIds(column: IdColumn, rows: Int32Array): IdColumn {
  return gatherShared(column, rows);
}

export function concatenateIds(columns: IdColumn[]): IdColumn {
  const all = idColumnLike(
    columns,
    columns.reduce((length, column) => length + column.length, 0),
  );
  let length = 0;
  for (const column of columns) for (let row = 0; row < column.length; row++) all[length++] = column[row];
  return all;
}

/** The first row from `start` to `end` of a sorted column whose id is not below `id`. */
export function lowerBound(column: IdColumn, id: VertexId, start = 0, end = column.length): number {
  const isNumeric = typeof id === 'number' && !Array.isArray(column);
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (isNumeric ? column[middle] < id : compareIds(column[middle], id) < 0) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** Ids as the attributes of vertices. */
export function idsAsColumn(ids: IdColumn): Column<VertexId> {
  if (Array.isArray(ids)) return packColumn(ids);
  const values = sharedArray(Float64Array, ids.length);
  values.set(ids);
  return { kind: 'number', length: ids.length, values };
}
