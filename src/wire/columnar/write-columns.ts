import { copyBytes } from '../shared-memory.js';
import { COLUMNAR_MARK, COLUMNAR_VERSION, KIND, padded } from './layout.js';
import { isBareArray, membersOf } from './members.js';

/** These limits also turn away values that contain themselves. */
const DEEPEST = 8;
const MOST_MEMBERS = 1 << 22;
const MOST_CHARACTERS = 1 << 26;
const WIDE_CHARACTER = /[\u0100-\uffff]/;

/** Reused from batch to batch. One that outgrows it gets memory of its own. */
let scratch: ArrayBuffer | undefined;
const SCRATCH_BYTES = 2 << 20;

/** The records as columns, or undefined unless all have one shape that columns restore exactly. */
export function writeColumns(records: readonly unknown[]): Uint8Array | undefined {
  const writer = new ColumnWriter();
  writer.words(COLUMNAR_MARK, COLUMNAR_VERSION);
  writer.words(records.length, 0);
  return writer.column(records, 0) ? copyBytes(writer.written) : undefined;
}

/** Each method that takes values says whether they were of its kind. If not, what was written is useless. */
class ColumnWriter {
  private buffer = (scratch ??= new ArrayBuffer(SCRATCH_BYTES));
  private end = 0;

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
    if (depth === DEEPEST) return false;
    const members = membersOf(values);
    if (!members) return Array.isArray(first) && this.lists(values, depth);
    const { names, columns } = members;
    this.words(names ? KIND.record : KIND.tuple, columns.length);
    return (!names || this.strings(names)) && columns.every(column => this.column(column, depth + 1));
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

  /** A hole in a list fails further down, as undefined. */
  private lists(values: readonly unknown[], depth: number): boolean {
    let count = 0;
    for (const list of values) {
      if (!isBareArray(list)) return false;
      count += list.length;
    }
    if (count > MOST_MEMBERS) return false;
    this.words(KIND.list, count);
    const lengths = this.section(Int32Array, values.length);
    const members = new Array<unknown>(count);
    let next = 0;
    for (let row = 0; row < values.length; row++) {
      const list = values[row] as unknown[];
      lengths[row] = list.length;
      for (let index = 0; index < list.length; index++) members[next++] = list[index];
    }
    return this.column(members, depth + 1);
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
