import { writeAtomically } from './atomic-file.js';
import { csvField } from './text/spreadsheet.js';

/** The values in the order of the columns, or an object with a property for each. */
export type TableRow = readonly unknown[] | object;
export type TableRows = Iterable<TableRow> | AsyncIterable<TableRow>;

const ROWS_A_BATCH = 4096;

/**
 * Writes a table atomically, streaming its rows: as CSV, or as TSV if the path ends in `.tsv`, and compressed if
 * `.gz` follows. Text that a spreadsheet would run as a formula gets an apostrophe, which the readers take off.
 * @example await writeTable('cut.csv', ['src', 'dst', 'capacity'], cut);
 */
export async function writeTable(path: string, columns: readonly string[], rows: TableRows): Promise<void> {
  const batches = inRowBatches(columns, rows);
  await writeAtomically(path, delimitedText(columns, batches, /\.tsv(\.gz)?$/i.test(path) ? '\t' : ','));
}

async function* inRowBatches(columns: readonly string[], rows: TableRows): AsyncGenerator<unknown[][], void> {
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
  batches: AsyncIterable<unknown[][]>,
  delimiter: string,
): AsyncGenerator<string, void> {
  const lineOf = (values: readonly unknown[]): string => `${values.map(csvField).join(delimiter)}\n`;
  yield lineOf(columns);
  for await (const batch of batches) yield batch.map(lineOf).join('');
}
