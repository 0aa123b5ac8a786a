import { gatherShared } from '../../arrays/gather.js';
import { sharedArray } from '../../wire/shared-memory.js';

/** The attributes of some vertices or edges. Numbers, and records of numbers, live in typed arrays. */
export type Column<T> =
  | { kind: 'constant'; length: number; value: T }
  | { kind: 'number'; length: number; values: Float64Array }
  | { kind: 'record'; length: number; fields: string[]; values: Float64Array[] }
  | { kind: 'any'; length: number; values: T[] };

export function constantColumn<T>(value: T, length: number): Column<T> {
  return { kind: 'constant', length, value };
}

export function numberColumn(values: Float64Array): Column<number> {
  return { kind: 'number', length: values.length, values };
}

/** The most compact column for the values. Rows that `present` marks with 0 may hold anything, and are not kept. */
export function packColumn<T>(values: T[], present?: Uint8Array): Column<T> {
  const { length } = values;
  const everyRow = (test: (value: T) => boolean): boolean => {
    for (let row = 0; row < length; row++) if ((!present || present[row]) && !test(values[row])) return false;
    return true;
  };
  const numbers = (read: (value: T) => unknown): Float64Array => {
    const column = sharedArray(Float64Array, length);
    for (let row = 0; row < length; row++) if (!present || present[row]) column[row] = read(values[row]) as number;
    return column;
  };

  if (everyRow(value => typeof value === 'number')) return { kind: 'number', length, values: numbers(value => value) };
  const first = values[present ? present.indexOf(1) : 0];
  if (everyRow(value => Object.is(value, first))) return constantColumn(first, length);
  const fields = fieldsOfRecord(first);
  if (fields && everyRow(value => isRecordOfNumbers(value, fields))) {
    const columns = fields.map(field => numbers(value => (value as Record<string, unknown>)[field]));
    return { kind: 'record', length, fields, values: columns };
  }
  return { kind: 'any', length, values: present ? values.map((value, row) => (present[row] ? value : first)) : values };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** The fields of a record of numbers. Undefined for any other value. */
export function fieldsOfRecord(value: unknown): string[] | undefined {
  const fields = isRecord(value) ? Object.keys(value) : [];
  return fields.length > 0 && !fields.includes('__proto__') && isRecordOfNumbers(value, fields) ? fields : undefined;
}

export function isRecordOfNumbers(value: unknown, fields: string[]): boolean {
  if (!isRecord(value)) return false;
  let count = 0;
  for (const field in value) if (field !== fields[count++] || typeof value[field] !== 'number') return false;
  return count === fields.length;
}

type RecordReader = (...columns: Float64Array[]) => (row: number) => unknown;

const recordReaders = new Map<string, RecordReader>();

/** A function from a row to its value. */
export function columnReader<T>(column: Column<T>): (row: number) => T {
  switch (column.kind) {
    case 'constant': {
      const { value } = column;
      return () => value;
    }
    case 'number': {
      const { values } = column;
      return row => values[row] as T;
    }
    case 'any': {
      const { values } = column;
      return row => values[row];
    }
    case 'record': {
      // Written as an object literal, a record has a fixed shape, and V8 can often avoid allocating it at all.
      const literal = column.fields.map((field, index) => `${JSON.stringify(field)}: c${index}[row]`).join();
      if (!recordReaders.has(literal)) {
        const names = column.fields.map((_, index) => `c${index}`);
        recordReaders.set(literal, new Function(...names, `return row => ({ ${literal} });`) as RecordReader);
      }
      return recordReaders.get(literal)!(...column.values) as (row: number) => T;
    }
  }
}

export function unpackColumn<T>(column: Column<T>): T[] {
  const read = columnReader(column);
  const values: T[] = [];
  for (let row = 0; row < column.length; row++) values.push(read(row));
  return values;
}

/** The given rows of a column, in that order. */
export function gatherColumn<T>(column: Column<T>, rows: Int32Array): Column<T> {
  const { length } = rows;
  switch (column.kind) {
    case 'constant':
      return { ...column, length };
    case 'number':
      return { ...column, length, values: gatherShared(column.values, rows) };
    case 'record':
      return { ...column, length, values: column.values.map(values => gatherShared(values, rows)) };
    case 'any':
      return { ...column, length, values: Array.from(rows, row => column.values[row]) };
  }
}

/** The rows from `start` to `end`. Typed arrays are not copied. */
export function sliceColumn<T>(column: Column<T>, start: number, end: number): Column<T> {
  const length = end - start;
  switch (column.kind) {
    case 'constant':
      return { ...column, length };
    case 'number':
      return { ...column, length, values: column.values.subarray(start, end) };
    case 'record':
      return { ...column, length, values: column.values.map(values => values.subarray(start, end)) };
    case 'any':
      return { ...column, length, values: column.values.slice(start, end) };
  }
}

export function concatenateColumns<T>(pieces: Column<T>[]): Column<T> {
  const columns = pieces.filter(column => column.length > 0);
  if (columns.length <= 1) return columns[0] ?? packColumn([]);
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  const [first] = columns;
  const join = (parts: Float64Array[]): Float64Array => {
    const all = sharedArray(Float64Array, length);
    parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
    return all;
  };

  if (
    first.kind === 'constant' &&
    columns.every(other => other.kind === 'constant' && Object.is(other.value, first.value))
  ) {
    return { ...first, length };
  }
  if (columns.every(isNumeric)) return { kind: 'number', length, values: join(columns.map(numbersOf)) };
  if (first.kind === 'record') {
    const alike = columns
      .filter(other => other.kind === 'record')
      .filter(other => sameFields(other.fields, first.fields));
    if (alike.length === columns.length) {
      return {
        ...first,
        length,
        values: first.fields.map((_, field) => join(alike.map(other => other.values[field]))),
      };
    }
  }
  return packColumn(columns.flatMap(unpackColumn));
}

function sameFields(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((field, index) => field === b[index]);
}

function isNumeric(column: Column<unknown>): boolean {
  return column.kind === 'number' || (column.kind === 'constant' && typeof column.value === 'number');
}

/** A column's values as a typed array, which may be the column's own. A value that is no number becomes NaN. */
export function numbersOf(column: Column<unknown>): Float64Array {
  if (column.kind === 'number') return column.values;
  const asNumber = (value: unknown): number => (typeof value === 'number' ? value : NaN);
  if (column.kind === 'constant') return new Float64Array(column.length).fill(asNumber(column.value));
  return Float64Array.from(unpackColumn(column), asNumber);
}
