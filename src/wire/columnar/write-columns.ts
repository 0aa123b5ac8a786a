import { copyBytes } from '../shared-memory.js';
import { COLUMNAR_MARK, COLUMNAR_VERSION, KIND, padded } from './layout.js';

/** These limits also turn away values that contain themselves. */
const DEEPEST = 8;
const MOST_MEMBERS = 1 << 22;
const MOST_CHARACTERS = 1 << 26;
const WIDEST_TUPLE = 16;
const MOST_FIELDS = 128;
const WIDE_CHARACTER = /[\u0100-\uffff]/;

/** Reused from batch to batch. One that outgrows it gets memory of its own. */
let scratch: ArrayBuffer | undefined;
const SCRATCH_BYTES = 2 << 20;

/**
 * The records as columns, or undefined unless all have one shape that columns restore exactly.
 * @param vetted whether every array and object in them is known to be a bare literal
 */
export function writeColumns(records: readonly unknown[], vetted: boolean): Uint8Array | undefined {
  const writer = new ColumnWriter(vetted);
  writer.words(COLUMNAR_MARK, COLUMNAR_VERSION);
  writer.words(records.length, 0);
  return writer.column(records, 0) ? copyBytes(writer.written) : undefined;
}

/** Each method that takes values says whether they were of its kind. If not, what was written is useless. */
class ColumnWriter {
  private buffer = (scratch ??= new ArrayBuffer(SCRATCH_BYTES));
  private end = 0;

  constructor(private readonly vetted: boolean) {}

  get written(): Uint8Array {
    return new Uint8Array(this.buffer, 0, this.end);
  }

  words(first: number, second: number): void {
    const words = this.section(Int32Array, 2);
    words[0] = first;
    words[1] = second;
  }

  column(values: readonly unknown[], depth: number): boolean {
    const first = values[0];
    if (typeof first === 'number' || values.length === 0) return this.numbers(values);
    if (typeof first === 'string') return this.strings(values);
    if (typeof first === 'boolean') return this.booleans(values);
    if (typeof first !== 'object' || first === null || depth === DEEPEST) return false;
    return Array.isArray(first) ? this.arrays(values, depth + 1) : this.records(values, depth + 1);
  }

  private numbers(values: readonly unknown[]): boolean {
    const start = this.end;
    this.words(KIND.int32, 0);
    if (fillIntegers(this.section(Int32Array, values.length), values)) return true;
    this.end = start;
    this.words(KIND.float64, 0);
    return fillFloats(this.section(Float64Array, values.length), values);
  }

  private booleans(values: readonly unknown[]): boolean {
    this.words(KIND.boolean, 0);
    const bytes = this.section(Uint8Array, values.length);
    for (let row = 0; row < values.length; row++) {
      if (typeof values[row] !== 'boolean') return false;
      bytes[row] = Number(values[row]);
    }
    return true;
  }

  private strings(values: readonly unknown[]): boolean {
    const lengths = new Int32Array(values.length);
    let characters = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (typeof value !== 'string') return false;
      lengths[row] = value.length;
      characters += value.length;
    }
    if (characters > MOST_CHARACTERS) return false;
    const text = values.join('');
    const isWide = WIDE_CHARACTER.test(text);
    this.words(isWide ? KIND.utf16 : KIND.latin1, characters);
    this.section(Int32Array, values.length).set(lengths);
    const { buffer, byteOffset, length } = this.section(Uint8Array, isWide ? 2 * characters : characters);
    Buffer.from(buffer, byteOffset, length).write(text, isWide ? 'utf16le' : 'latin1');
    return true;
  }

  private arrays(values: readonly unknown[], depth: number): boolean {
    const arrays = values as unknown[][];
    const width = arrays[0].length;
    let isTuple = width <= WIDEST_TUPLE;
    let members = 0;
    for (let row = 0; row < arrays.length; row++) {
      if (!Array.isArray(arrays[row]) || !(this.vetted || isBareArray(arrays[row]))) return false;
      isTuple &&= arrays[row].length === width;
      members += arrays[row].length;
    }
    if (members > MOST_MEMBERS) return false;
    if (!isTuple) return this.lists(arrays, members, depth);
    this.words(KIND.tuple, width);
    for (let position = 0; position < width; position++) {
      if (!this.column(membersAt(arrays, position), depth)) return false;
    }
    return true;
  }

  private lists(lists: unknown[][], count: number, depth: number): boolean {
    this.words(KIND.list, count);
    const lengths = this.section(Int32Array, lists.length);
    const members = new Array<unknown>(count);
    let next = 0;
    for (let row = 0; row < lists.length; row++) {
      const list = lists[row];
      lengths[row] = list.length;
      for (let index = 0; index < list.length; index++) members[next++] = list[index];
    }
    return this.column(members, depth);
  }

  private records(values: readonly unknown[], depth: number): boolean {
    if (!isBareRecord(values[0] as object)) return false;
    const names = Object.keys(values[0] as object);
    if (names.length > MOST_FIELDS || names.includes('__proto__')) return false;
    const fields = names.map(() => new Array<unknown>(values.length));
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
      if (!(this.vetted || isBareRecord(value)) || !spreadRecord(value, names, fields, row)) return false;
    }
    this.words(KIND.record, names.length);
    return this.strings(names) && fields.every(field => this.column(field, depth));
  }

  /** Room for `length` elements. It is valid until the next section is asked for. */
  private section<View>(
    Type: { new (buffer: ArrayBuffer, offset: number, length: number): View; BYTES_PER_ELEMENT: number },
    length: number,
  ): View {
    const start = this.end;
    const end = start + padded(length * Type.BYTES_PER_ELEMENT);
    if (end > this.buffer.byteLength) {
      const larger = new Uint8Array(end + start);
      larger.set(this.written);
      this.buffer = larger.buffer;
    }
    // Padding left over from an earlier batch would change the checksum.
    if (end > start) new Float64Array(this.buffer, end - 8, 1)[0] = 0;
    this.end = end;
    return new Type(this.buffer, start, length);
  }
}

function fillIntegers(column: Int32Array, values: readonly unknown[]): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value !== 'number' || (value | 0) !== value || Object.is(value, -0)) return false;
    column[row] = value;
  }
  return true;
}

function fillFloats(column: Float64Array, values: readonly unknown[]): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value !== 'number') return false;
    // NaN has many bit patterns, and equal batches must have equal checksums.
    column[row] = value === value ? value : NaN;
  }
  return true;
}

/** Like the general codec, it looks for named properties only on a short array. A hole fails later, as undefined. */
function isBareArray(value: unknown[]): boolean {
  if (Object.getPrototypeOf(value) !== Array.prototype) return false;
  return value.length > WIDEST_TUPLE || Object.keys(value).length === value.length;
}

function isBareRecord(value: object): boolean {
  if (Object.getPrototypeOf(value) !== Object.prototype || Object.getOwnPropertySymbols(value).length > 0) return false;
  return Object.getOwnPropertyNames(value).length === Object.keys(value).length;
}

function membersAt(tuples: unknown[][], position: number): unknown[] {
  const members = new Array<unknown>(tuples.length);
  for (let row = 0; row < tuples.length; row++) members[row] = tuples[row][position];
  return members;
}

/** Copies a record's values into `fields`, if it has just these names, in this order. */
function spreadRecord(value: object, names: string[], fields: unknown[][], row: number): boolean {
  let field = 0;
  for (const name in value) {
    if (name !== names[field]) return false;
    fields[field++][row] = (value as Record<string, unknown>)[name];
  }
  return field === names.length;
}
