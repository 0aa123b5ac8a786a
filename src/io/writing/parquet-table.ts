import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { removeWithRetry } from '../../storage/locked-files.js';
import { textOf } from '../text/spreadsheet.js';

type ColumnType = 'BOOLEAN' | 'INT64' | 'DOUBLE' | 'BYTE_ARRAY';

const ROWS_PER_GROUP = 1 << 17;

/**
 * A table as the bytes of a Parquet file, with Snappy. The last row may change a column's type, so the rows wait in
 * a temporary file until all have been seen.
 */
export async function* parquetBytes(
  names: readonly string[],
  batches: AsyncIterable<unknown[][]>,
  notes: Record<string, string> = {},
): AsyncGenerator<Uint8Array, void> {
  const folder = await mkdtemp(join(tmpdir(), 'arcflow-'));
  const spool = await open(join(folder, 'rows'), 'w+');
  // Where an open file can be removed, nothing is left behind even if the process is killed.
  await rm(folder, { recursive: true }).catch(() => {});
  try {
    const types = new Array<ColumnType | undefined>(names.length);
    const sizes: number[] = [];
    for await (const group of inGroups(batches, names.length)) {
      group.forEach((column, index) => (types[index] = column.reduce(widened, types[index])));
      const bytes = serialize(group);
      await spool.writeFile(bytes);
      sizes.push(bytes.length);
    }

    const out = new ByteWriter();
    const schema = [
      { name: 'root', num_children: names.length },
      ...names.map((name, index) => elementOf(name, types[index])),
    ];
    const kvMetadata = Object.entries(notes).map(([key, value]) => ({ key, value }));
    const writer = new ParquetWriter({ writer: out, schema, kvMetadata });
    let position = 0;
    for (const size of sizes) {
      const { buffer } = await spool.read(Buffer.allocUnsafe(size), 0, size, position);
      position += size;
      const group = deserialize(buffer) as unknown[][];
      const columnData = names.map((name, index) => ({
        name,
        data: group[index].map(value => stored(value, types[index])),
      }));
      await writer.write({ columnData, rowGroupSize: ROWS_PER_GROUP });
      yield drain(out);
    }
    await writer.finish();
    yield drain(out);
  } finally {
    await spool.close();
    await removeWithRetry(folder).catch(() => {});
  }
}

async function* inGroups(batches: AsyncIterable<unknown[][]>, width: number): AsyncGenerator<unknown[][], void> {
  const columns = Array.from({ length: width }, (): unknown[] => []);
  for await (const rows of batches) {
    for (const row of rows) {
      columns.forEach((column, index) =>
        column.push(row[index] && typeof row[index] === 'object' ? textOf(row[index]) : row[index]),
      );
      if (columns[0].length === ROWS_PER_GROUP) yield columns.map(column => column.splice(0));
    }
  }
  if (columns[0]?.length > 0) yield columns;
}

/** The narrowest type that holds a value as well as those before it. */
function widened(type: ColumnType | undefined, value: unknown): ColumnType | undefined {
  if (value === undefined || value === null) return type;
  const isInteger =
    typeof value === 'bigint'
      ? BigInt.asIntN(64, value) === value
      : Number.isSafeInteger(value) && !Object.is(value, -0);
  const own = isInteger
    ? 'INT64'
    : typeof value === 'number'
      ? 'DOUBLE'
      : typeof value === 'boolean'
        ? 'BOOLEAN'
        : 'BYTE_ARRAY';
  if (type === undefined || type === own) return own;
  return [type, own].every(either => either === 'INT64' || either === 'DOUBLE') ? 'DOUBLE' : 'BYTE_ARRAY';
}

function elementOf(name: string, type: ColumnType = 'INT64'): SchemaElement {
  return { name, type, repetition_type: 'OPTIONAL', ...(type === 'BYTE_ARRAY' && { converted_type: 'UTF8' }) };
}

function stored(value: unknown, type: ColumnType | undefined): unknown {
  if (value === undefined || value === null) return null;
  if (type === 'INT64') return BigInt(value as number);
  return type === 'DOUBLE' ? Number(value) : type === 'BYTE_ARRAY' ? String(value) : value;
}

/** What has been written since the last call. */
function drain(out: ByteWriter): Uint8Array {
  const bytes = out.getBytes().slice();
  out.index = 0;
  return bytes;
}
