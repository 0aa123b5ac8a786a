import { writeAtomically, type FileContent } from './atomic-file.js';
import { csvField, textOf } from './text/spreadsheet.js';
import { TABLE_REMEDY, warnOfMisleadingName } from './writing/extensions.js';

/** The values in the order of the columns, or an object with a property for each. */
export type TableRow = readonly unknown[] | object;
export type TableRows = Iterable<TableRow> | AsyncIterable<TableRow>;

type TableKind = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet';
type RowBatches = AsyncIterable<unknown[][]>;

export const TABLE_FORMATS = { csv: 'CSV', tsv: 'TSV', json: 'JSON', jsonl: 'JSON Lines', parquet: 'Parquet' } as const;

const ROWS_PER_BATCH = 4096;

/**
 * Writes a table atomically, streaming its rows. It is CSV unless the path ends in `.tsv`, `.json`, `.jsonl` or
 * `.parquet`, and compressed if `.gz` follows. In CSV and TSV, text that a spreadsheet would run as a formula gets an
 * apostrophe in front, which the readers take off. A name that promises another format, such as `.xlsx`, gets CSV
 * and a process warning.
 * @example await writeTable('cut.csv', ['src', 'dst', 'capacity'], cut);
 */
export async function writeTable(path: string, columns: readonly string[], rows: TableRows): Promise<void> {
  const kind = tableKindOf(path);
  warnOfMisleadingName(path, TABLE_FORMATS[kind], TABLE_REMEDY);
  await writeAtomically(path, await tableContent(kind, columns, inRowBatches(columns, rows)));
}

/** `notes` go into the metadata of a Parquet file. */
export async function tableContent(
  kind: TableKind,
  columns: readonly string[],
  batches: RowBatches,
  notes?: Record<string, string>,
): Promise<FileContent> {
  if (kind === 'json' || kind === 'jsonl') return jsonText(columns, batches, kind);
  if (kind !== 'parquet') return delimitedText(columns, batches, kind === 'tsv' ? '\t' : ',');
  const { parquetBytes } = await import('./writing/parquet-table.js');
  return parquetBytes(columns, batches, notes);
}

export function tableKindOf(path: string): TableKind {
  const extension = /\.(tsv|jsonl?|ndjson|parquet)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? 'csv';
  return extension === 'ndjson' ? 'jsonl' : (extension as TableKind);
}

async function* inRowBatches(columns: readonly string[], rows: TableRows): RowBatches {
  const valuesOf = (row: TableRow): unknown[] =>
    Array.isArray(row) ? row : columns.map(column => (row as Record<string, unknown>)[column]);
  const batch: unknown[][] = [];
  // Awaiting each row of a plain array would take longer than writing it.
  if (Symbol.iterator in rows) {
    for (const row of rows) if (batch.push(valuesOf(row)) === ROWS_PER_BATCH) yield batch.splice(0);
  } else {
    for await (const row of rows) if (batch.push(valuesOf(row)) === ROWS_PER_BATCH) yield batch.splice(0);
  }
  yield batch;
}

async function* delimitedText(
  columns: readonly string[],
  batches: RowBatches,
  delimiter: string,
): AsyncIterable<string> {
  const lineOf = (values: readonly unknown[]): string => `${values.map(csvField).join(delimiter)}\n`;
  yield lineOf(columns);
  for await (const batch of batches) yield batch.map(lineOf).join('');
}

/** JSON has no infinity, so that is written as a string. */
async function* jsonText(
  columns: readonly string[],
  batches: RowBatches,
  kind: 'json' | 'jsonl',
): AsyncIterable<string> {
  const entryOf = (value: unknown, index: number): [string, unknown] => [
    columns[index],
    value === Infinity || value === -Infinity ? String(value) : (value ?? null),
  ];
  let separator = '[\n';
  for await (const batch of batches) {
    const lines = batch.map(values => textOf(Object.fromEntries(values.map(entryOf))));
    if (lines.length === 0) continue;
    yield kind === 'jsonl' ? `${lines.join('\n')}\n` : separator + lines.join(',\n');
    separator = ',\n';
  }
  if (kind === 'json') yield separator === ',\n' ? '\n]\n' : '[]\n';
}
