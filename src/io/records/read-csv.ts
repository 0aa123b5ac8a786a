import { InputError, requireInteger } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import { onlyRecord } from '../../rdd/operators/narrow.js';
import type { RDD } from '../../rdd/rdd.js';
import { Batcher } from '../../rdd/records/batcher.js';
import type { InputFile } from '../text/bytes.js';
import { sampleTable, type DialectOptions, type SampleRow, type TableSample } from '../text/dialect.js';
import { hasTwoReadings } from '../text/numbers.js';
import { quoted, RowReader, splitRows, type Dialect } from '../text/rows.js';
import type { FileSplit } from '../text/splits.js';
import { warnOfGuessedEncoding } from './guessed-encoding.js';
import { splitsOf, type RecordFileOptions, type RecordPaths } from './partitions.js';

/** `auto` reads each field as a number or a boolean if it is plainly one, as null if it is empty, and else as text. */
export type CsvType = 'string' | 'number' | 'bigint' | 'boolean' | 'auto';

export interface CsvFileOptions extends RecordFileOptions, DialectOptions {
  /** How many rows, such as a title, to pass over at the start of each file. Blank ones do not count. */
  skipRows?: number;
  /** Whether the first row of each file names the columns. True unless `columns` are given. */
  header?: boolean;
  /** The names of the columns. With neither these nor a header, a record is an array. */
  columns?: readonly string[];
  /** One type for all columns, or types by name. The default is `string`. Other types read an empty field as null. */
  types?: CsvType | Record<string, CsvType>;
}

/** A split with what the start of its file said. */
interface TableSplit extends FileSplit {
  dialect: Dialect;
  columns: readonly string[] | undefined;
}

type FieldReader = (rows: RowReader, field: number, column: string) => unknown;

/** No leading zero, and no more digits than a float keeps: postcodes and long ids are not numbers. */
const PLAIN_NUMBER = /^-?(0|[1-9]\d{0,14})([.,]\d+)?(e[+-]?\d+)?$/i;

const FIELD_READERS: Record<CsvType, FieldReader> = {
  string: (rows, field) => rows.text(field),
  number(rows, field, column) {
    const value = rows.number(field);
    if (!Number.isNaN(value)) return value;
    const text = rows.text(field);
    if (/^(NaN|-?Infinity)$/.test(text)) return Number(text);
    if (hasTwoReadings(text)) {
      throw rows.error(`${column} "${text}" may be a fraction or thousands; pass decimal: '.' or decimal: ','`);
    }
    return text === '' ? null : refuse(rows, column, text, 'a number');
  },
  bigint(rows, field, column) {
    const text = rows.text(field);
    if (/^[+-]?\d+$/.test(text)) return BigInt(text);
    return text === '' ? null : refuse(rows, column, text, 'a whole number');
  },
  boolean(rows, field, column) {
    const text = rows.text(field);
    if (/^(true|false|1|0)$/i.test(text)) return /^[t1]/i.test(text);
    return text === '' ? null : refuse(rows, column, text, 'true or false');
  },
  auto(rows, field) {
    if (rows.isEmpty(field)) return null;
    const text = rows.text(field);
    if (rows.isQuoted(field)) return text;
    if (text === 'true' || text === 'false') return text === 'true';
    const value = PLAIN_NUMBER.test(text) ? rows.number(field) : NaN;
    return Number.isFinite(value) ? value : text;
  },
};

function refuse(rows: RowReader, column: string, text: string, expected: string): never {
  throw rows.error(`${column} ${quoted(text)} is not ${expected}; fix the row, or read the column as a string`);
}

