import { PbfReader } from 'pbf';
import { messageOf } from '../../errors.js';

const LENGTH_PREFIXED = 2;

/** A Protocol Buffers message, whose fields are decoded when asked for. Whatever is malformed throws a RangeError. */
export class Message {
  /** By field number, where the value of each occurrence lies. */
  private readonly fields: { start: number; end: number }[][] = [];

  static of(bytes: Buffer): Message {
    return new Message(new PbfReader(bytes), 0, bytes.length);
  }

  private constructor(
    private readonly pbf: PbfReader,
    start: number,
    end: number,
  ) {
    this.scan(start, end, () => {
      const key = pbf.readVarint();
      const length = key % 8 === LENGTH_PREFIXED ? pbf.readVarint() : undefined;
      const start = pbf.pos;
      if (length === undefined) pbf.skip(key);
      else pbf.pos += length;
      (this.fields[key >>> 3] ??= []).push({ start, end: pbf.pos });
    });
  }

  /** The occurrences of a field of bytes or strings. */
  all(field: number): Buffer[] {
    return this.fields[field]?.map(({ start, end }) => this.pbf.buf.subarray(start, end) as Buffer) ?? [];
  }

  messages(field: number): Message[] {
    return this.fields[field]?.map(({ start, end }) => new Message(this.pbf, start, end)) ?? [];
  }

  /** A repeated `int32` or `int64`, packed or not. */
  integers(field: number, read = (): number => this.pbf.readVarint(true)): number[] {
    const values: number[] = [];
    for (const { start, end } of this.fields[field] ?? []) this.scan(start, end, () => values.push(read()));
    return values;
  }

  integer(field: number): number | undefined {
    return this.integers(field).at(-1);
  }

  /** A repeated `sint64` in which each value is the difference from the one before. */
  runningSums(field: number): number[] {
    let sum = 0;
    return this.integers(field, () => (sum += this.pbf.readSVarint()));
  }

  /** Calls `read` until the bytes are used up. pbf itself checks no bounds. */
  private scan(start: number, end: number, read: () => void): void {
    try {
      for (this.pbf.pos = start; this.pbf.pos < end;) read();
    } catch (thrown) {
      throw new RangeError(messageOf(thrown), { cause: thrown });
    }
    if (this.pbf.pos !== end) throw new RangeError('a field runs past its message');
  }
}
