// A row of a column as the compiler sees it: an object whose fields are reads of typed arrays.
import { sourceText } from '../../../wire/closures/function-source.js';
import { create } from '../../../wire/compiler/slots.js';
import type { Unit } from '../../../wire/compiler/unit.js';
import {
  literal,
  scalar,
  type Captured,
  type Fetch,
  type Kind,
  type Scalar,
  type Value,
} from '../../../wire/compiler/values.js';
import {
  kindOf,
  structureOf,
  TAGGED_VALUES,
  TaggedColumn,
  type Column,
  type Reader,
} from '../../storage/column-forms.js';
import type { IdColumn } from '../../storage/ids.js';

/** A column, or a reader for one whose rows have to be looked up. */
export type Rows<T = unknown> = Column<T> | Reader<T>;

/** Makes the private copies of the objects that a column keeps whole. */
export type ReaderOf = <T>(column: Column<T>) => Reader<T>;

/** Gives a row. `site` tells this reading of it from others. */
export type RowSource = (row: Scalar, site: string) => Value;

/** The key under which a loop is kept: all that its code depends on, other than classes and captured values. */
export function loopKey(name: string, functions: object[], columns: (Rows | IdColumn | undefined)[]): string {
  return [name, ...columns.map(signatureOf), ...functions.map(sourceText)].join('\n');
}

function signatureOf(rows: Rows | IdColumn | undefined): string {
  if (typeof rows === 'function') return `looked up ${rows.holds}`;
  if (typeof rows !== 'object' || !('kind' in rows)) return rows?.constructor.name ?? '';
  const structure = structureOf(rows);
  if (structure) {
    const { form, keys, prototype } = structure.shape;
    return `${prototype ? 'instance' : form}${JSON.stringify(keys)}(${structure.parts.map(signatureOf).join()})`;
  }
  if (rows.kind === 'constant') return `constant ${isNullish(rows.value) ? String(rows.value) : kindOf(rows)}`;
  return `${rows instanceof TaggedColumn ? 'tagged' : rows.kind} ${kindOf(rows)}`;
}

function isNullish(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function idSource<Inputs>(
  unit: Unit,
  inputs: Inputs,
  fetch: (inputs: Inputs) => IdColumn,
): (row: Scalar) => Scalar {
  const kind = Array.isArray(fetch(inputs)) ? 'primitive' : 'number';
  return row => read(unit, row, `${unit.bind(fetch).code}[${row.code}]`, kind);
}

/** A read that is the same all through the inner loop is made ahead of it. Any other is made where it is used. */
function read(unit: Unit, row: Scalar, code: string, kind: Kind): Scalar {
  return row.isInvariant ? unit.invariant(code, kind) : scalar(code, kind);
}

/**
 * The rows of one of the inputs.
 * @param origin names the column. Its fields are `origin.0`, `origin.1` and so on.
 */
export function rowSource<Inputs>(
  unit: Unit,
  inputs: Inputs,
  fetch: (inputs: Inputs) => Rows,
  origin: string,
  readerOf: ReaderOf,
): RowSource {
  const rows = fetch(inputs);
  if (typeof rows === 'function')
    return row => unit.temporary(`${unit.bind(fetch).code}(${row.code})`, rows.holds ?? 'unknown');
  const columnIn = fetch as (inputs: Inputs) => Column<unknown>;
  const structure = structureOf(rows);
  if (!structure) return leafSource(unit, rows, columnIn, origin, readerOf);

  const { form, keys, prototype: value } = structure.shape;
  const prototypeIn: Fetch = (inputs: Inputs) => structureOf(columnIn(inputs))!.shape.prototype;
  const prototype: Captured | undefined = value && { is: 'captured', value, fetch: prototypeIn };
  if (value) unit.guard(inputs => prototypeIn(inputs) === value);
  const parts = keys.map((_, at) =>
    rowSource(unit, inputs, inputs => structureOf(columnIn(inputs))!.parts[at], `${origin}.${at}`, readerOf),
  );
  return (row, site) =>
    create(
      unit,
      site,
      { form, prototype },
      keys.map((key, at) => [key, parts[at](row, `${site}.${key}`)]),
    );
}

function leafSource<Inputs>(
  unit: Unit,
  column: Column<unknown>,
  columnIn: (inputs: Inputs) => Column<unknown>,
  origin: string,
  readerOf: ReaderOf,
): RowSource {
  const kind = kindOf(column);
  const member =
    (name: string): Fetch =>
    (inputs: Inputs) =>
      Reflect.get(columnIn(inputs), name);
  const [value, values, tags, numbers] = ['value', 'values', 'tags', 'numbers'].map(member);
  const reader: Fetch = (inputs: Inputs) => readerOf(columnIn(inputs));
  const taggedValues: Fetch = () => TAGGED_VALUES;
  const at = (array: Fetch, row: Scalar): string => `${unit.bind(array).code}[${row.code}]`;
  const call = (row: Scalar): string => `${unit.bind(reader).code}(${row.code})`;

  const fieldAt = (row: Scalar): Value => {
    if (kind === 'unknown') {
      if (unit.findings.read.has(origin)) return unit.temporary(call(row), kind);
      return { is: 'deferred', origin, read: () => (unit.find('read', origin), scalar('undefined', kind)) };
    }
    if (column.kind === 'constant')
      return { ...(isNullish(column.value) ? literal(column.value) : unit.bind(value, kind)), origin };
    if (column.kind === 'number') return { ...read(unit, row, at(values, row), kind), origin };
    if (!(column instanceof TaggedColumn)) return { ...scalar(call(row), kind), origin };
    const tag = at(tags, row);
    const code = column.numbers
      ? `(${tag} === 0 ? ${at(numbers, row)} : ${unit.bind(taggedValues).code}[${tag}])`
      : `(${tag} === ${TAGGED_VALUES.indexOf(true)})`;
    return { ...read(unit, row, code, kind), origin };
  };
  return row => {
    const field = fieldAt(row);
    unit.origins.set(origin, field);
    return field;
  };
}

/** The part of a column that an origin names. */
export function columnAt(column: Column<unknown>, origin: string): Column<unknown> {
  const path = origin.split('.').slice(1);
  return path.reduce((part, at) => structureOf(part)!.parts[Number(at)], column);
}
