import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import { standIn, take } from '../../rdd/actions/results.js';
import type { Dataset } from '../../rdd/dataset.js';
import { jsonOf, lineOf, type RecordFormat, type SaveCsvOptions } from '../../rdd/records/record-text.js';
import { isObjectPath } from '../../storage/disk.js';
import { resolveLocation } from '../../storage/location.js';
import { writeStaged } from '../atomic-file.js';
import { csvField } from '../text/spreadsheet.js';
import { warnOfMisleadingName, type WrittenFormat } from '../writing/extensions.js';
import { commitParts } from './commit.js';
import { commitObjects } from './commit-objects.js';

const FORMATS: Record<RecordFormat, { name: string; extension: string; written: WrittenFormat }> = {
  text: { name: 'saveAsTextFile', extension: '.txt', written: 'plain text' },
  csv: { name: 'saveAsCsvFile', extension: '.csv', written: 'CSV' },
  jsonLines: { name: 'saveAsJsonLinesFile', extension: '.jsonl', written: 'JSON Lines' },
};

interface Table {
  columns: readonly string[] | undefined;
  /** Whether the columns are only those of the first record, so that any other field would be lost unnoticed. */
  areInferred: boolean;
  header: boolean;
  delimiter: string;
}

interface Writing {
  format: RecordFormat;
  table: Table;
  folder: string;
  gzip: boolean;
}

function hasFields(record: unknown): record is Record<string, unknown> {
  return typeof record === 'object' && record !== null && !Array.isArray(record) && !(record instanceof Date);
}

function valuesOf(record: unknown, { columns, areInferred }: Table): readonly unknown[] {
  if (!hasFields(record)) {
    const values = Array.isArray(record) ? record : [record];
    if (!columns || values.length === columns.length) return values;
    throw new InputError(`saveAsCsvFile(): a record has ${values.length} values for ${columns.length} columns`);
  }
  const extra = areInferred ? Object.keys(record).find(name => !columns?.includes(name)) : undefined;
  if (extra === undefined) return (columns ?? []).map(column => record[column]);
  throw new InputError(`saveAsCsvFile(): a record has the field "${extra}", which the first lacks; pass columns`);
}

function csvRow(values: readonly unknown[], delimiter: string): string {
  const fields = values.map(csvField);
  // Readers pass over a row with nothing in it.
  if (!fields.some(Boolean)) fields[0] = '""';
  return fields.join(delimiter);
}

function* textOf(input: Batches<unknown>, { format, table }: Writing): Iterable<string> {
  const rowOf = (record: unknown): string => csvRow(valuesOf(record, table), table.delimiter);
  const spell = { text: lineOf, jsonLines: jsonOf, csv: rowOf }[format];
  if (format === 'csv' && table.header && table.columns) yield `${csvRow(table.columns, table.delimiter)}\n`;
  for (const batch of input) if (batch.length > 0) yield `${batch.map(record => spell(record)).join('\n')}\n`;
}

async function writeDraft([input]: [Batches<unknown>], writing: Writing): Promise<Batches<string>> {
  if (!isObjectPath(writing.folder) && !existsSync(writing.folder)) {
    throw new InputError(`${writing.folder}: an executor cannot see this folder; save to one that all of them share`);
  }
  const draft = randomUUID() + (writing.gzip ? '.gz' : '');
  await writeStaged(`${writing.folder}/${draft}`, textOf(input, writing));
  return [[draft]];
}

/** Writes one file a partition into the folder `path`. */
export async function saveRecords(
  source: Dataset<unknown>,
  format: RecordFormat,
  path: string,
  { gzip = false, overwrite = false, signal, columns, header = true, delimiter = ',' }: SaveCsvOptions,
): Promise<void> {
  const { name } = FORMATS[format];
  if (typeof path !== 'string' || path === '') throw new InputError(`${name}(): needs the path of a folder`);
  path = resolveLocation(path);
  if (!/^[,;|\t]$/.test(delimiter))
    throw new InputError(`${name}(): the delimiter must be a comma, a semicolon, | or a tab`);
  const extension = (delimiter === '\t' ? '.tsv' : FORMATS[format].extension) + (gzip ? '.gz' : '');
  const written = delimiter === '\t' ? 'TSV' : FORMATS[format].written;
  warnOfMisleadingName(path, written, `${name}() writes a folder of ${extension} parts`, { gzipped: gzip });
  const areInferred = format === 'csv' && !columns;
  const dataset = areInferred ? standIn(name, source) : source;
  const commit = isObjectPath(path) ? commitObjects : commitParts;
  await commit(path, { extension, overwrite }, async folder => {
    const [first] = areInferred ? await take(name, dataset, 1, { signal }) : [];
    const table = { columns: hasFields(first) ? Object.keys(first) : columns, areInferred, header, delimiter };
    return (await dataset.run(name, writeDraft, { format, table, folder, gzip }, { signal })).flat();
  });
}
