import type { ColumnMetaData, FileMetaData, SchemaElement } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { InputError, messageOf } from '../../errors.js';
import { isSeekable, readAllBytes, readBytes, type InputFile } from '../text/bytes.js';
import { FILE_LIMITS } from '../text/limits.js';
import { decodeColumn } from './parquet-pages.js';

/** Writers stop at a million rows a group, or at 128 MB. */
const MOST_ROWS_PER_GROUP = 2 ** 26;

/** The footer of a Parquet file, and through it the columns that are not nested. */
export class ParquetFile {
  readonly columns: string[];
  readonly notes: Map<string, string | undefined>;
  private readonly file: InputFile;
  private readonly metadata: FileMetaData;
  private readonly elements: SchemaElement[];

  constructor(file: InputFile) {
    const unpacked = isSeekable(file) ? undefined : readAllBytes(file);
    this.file = unpacked
      ? { name: file.name, store: unpacked, offset: 0, size: unpacked.length, packings: [], mark: 0 }
      : file;
    this.metadata = this.guarded(() => {
      const tail = this.slice(this.file.size - 8, 8);
      if (tail.toString('latin1', 4) !== 'PAR1') throw new RangeError('it has no footer');
      const length = tail.readUInt32LE() + 8;
      return parquetMetadata(new Uint8Array(this.slice(this.file.size - length, length)).buffer);
    });
    const { children } = this.guarded(() => parquetSchema(this.metadata));
    this.elements = children.map(({ element }) => element);
    this.columns = this.elements.map(({ name }) => String(name));
    this.notes = this.guarded(() => new Map(this.metadata.key_value_metadata?.map(({ key, value }) => [key, value])));
  }

  /** The named columns of each row group that begins from the byte `start` on and before `end`. */
  *rowGroups(names: string[], start: number, end: number): Generator<{ firstRow: number; columns: unknown[][] }, void> {
    let firstRow = 0;
    for (const group of this.metadata.row_groups) {
      const rows = this.guarded(() => Number(group.num_rows));
      if (!(rows >= 0 && rows <= MOST_ROWS_PER_GROUP)) {
        throw new InputError(
          `${this.file.name}: a row group declares ${rows} rows, and the limit is ${MOST_ROWS_PER_GROUP}`,
        );
      }
      const chunks = this.guarded(() => group.columns.map(({ meta_data }) => meta_data));
      const place = Math.max(0, Number(chunks[0]?.data_page_offset) || 0);
      if (rows > 0 && place >= start && place < end) {
        yield { firstRow, columns: names.map(name => this.guarded(() => this.readColumn(name, chunks, rows))) };
      }
      firstRow += rows;
    }
  }

  private readColumn(name: string, chunks: (ColumnMetaData | undefined)[], rows: number): unknown[] {
    const element = this.elements[this.columns.indexOf(name)];
    if (element.num_children || element.repetition_type === 'REPEATED') {
      throw new InputError(`${this.file.name}: the column "${name}" holds lists or records, not single values`);
    }
    const chunk = chunks.find(chunk => chunk?.path_in_schema[0] === name);
    if (!chunk || Number(chunk.num_values) !== rows) throw new RangeError(`"${name}" lacks rows`);
    const offset = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    return decodeColumn(this.slice(offset, Number(chunk.total_compressed_size)), element, chunk.codec, rows);
  }

  private slice(start: number, length: number): Buffer {
    const isInside = start >= 0 && length >= 0 && start + length <= this.file.size;
    if (!isInside || length > FILE_LIMITS.blockBytes)
      throw new RangeError('a part lies outside the file or is over 1 GiB');
    return readBytes(this.file, length, start);
  }

  /** The decoders throw all kinds of errors at bytes that make no sense. */
  private guarded<T>(decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const cause = messageOf(error).slice(0, 200);
      throw new InputError(`${this.file.name}: this Parquet file cannot be read (${cause}); fetch or write it again`);
    }
  }
}
