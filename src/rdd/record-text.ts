// Records as text, for files and for other programs.
import type { ActionOptions } from './planner.js';

export type RecordFormat = 'text' | 'csv' | 'jsonLines';

export interface SaveOptions extends ActionOptions {
  gzip?: boolean;
  /** Replaces a dataset that was saved there before. A folder that holds anything else is never replaced. */
  overwrite?: boolean;
}

export interface SaveCsvOptions extends SaveOptions {
  /** The fields to write, or the names of an array's members. By default, the fields of the first record. */
  columns?: readonly string[];
  /** Whether each part begins with the names of the columns. True by default. */
  header?: boolean;
  delimiter?: ',' | ';' | '|' | '\t';
}

/** A string as it is, and an array or a record as JSON. */
export function lineOf(record: unknown): string {
  return typeof record === 'object' && record !== null ? jsonOf(record) : String(record);
}

/** JSON in which bigints, NaN and the infinities are strings, and sets, maps and typed arrays are arrays. */
export function jsonOf(record: unknown): string {
  return JSON.stringify(record, spellable) ?? 'null';
}

function spellable(_name: string, value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  const isCollection = value instanceof Map || value instanceof Set || ArrayBuffer.isView(value);
  return isCollection ? Array.from(value as Iterable<unknown>) : value;
}
