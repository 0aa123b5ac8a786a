// Records as text, for files and for other programs.
import type { ActionOptions } from '../planning/planner.js';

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

const MAY_BE_UNSAFE = /(?<![\d.])\d{16}|NaN|Infinity/;
const UNSAFE = /^-?(\d{16,}|NaN|Infinity)$/;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;

/** A string as it is, and an array or a record as JSON. */
export function lineOf(record: unknown): string {
  return typeof record === 'object' && record !== null ? jsonOf(record) : String(record);
}

/** JSON in which bigints, NaN and the infinities are strings, and sets, maps and typed arrays are arrays. */
export function jsonOf(record: unknown): string {
  // An exponent says that a large number is a double, and no integer that is to be kept to the digit.
  return rewriteUnsafeNumbers(JSON.stringify(record, spellable) ?? 'null', digits => Number(digits).toExponential());
}

/** As `JSON.parse`, but integers beyond 2^53 come as strings, and so do Python's `NaN` and `Infinity`. */
export function parseJson(text: string): unknown {
  return JSON.parse(rewriteUnsafeNumbers(text, token => `"${token}"`));
}

function rewriteUnsafeNumbers(json: string, rewrite: (token: string) => string): string {
  if (!MAY_BE_UNSAFE.test(json)) return json;
  const isUnsafe = (token: string): boolean => UNSAFE.test(token) && !Number.isSafeInteger(Number(token));
  return json.replace(TOKEN, token => (isUnsafe(token) ? rewrite(token) : token));
}

function spellable(_name: string, value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  const isCollection = value instanceof Map || value instanceof Set || ArrayBuffer.isView(value);
  return isCollection ? Array.from(value as Iterable<unknown>) : value;
}
