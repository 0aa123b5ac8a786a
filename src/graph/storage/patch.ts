// Values for a few rows, so that sparse work need not touch a whole column.
import { gather } from '../../arrays/gather.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { columnReader, concatenateColumns, gatherColumn, compactColumn, sliceColumn, type Column } from './column.js';
import { kindOf, structureOf, type Reader } from './column-forms.js';
import { consecutive, presentRows, type VertexColumn } from './fragment.js';
import { lowerBound } from './ids.js';
import { MutableColumn } from './mutable-column.js';
import { memoisingReader } from './private-copy.js';
import { isSameShape } from './shape.js';

const AFTER_ALL_ROWS = 2 ** 31 - 1;

/** The value of `rows[i]` is in row `i` of `values`. The rows ascend. */
export interface Patch<T> {
  rows: Int32Array;
  values: Column<T>;
}

/** A column, and the rows that have changed since it was made. */
export interface Layers<T> {
  base: Column<T> | VertexColumn<T>;
  patch?: Patch<T>;
}

/** What a sparse update yields: its own changes, and all changes to the base so far. */
export interface Revision<T> {
  changes: Patch<T>;
  patch: Patch<T>;
}

export function emptyPatch<T>(): Patch<T> {
  return { rows: new Int32Array(0), values: compactColumn([]) };
}

export function asPatch<T>(column: VertexColumn<T> | Patch<T>): Patch<T> {
  if ('rows' in column) return column;
  const rows = presentRows(column);
  return { rows, values: column.present ? gatherColumn(column.values, rows) : column.values };
}

export function valuesOf<T>(base: Layers<T>['base']): Column<T> {
  return 'kind' in base ? base : base.values;
}

export function presenceOf(base: Layers<unknown>['base']): Uint8Array | undefined {
  return 'kind' in base ? undefined : base.present;
}

/** Where a sorted list has `row`, or -1. */
export function positionOf(rows: Int32Array, row: number): number {
  const position = lowerBound(rows, row);
  return position < rows.length && rows[position] === row ? position : -1;
}

/** Reads private copies. A row costs O(log of the patch). */
export function layersReader<T>({ base, patch }: Layers<T>, readerOf = memoisingReader): Reader<T> {
  const values = valuesOf(base);
  const read = patch ? patchedReader(values, patch, readerOf) : readerOf(values);
  // A generated loop that knows it has numbers can keep them, and the messages made of them, in typed arrays.
  const isNumeric = (column: Column<T>): boolean =>
    column.length === 0 || (column.kind !== 'any' && kindOf(column) === 'number');
  if (isNumeric(values) && (!patch || isNumeric(patch.values))) read.holds = 'number';
  return read;
}

function patchedReader<T>(base: Column<T>, { rows, values }: Patch<T>, readerOf: typeof memoisingReader): Reader<T> {
  const [old, changed] = [readerOf(base), readerOf(values)];
  const numbers = base.kind === 'number' ? base.values : undefined;
  // The gap between two patched rows in which the last read fell. A scan mostly stays in it.
  let gapStart = 0;
  let gapEnd = 0;
  return row => {
    if (row >= gapStart && row < gapEnd) return numbers === undefined ? old(row) : (numbers[row] as T);
    const position = lowerBound(rows, row);
    gapStart = position > 0 ? rows[position - 1] + 1 : 0;
    gapEnd = position < rows.length ? rows[position] : AFTER_ALL_ROWS;
    return row === gapEnd ? changed(position) : old(row);
  };
}

/** The base with the patch written into it. */
export function flatten<T>({ base, patch }: Required<Layers<T>>): Layers<T>['base'] {
  if (patch.rows.length === 0) return base;
  let { values } = patch;
  if (patch.rows.length < valuesOf(base).length) {
    const column = MutableColumn.copyOf(valuesOf(base));
    writePatch(column, patch);
    values = column.finish(presenceOf(base));
  }
  return 'kind' in base ? values : { ...base, values };
}

/** The values of all rows. */
export function flattened<T>({ base, patch }: Layers<T>): Column<T> {
  return valuesOf(patch ? flatten({ base, patch }) : base);
}

/** The values of some rows, which ascend. */
export function gatherLayers<T>({ base, patch }: Layers<T>, rows: Int32Array): Column<T> {
  const old = gatherColumn(valuesOf(base), rows);
  if (!patch) return old;
  const positions = rows.map(row => positionOf(patch.rows, row));
  const changed = consecutive(0, rows.length).filter(index => positions[index] >= 0);
  return flattened({
    base: old,
    patch: { rows: changed, values: gatherColumn(patch.values, gather(positions, changed)) },
  });
}

/** @param fields the only ones that need to be written */
export function writePatch<T>(
  column: MutableColumn<T>,
  { rows, values }: Patch<T>,
  firstRow = 0,
  fields?: string[],
): void {
  if (rows.length === 0) return;
  const numbers = values.kind === 'number' && column.writableNumbers();
  if (numbers) {
    for (let index = 0; index < rows.length; index++) numbers[firstRow + rows[index]] = values.values[index];
    return;
  }
  const valueAt = columnReader(values);
  if (column.isBlank) column.set(firstRow + rows[0], valueAt(0));
  const structure = column.struct && structureOf(values);
  if (!structure || !isSameShape(structure.shape, column.struct!.shape)) {
    // A field that the patch leaves as it was stays shared with the old column.
    const oldAt = column.original && columnReader(column.original);
    if (oldAt && rows.every((row, index) => Object.is(oldAt(firstRow + row), valueAt(index)))) return;
    for (let index = 0; index < rows.length; index++) column.set(firstRow + rows[index], valueAt(index));
    return;
  }
  const { keys } = structure.shape;
  const isAll = !fields?.every(key => keys.includes(key));
  structure.parts.forEach((part, at) => {
    if (isAll || fields!.includes(keys[at])) writePatch(column.struct!.parts[at], { rows, values: part }, firstRow);
  });
}

/** Lays `changes` over the patch so far. */
export function revise<T>({ patch: old }: Layers<T>, changes: Patch<T>): Revision<T> {
  if (!old || changes.rows.length === 0) return { changes, patch: old ?? changes };
  const rows = sharedArray(Int32Array, old.rows.length + changes.rows.length);
  const origins = new Int32Array(rows.length);
  let count = 0;
  for (let before = 0, after = 0; before < old.rows.length || after < changes.rows.length; count++) {
    const oldRow = before < old.rows.length ? old.rows[before] : Infinity;
    const newRow = after < changes.rows.length ? changes.rows[after] : Infinity;
    rows[count] = Math.min(oldRow, newRow);
    origins[count] = newRow <= oldRow ? old.rows.length + after++ : before;
    if (oldRow <= newRow) before++;
  }
  const values = gatherColumn(concatenateColumns([old.values, changes.values]), origins.subarray(0, count));
  return { changes, patch: { rows: rows.subarray(0, count), values } };
}

/** The entries for the rows from `start` to `end`, renumbered from 0. */
export function slicePatch<T>({ rows, values }: Patch<T>, start: number, end: number): Patch<T> {
  const [first, last] = [lowerBound(rows, start), lowerBound(rows, end)];
  const slice = start === 0 ? rows.subarray(first, last) : rows.slice(first, last);
  if (start > 0) for (let index = 0; index < slice.length; index++) slice[index] -= start;
  return { rows: slice, values: sliceColumn(values, first, last) };
}
