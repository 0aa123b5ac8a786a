// What the line-based formats have in common: weights, attributes and numbered vertices from the fields of a row.
import { booleanFromText } from '../text/booleans.js';
import { GUESSED_ENCODING } from '../text/encoding.js';
import { quoted, RowReader, type Dialect } from '../text/rows.js';
import type { FileSplit } from '../text/splits.js';
import type { Collector, Values } from './collector.js';
import { readPlainRows, type PlainShape } from './plain-rows.js';
import type { RequestedField, Request } from './request.js';

const SHORT_RUN = 4;
const LONGEST_REST = 256;

/** Calls `onRow` for each row of the split, except that those of the `plain` shape may become edges by themselves. */
export function forEachRow(
  split: FileSplit,
  { dialect, plain }: { dialect: Dialect; plain?: PlainShape },
  collector: Collector,
  onRow: (rows: RowReader) => void,
): void {
  using rows = new RowReader(split, dialect);
  // After each miss the fast path rests for twice as many rows, so that it costs nothing where it is of no use.
  for (let rest = 0, resting = 0; ; resting--) {
    if (plain && resting <= 0) {
      rest = readPlainRows(rows, plain, collector) > SHORT_RUN ? 0 : Math.min(2 * rest + 1, LONGEST_REST);
      resting = rest;
    }
    if (!rows.next()) break;
    onRow(rows);
  }
  if (rows.guessedLine !== undefined) warnAt(rows, GUESSED_ENCODING, collector, rows.guessedLine);
}

export function warnAt(rows: RowReader, text: string, collector: Collector, line = rows.line): void {
  collector.summary.warnings.push(rows.error(text, line).message);
}

export function edgeWeight(rows: RowReader, field: number, { weightMeans = 'weight', nonNegative }: Request): number {
  const remedy =
    weightMeans === 'capacity' ? 'fix the row or pass --unit' : 'fix the row or name another --weight-column';
  const weight = rows.requireNumber(field, weightMeans, remedy);
  if (nonNegative && weight < 0) throw rows.error(`${weightMeans} ${rows.text(field)} is negative; ${remedy}`);
  return weight;
}

/** The wanted attributes, from the fields at `places`. */
export function rowValues(rows: RowReader, places: number[], fields: RequestedField[] | undefined): Values | undefined {
  return fields?.map(({ key, type }, index) => {
    const field = places[index];
    if (type === 'text') return field < 0 ? '' : rows.text(field);
    const isMissing = field < 0 || rows.isEmpty(field) || rows.text(field) === '';
    if (type === 'boolean') return isMissing ? null : requireBoolean(rows, field, key);
    return isMissing ? NaN : rows.requireNumber(field, key);
  });
}

function requireBoolean(rows: RowReader, field: number, key: string): boolean {
  const value = booleanFromText(rows.text(field));
  if (value !== undefined) return value;
  throw rows.error(`${key} ${quoted(rows.text(field))} is not true or false; fix the row, or read it as text`);
}

/** The id in a field of a format whose `count` vertices are numbered, from 1 or from 0. */
export function numberedVertex(rows: RowReader, field: number, count: number): number {
  const id = rows.number(field);
  if (Number.isInteger(id) && id >= 0 && id <= count) return id + 0;
  if (rows.isEmpty(field)) throw rows.error('a vertex is missing from the row; is the file cut short?');
  if (!Number.isInteger(id)) throw rows.error(`vertex ${quoted(rows.text(field))} is not a whole number; fix the row`);
  throw rows.error(`vertex ${id} is not among the ${count} that the header declares; fix the row or the header`);
}

/** The dialect of a format whose fields are words. */
export function wordsDialect(comments: string, { decimal }: Request): Dialect {
  return { delimiter: ' ', comments, decimal: decimal ?? '.', decimalIsStated: decimal !== undefined };
}
