// Takes tuples or records of one shape apart into a column for each member, and puts them together again.
import { LRUCache } from 'lru-cache';

const WIDEST_TUPLE = 16;
const MOST_FIELDS = 128;

export interface Members {
  /** The names of the fields, or undefined for tuples. */
  names: string[] | undefined;
  columns: unknown[][];
}

/** Undefined unless the values are all literals of one shape, which their members would restore exactly. */
export function membersOf(values: readonly unknown[]): Members | undefined {
  const [first] = values;
  if (typeof first !== 'object' || first === null) return undefined;
  return Array.isArray(first) ? tupleMembers(values, first.length) : recordMembers(values, first);
}

/** Like the general codec, it looks for named properties only on a short array. */
export function isBareArray(value: unknown): value is unknown[] {
  if (!Array.isArray(value) || Object.getPrototypeOf(value) !== Array.prototype) return false;
  return value.length > WIDEST_TUPLE || Object.keys(value).length === value.length;
}

function tupleMembers(values: readonly unknown[], width: number): Members | undefined {
  if (width > WIDEST_TUPLE) return undefined;
  const columns = Array.from({ length: width }, () => new Array<unknown>(values.length));
  for (let row = 0; row < values.length; row++) {
    const tuple = values[row];
    if (!isBareArray(tuple) || tuple.length !== width) return undefined;
    for (let position = 0; position < width; position++) {
      if (tuple[position] === undefined && !(position in tuple)) return undefined;
      columns[position][row] = tuple[position];
    }
  }
  return { names: undefined, columns };
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function recordMembers(values: readonly unknown[], first: object): Members | undefined {
  if (!isPlainObject(first)) return undefined;
  const names = Object.keys(first);
  if (names.length > MOST_FIELDS || names.includes('__proto__')) return undefined;
  const columns = names.map(() => new Array<unknown>(values.length));
  for (let row = 0; row < values.length; row++) {
    const record = values[row];
    if (!isPlainObject(record)) return undefined;
    let field = 0;
    for (const name in record) {
      if (name !== names[field]) return undefined;
      columns[field++][row] = record[name];
    }
    if (field !== names.length || Object.getOwnPropertyNames(record).length !== field) return undefined;
    if (Object.getOwnPropertySymbols(record).length > 0) return undefined;
  }
  return { names, columns };
}

/** The text of a tuple or a record, given the text of each member. */
export function literalOf(names: readonly string[] | undefined, members: string[]): string {
  if (!names) return `[${members.join()}]`;
  return `{${members.map((member, field) => `${JSON.stringify(names[field])}:${member}`).join()}}`;
}

/** The text of a member that comes from the column with this number. */
export function cellOf(column: number): string {
  return `columns[${column}][row]`;
}

type Columns = readonly (readonly unknown[])[];

export interface Assembler<T> {
  one(columns: Columns, row: number): T;
  all(columns: Columns, length: number): T[];
}

const assemblers = new LRUCache<string, Assembler<unknown>>({ max: 256 });

/** Compiles the text of a literal, which makes objects several times faster than adding their members one by one. */
export function assemblerOf<T>(literal: string): Assembler<T> {
  let assembler = assemblers.get(literal);
  if (!assembler) {
    const loop = `for (let row = 0; row < length; row++) rows[row] = ${literal};`;
    assembler = {
      one: new Function('columns', 'row', `return ${literal};`),
      all: new Function('columns', 'length', `const rows = new Array(length); ${loop} return rows;`),
    } as Assembler<unknown>;
    assemblers.set(literal, assembler);
  }
  return assembler as Assembler<T>;
}
