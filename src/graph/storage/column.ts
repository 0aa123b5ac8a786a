// Making columns, and taking them apart and together by rows.
import { gatherShared } from '../../arrays/gather.js';
import { sharedArray } from '../../wire/shared-memory.js';
import {
  columnReader,
  constantColumn,
  kindOf,
  numberColumn,
  SealedColumn,
  StructColumn,
  structColumn,
  structureOf,
  TAGGED_VALUES,
  TaggedColumn,
  unpackColumn,
  type Column,
} from './column-forms.js';
import { fieldAt, fits, isSameShape, shapeOf } from './shape.js';

export { columnReader, constantColumn, numberColumn, unpackColumn, type Column };

/** A shorter column is encoded in no time. */
const FEWEST_TO_SEAL = 256;

/** The values as a column of one of the plain kinds. Rows that `present` marks with 0 may hold anything, and are not kept. */
export function packColumn<T>(values: T[], present?: Uint8Array): Column<T> {
  const column = compactColumn(values, present);
  const isPlain = !(column instanceof StructColumn || column instanceof TaggedColumn);
  return isPlain ? column : { kind: 'any', length: values.length, values: filled(values, present) };
}

/** The most compact column for the values. */
export function compactColumn<T>(values: T[], present?: Uint8Array): Column<T> {
  const { length } = values;
  const everyRow = (test: (value: T) => boolean): boolean => {
    for (let row = 0; row < length; row++) if ((!present || present[row]) && !test(values[row])) return false;
    return true;
  };
  if (everyRow(value => typeof value === 'number')) return numberColumn(numbersIn(values)) as Column<T>;
  const first = values[present ? present.indexOf(1) : 0];
  if (everyRow(value => Object.is(value, first))) return constantColumn(first, length);
  if (everyRow(value => typeof value === 'number' || TAGGED_VALUES.includes(value))) {
    const tags = sharedArray<Uint8Array>(Uint8Array, length);
    for (let row = 0; row < length; row++) tags[row] = Math.max(0, TAGGED_VALUES.indexOf(values[row]));
    return new TaggedColumn(tags, everyRow(value => typeof value === 'boolean') ? undefined : numbersIn(values));
  }
  const all = filled(values, present);
  const shape = shapeOf(first);
  if (!shape || !everyRow(value => fits(value, shape))) return { kind: 'any', length, values: all };
  const parts = shape.keys.map((_, at) => compactColumn(all.map(value => fieldAt(value, shape, at))));
  return structColumn(length, shape, parts);
}

function numbersIn(values: unknown[]): Float64Array {
  const numbers = sharedArray(Float64Array, values.length);
  for (let row = 0; row < values.length; row++)
    if (typeof values[row] === 'number') numbers[row] = values[row] as number;
  return numbers;
}

function filled<T>(values: T[], present: Uint8Array | undefined): T[] {
  const first = values[present ? present.indexOf(1) : 0];
  return present ? Array.from(values, (value, row) => (present[row] ? value : first)) : values;
}

/** The same column, in a form that can be stored once more at no cost. */
export function sealColumn<T>(column: Column<T>): Column<T> {
  if (column instanceof StructColumn)
    return new StructColumn(column.length, column.shape, column.parts.map(sealColumn));
  if (column instanceof SealedColumn || column instanceof TaggedColumn) return column;
  return column.kind === 'any' && column.length >= FEWEST_TO_SEAL ? new SealedColumn(column.values) : column;
}

type Numbers = Float64Array | Uint8Array;

/** Picks `length` rows of a column: from each of its typed arrays, and from each other part. */
function pickRows<T>(
  column: Column<T>,
  length: number,
  fromArray: <A extends Numbers>(array: A) => A,
  rowOf: (index: number) => number,
): Column<T> {
  if (column.kind === 'constant') return { ...column, length };
  if (column.kind === 'number') return { ...column, length, values: fromArray(column.values) };
  if (column instanceof TaggedColumn)
    return new TaggedColumn(fromArray(column.tags), column.numbers && fromArray(column.numbers));
  const structure = structureOf(column);
  if (structure)
    return structColumn(
      length,
      structure.shape,
      structure.parts.map(part => pickRows(part, length, fromArray, rowOf)),
    );
  const read = columnReader(column);
  return { kind: 'any', length, values: Array.from({ length }, (_, index) => read(rowOf(index))) };
}