/** A function that makes a record of the current row. */
function recordReader(
  { columns }: TableSplit,
  types: CsvFileOptions['types'] = 'string',
): (rows: RowReader) => unknown {
  const readerOf = (column: string): FieldReader =>
    FIELD_READERS[typeof types === 'string' ? types : Object.hasOwn(types, column) ? types[column] : 'string'];
  if (!columns) {
    return rows =>
      Array.from({ length: rows.count }, (_, field) => readerOf(`${field}`)(rows, field, `field ${field + 1}`));
  }
  const readers = columns.map(readerOf);
  // Copying a blank record gives every record one shape, and makes `__proto__` a name like any other.
  const blank: Record<string, unknown> = Object.fromEntries(columns.map(column => [column, null]));
  return rows => {
    if (rows.count > columns.length) {
      const cause = `the row has ${rows.count} fields, but there are ${columns.length} columns`;
      throw rows.error(`${cause}; put quotes round a field that holds the delimiter`);
    }
    const record = { ...blank };
    for (let field = 0; field < columns.length; field++)
      record[columns[field]] = readers[field](rows, field, columns[field]);
    return record;
  };
}

function* readCsvRows<T>([splits]: [Batches<TableSplit[]>], types: CsvFileOptions['types']): Batches<T> {
  const records = new Batcher<T>();
  for (const split of onlyRecord(splits)) {
    const recordOf = recordReader(split, types);
    using rows = new RowReader(split, split.dialect);
    while (rows.next()) if (records.add(recordOf(rows) as T)) yield records.take();
    if (rows.guessedLine !== undefined) warnOfGuessedEncoding(split.file);
  }
  yield records.take();
}

/** Here a guess stands only if it divides the first row, and spaces never do: they are part of ordinary text. */
function sample(file: InputFile, { delimiter, decimal, comments = '', skipRows = 0 }: CsvFileOptions): TableSample {
  if (delimiter !== undefined) return sampleTable(file, { delimiter, decimal, comments });
  try {
    const guess = sampleTable(file, { decimal, comments });
    if (guess.dialect.delimiter !== ' ' && guess.rows[skipRows]?.fields.length > 1) return guess;
  } catch {
    // A wrong guess makes good quoting look bad. If the fault is the file's, it is found again below.
  }
  return sampleTable(file, { delimiter: /\.tsv(\.gz)?$/i.test(file.name) ? '\t' : ',', decimal, comments });
}

function columnsOf(file: InputFile, header: SampleRow): string[] {
  const columns = header.fields.map((name, field) => name || `column${field + 1}`);
  const repeated = columns.find((name, field) => columns.indexOf(name) < field);
  if (repeated === undefined) return columns;
  const remedy = 'rename one, or pass columns with header: true';
  throw new InputError(`${file.name}:${header.line}: two columns are named ${quoted(repeated)}; ${remedy}`);
}

function cutTable(file: InputFile, bytes: number, options: CsvFileOptions): TableSplit[] {
  const { header = !options.columns, skipRows = 0, types } = options;
  const { dialect, rows, isWhole } = sample(file, options);
  const first = rows.at(skipRows);
  if (!first && isWhole) return [];
  if (!first) throw new InputError(`${file.name}: at most ${rows.length - 1} rows of it can be skipped`);
  const columns = options.columns ?? (header ? columnsOf(file, first) : undefined);
  const unknown = typeof types === 'object' && columns && Object.keys(types).find(name => !columns.includes(name));
  if (unknown) {
    const cause = `there is no column ${quoted(unknown)}, only ${columns.map(quoted).join(', ')}`;
    throw new InputError(`${file.name}:${first.line}: ${cause}`);
  }
  const start = header ? first.next : first.start;
  return splitRows(file, dialect, bytes, start).map(split => ({ ...split, dialect, columns }));
}

export function csvFile<T>(context: Dataflow, paths: RecordPaths, options: CsvFileOptions): RDD<T> {
  const name = 'csvFile';
  const { types = 'string', columns = [] } = options;
  for (const type of typeof types === 'object' ? Object.values(types) : [types]) {
    if (Object.hasOwn(FIELD_READERS, type)) continue;
    throw new InputError(`${name}(): there is no type "${type}"; use ${Object.keys(FIELD_READERS).join(', ')}`);
  }
  requireInteger(`${name}(): skipRows`, options.skipRows ?? 0, 0);
  if (new Set(columns).size < columns.length) throw new InputError(`${name}(): two columns have the same name`);
  const splits = splitsOf(name, context, paths, options, (file, bytes) => cutTable(file, bytes, options));
  return splits.transform(name, readCsvRows<T>, types);
}
