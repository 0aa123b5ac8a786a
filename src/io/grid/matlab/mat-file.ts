// MATLAB's binary format of level 5, as `save -v6` and `save -v7` write it.
import { inflateSync } from 'node:zlib';
import { messageOf } from '../../../errors.js';
import { Matrix, NotUnderstood, type Struct, type Value } from './values.js';

const HEADER_BYTES = 128;
const MOST_UNPACKED_BYTES = 1 << 30;
const MOST_DEPTH = 16;

const ELEMENT = { matrix: 14, compressed: 15 };
const CLASS = { struct: 2, firstNumeric: 6, lastNumeric: 15 };
const COMPLEX_FLAG = 0x800;

type NumberReader = (view: DataView, offset: number, littleEndian: boolean) => number;

/** By element type. A matrix of doubles is stored in the narrowest type that holds its values. */
const NUMBER_TYPES = new Map<number, [bytes: number, read: NumberReader]>([
  [1, [1, (view, offset) => view.getInt8(offset)]],
  [2, [1, (view, offset) => view.getUint8(offset)]],
  [3, [2, (view, offset, little) => view.getInt16(offset, little)]],
  [4, [2, (view, offset, little) => view.getUint16(offset, little)]],
  [5, [4, (view, offset, little) => view.getInt32(offset, little)]],
  [6, [4, (view, offset, little) => view.getUint32(offset, little)]],
  [7, [4, (view, offset, little) => view.getFloat32(offset, little)]],
  [9, [8, (view, offset, little) => view.getFloat64(offset, little)]],
  [12, [8, (view, offset, little) => Number(view.getBigInt64(offset, little))]],
  [13, [8, (view, offset, little) => Number(view.getBigUint64(offset, little))]],
]);

/** The numeric matrices and structs in a file. Variables of other kinds are there, but not understood. */
export function variablesInMatFile(bytes: Buffer): Struct {
  if (bytes.toString('latin1', 0, 10) === 'MATLAB 7.3') {
    throw new NotUnderstood('this is a MAT-file of version 7.3, which is HDF5; save it again with -v7');
  }
  const byteOrder = bytes.toString('latin1', HEADER_BYTES - 2, HEADER_BYTES);
  if (byteOrder !== 'IM' && byteOrder !== 'MI')
    throw new NotUnderstood('this is not a MAT-file of level 5; save it with -v7');

  const variables: Struct = new Map();
  for (const file = new Elements(bytes.subarray(HEADER_BYTES), byteOrder === 'IM'); !file.isDone;) {
    let { type, body } = file.next();
    if (type === ELEMENT.compressed) ({ type, body } = file.inside(unpack(body)).next());
    if (type === ELEMENT.matrix) variables.set(...readArray(file.inside(body), 0));
  }
  return variables;
}

function readArray(parts: Elements, depth: number): [name: string, value: Value] {
  if (parts.isDone) return ['', new Matrix(0, 0)];
  const [flags] = parts.numbers();
  const kind = flags & 0xff;
  const other = new NotUnderstood('a table of the case is not a matrix of real numbers');
  // Objects lay their parts out differently.
  if (kind > CLASS.lastNumeric) return ['', other];
  const [rows, columns, ...further] = parts.numbers();
  const name = parts.next().body.toString('latin1');
  if (further.length > 0) return [name, other];

  if (kind === CLASS.struct && rows * columns === 1 && depth < MOST_DEPTH) {
    const [width] = parts.numbers();
    const names = parts.next().body;
    const fields: Struct = new Map();
    for (let start = 0; start < names.length && width > 0; start += width) {
      const [field] = names.toString('latin1', start, start + width).split('\0');
      fields.set(field, readArray(parts.inside(parts.next().body), depth + 1)[1]);
    }
    return [name, fields];
  }
  if (kind < CLASS.firstNumeric) return [name, other];
  const cells = parts.numbers();
  if (cells.length !== rows * columns) throw damaged(`a ${rows} x ${columns} matrix has ${cells.length} numbers`);
  if (flags & COMPLEX_FLAG && parts.numbers().some(cell => cell !== 0)) return [name, other];
  return [name, Matrix.of(rows, columns, (row, column) => cells[column * rows + row])];
}

/** A cursor over a run of data elements, each a tag and a body. */
class Elements {
  private position = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly littleEndian: boolean,
  ) {}

  get isDone(): boolean {
    return this.position >= this.bytes.length;
  }

  inside(body: Buffer): Elements {
    return new Elements(body, this.littleEndian);
  }

  next(): { type: number; body: Buffer } {
    const { bytes, position } = this;
    if (position + 8 > bytes.length) throw damaged('it ends inside a variable');
    const word = (offset: number): number =>
      bytes[this.littleEndian ? 'readUInt32LE' : 'readUInt32BE'](position + offset);
    // A body of up to four bytes shares its eight with the tag.
    const isSmall = word(0) > 0xffff;
    const type = word(0) & 0xffff;
    const start = position + (isSmall ? 4 : 8);
    const end = start + (isSmall ? word(0) >>> 16 : word(4));
    if (end > bytes.length) throw damaged('it ends inside a variable');
    this.position = type === ELEMENT.compressed ? end : position + 8 * Math.ceil((end - position) / 8);
    return { type, body: bytes.subarray(start, end) };
  }

  numbers(): Float64Array {
    const { type, body } = this.next();
    if (!NUMBER_TYPES.has(type)) throw damaged(`it has an element of type ${type} where numbers belong`);
    const [width, read] = NUMBER_TYPES.get(type)!;
    const view = new DataView(body.buffer, body.byteOffset, body.length);
    return new Float64Array(Math.floor(body.length / width)).map((_, index) =>
      read(view, index * width, this.littleEndian),
    );
  }
}

function unpack(body: Buffer): Buffer {
  try {
    return inflateSync(body, { maxOutputLength: MOST_UNPACKED_BYTES });
  } catch (error) {
    throw damaged(`a variable cannot be unpacked: ${messageOf(error)}`);
  }
}

function damaged(cause: string): NotUnderstood {
  return new NotUnderstood(`the MAT-file is damaged: ${cause}`);
}