/** The given rows of a column, in that order. */
export function gatherColumn<T>(column: Column<T>, rows: Int32Array): Column<T> {
  return pickRows(
    column,
    rows.length,
    values => gatherShared(values, rows),
    index => rows[index],
  );
}

/** The rows from `start` to `end`. Typed arrays are not copied. */
export function sliceColumn<T>(column: Column<T>, start: number, end: number): Column<T> {
  if (start === 0 && end === column.length) return column;
  return pickRows(
    column,
    end - start,
    values => values.subarray(start, end) as typeof values,
    index => start + index,
  );
}

export function concatenateColumns<T>(pieces: Column<T>[]): Column<T> {
  const columns = pieces.filter(column => column.length > 0);
  if (columns.length <= 1) return columns[0] ?? compactColumn([]);
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  const [first] = columns;
  const join = <A extends Numbers>(parts: A[]): A => {
    const all = sharedArray(parts[0].constructor as never, length) as A;
    parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
    return all;
  };

  const isLikeFirst = (other: Column<T>): boolean =>
    first.kind === 'constant' && other.kind === 'constant' && Object.is(other.value, first.value);
  if (columns.every(isLikeFirst)) return { ...first, length };
  if (columns.every(isNumeric)) return { kind: 'number', length, values: join(columns.map(numbersOf)) };
  const tagged = columns.map(asTagged);
  if (tagged.every(column => column !== undefined)) {
    const numbersOfEach = (): Float64Array[] =>
      tagged.map(({ numbers, length }) => numbers ?? new Float64Array(length));
    return new TaggedColumn(
      join(tagged.map(({ tags }) => tags)),
      tagged.some(({ numbers }) => numbers) ? join(numbersOfEach()) : undefined,
    );
  }
  const structures = columns.map(structureOf);
  const shape = structures[0]?.shape;
  if (shape && structures.every(other => other && isSameShape(other.shape, shape))) {
    return structColumn(
      length,
      shape,
      shape.keys.map((_, at) => concatenateColumns(structures.map(other => other!.parts[at]))),
    );
  }
  return compactColumn(columns.flatMap(unpackColumn));
}

function isNumeric(column: Column<unknown>): boolean {
  return column.kind === 'number' || (column.kind === 'constant' && typeof column.value === 'number');
}

function asTagged(column: Column<unknown>): TaggedColumn<unknown> | undefined {
  if (column instanceof TaggedColumn) return column;
  if (isNumeric(column)) return new TaggedColumn(new Uint8Array(column.length), numbersOf(column));
  if (column.kind !== 'constant' || !TAGGED_VALUES.includes(column.value)) return undefined;
  const tags = new Uint8Array(column.length).fill(TAGGED_VALUES.indexOf(column.value));
  return new TaggedColumn(tags, typeof column.value === 'boolean' ? undefined : new Float64Array(column.length));
}

/** A column's values as a typed array, which may be the column's own. A value that is no number becomes NaN. */
export function numbersOf(column: Column<unknown>): Float64Array {
  if (column.kind === 'number') return column.values;
  const asNumber = (value: unknown): number => (typeof value === 'number' ? value : NaN);
  if (column.kind === 'constant') return new Float64Array(column.length).fill(asNumber(column.value));
  return Float64Array.from(unpackColumn(column), asNumber);
}

/** Objects without the fields that nothing will read. */
export function projectColumn<T>(column: Column<T>, wanted: readonly string[] | undefined): Column<T> {
  const structure = wanted && structureOf(column);
  if (!structure || structure.shape.form !== 'object') return column;
  const { shape, parts } = structure;
  // A getter or a method may read any field.
  const isData = (part?: Column<unknown>): boolean =>
    part !== undefined && (kindOf(part) !== 'unknown' || typeof columnReader(part)(0) !== 'function');
  if (column.length === 0 || !wanted.every(key => isData(parts[shape.keys.indexOf(key)]))) return column;
  const kept = parts.map((part, at) =>
    wanted.includes(shape.keys[at]) ? part : constantColumn(undefined, column.length),
  );
  return structColumn(column.length, shape, kept);
}
