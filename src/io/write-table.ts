import { writeAtomically } from './atomic-file.js';
import { csvField, textOf } from './text/spreadsheet.js';

/** The values in the order of the columns, or an object with a property for each. */
export type TableRow = readonly unknown[] | object;
export type TableRows = Iterable<TableRow> | AsyncIterable<TableRow>;

type TableKind = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet';
type RowBatches = AsyncIterable<unknown[][]>;

const ROWS_A_BATCH = 4096;

/**
 * Writes a table atomically, streaming its rows. It is CSV unless the path ends in `.tsv`, `.json`, `.jsonl` or
 * `.parquet`, and compressed if `.gz` follows. In CSV and TSV, text that a spreadsheet would run as a formula gets an
 * apostrophe in front, which the readers take off.
 * @example await writeTable('cut.csv', ['src', 'dst', 'capacity'], cut);
 */
export function writeTable(path: string, columns: readonly string[], rows: TableRows): Promise<void> {
  return writeRowBatches(path, columns, inRowBatches(columns, rows));
}

/** `notes` go into the metadata of a Parquet file. */
export async function writeRowBatches(
  path: string,
  columns: readonly string[],
  batches: RowBatches,
  { kind = kindOf(path), notes }: { kind?: TableKind; notes?: Record<string, string> } = {},
): Promise<void> {
  if (kind === 'json' || kind === 'jsonl') return writeAtomically(path, jsonText(columns, batches, kind));
  if (kind !== 'parquet') return writeAtomically(path, delimitedText(columns, batches, kind === 'tsv' ? '\t' : ','));
  const { parquetBytes } = await import('./writing/parquet-table.js');
  return writeAtomically(path, parquetBytes(columns, batches, notes));
}

function kindOf(path: string): TableKind {
  return (/\.(tsv|jsonl?|parquet)(\.gz)?$/.exec(path.toLowerCase())?.[1] as TableKind | undefined) ?? 'csv';
}

async function* inRowBatches(columns: readonly string[], rows: TableRows): RowBatches {
  const valuesOf = (row: TableRow): unknown[] =>
    Array.isArray(row) ? row : columns.map(column => (row as Record<string, unknown>)[column]);
  const batch: unknown[][] = [];
  // Awaiting each row of a plain array would take longer than writing it.
  if (Symbol.iterator in rows) {
    for (const row of rows) if (batch.push(valuesOf(row)) === ROWS_A_BATCH) yield batch.splice(0);
  } else {
    for await (const row of rows) if (batch.push(valuesOf(row)) === ROWS_A_BATCH) yield batch.splice(0);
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
