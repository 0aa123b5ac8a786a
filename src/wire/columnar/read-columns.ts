import { COLUMNAR_VERSION, KIND, padded } from './layout.js';
import { assemblerOf, cellOf, literalOf } from './members.js';

/** V8 makes a longer substring a view, which would keep the whole batch's text alive. */
const LONGEST_COPIED_SUBSTRING = 12;

export function readColumns(bytes: Uint8Array): unknown[] {
  const reader = new ColumnReader(bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes));
  const [, version] = reader.section(Int32Array, 2);
  if (version !== COLUMNAR_VERSION) {
    throw new Error(`a batch has format version ${version}, and this release reads ${COLUMNAR_VERSION}`);
  }
  return reader.column(reader.section(Int32Array, 2)[0]);
}

class ColumnReader {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  column(length: number): unknown[] {
    const [kind, detail] = this.section(Int32Array, 2);
    switch (kind) {
      case KIND.int32:
        return integers(this.section(Int32Array, length));
      case KIND.float64:
        return floats(this.section(Float64Array, length));
      case KIND.boolean:
        return Array.from(this.section(Uint8Array, length), Boolean);
      case KIND.latin1:
        return strings(this.section(Int32Array, length), this.section(Uint8Array, detail), 'latin1');
      case KIND.utf16:
        return strings(this.section(Int32Array, length), this.section(Uint8Array, 2 * detail), 'utf16le');
      case KIND.list:
        return lists(this.section(Int32Array, length), this.column(detail));
      case KIND.tuple:
        return this.assemble(undefined, detail, length);
      case KIND.record:
        return this.assemble(this.column(detail) as string[], detail, length);
      default:
        throw new Error(`a batch has a column of the unknown kind ${kind}`);
    }
  }

  section<View>(
    Type: { new (buffer: ArrayBufferLike, offset: number, length: number): View; BYTES_PER_ELEMENT: number },
    length: number,
  ): View {
    const { bytes, position } = this;
    this.position += padded(length * Type.BYTES_PER_ELEMENT);
    if (this.position > bytes.length) throw new Error('a batch ends in the middle of a column');
    return new Type(bytes.buffer, bytes.byteOffset + position, length);
  }

  private assemble(names: string[] | undefined, width: number, length: number): unknown[] {
    const columns = Array.from({ length: width }, () => this.column(length));
    const cells = columns.map((_, column) => cellOf(column));
    return assemblerOf(literalOf(names, cells)).all(columns, length);
  }
}

// Integers and floats have a loop each, so that each kind of array stays unboxed.
function integers(column: Int32Array): number[] {
  const values = new Array<number>(column.length);
  for (let row = 0; row < column.length; row++) values[row] = column[row];
  return values;
}

function floats(column: Float64Array): number[] {
  const values = new Array<number>(column.length);
  for (let row = 0; row < column.length; row++) values[row] = column[row];
  return values;
}

function strings(lengths: Int32Array, characters: Uint8Array, encoding: 'latin1' | 'utf16le'): string[] {
  const bytes = Buffer.from(characters.buffer, characters.byteOffset, characters.length);
  const width = encoding === 'latin1' ? 1 : 2;
  const values = new Array<string>(lengths.length);
  let text: string | undefined;
  let start = 0;
  for (let row = 0; row < lengths.length; row++) {
    const end = start + lengths[row];
    if (lengths[row] > LONGEST_COPIED_SUBSTRING) values[row] = bytes.toString(encoding, start * width, end * width);
    else values[row] = (text ??= bytes.toString(encoding)).substring(start, end);
    start = end;
  }
  return values;
}

function lists(lengths: Int32Array, members: unknown[]): unknown[][] {
  let end = 0;
  return Array.from(lengths, length => members.slice(end, (end += length)));
}
