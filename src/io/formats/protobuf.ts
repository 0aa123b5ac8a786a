const VARINT = 0;
const FIXED_64 = 1;
const LENGTH_PREFIXED = 2;
const FIXED_32 = 5;

/** A Protocol Buffers message, decoded one level deep. Whatever is malformed throws a RangeError. */
export class Message {
  /** By field number, the bytes of each occurrence. */
  private readonly fields: Buffer[][] = [];

  constructor(bytes: Buffer) {
    for (const cursor = new Varints(bytes); cursor.at < bytes.length;) {
      const key = cursor.unsigned();
      const type = key % 8;
      const length = type === LENGTH_PREFIXED ? cursor.unsigned() : type === FIXED_64 ? 8 : 4;
      const start = cursor.at;
      if (type === VARINT) cursor.unsigned();
      else if (type === LENGTH_PREFIXED || type === FIXED_64 || type === FIXED_32) cursor.at += length;
      else throw new RangeError(`wire type ${type}`);
      if (cursor.at > bytes.length || key >= 2 ** 32) throw new RangeError('a field runs past its message');
      (this.fields[key >>> 3] ??= []).push(bytes.subarray(start, cursor.at));
    }
  }

  /** The occurrences of a field of bytes, strings or messages. */
  all(field: number): Buffer[] {
    return this.fields[field] ?? [];
  }

  /** A single `int32` or `int64`. */
  integer(field: number): number | undefined {
    const bytes = this.all(field).at(-1);
    // A negative one takes all of ten bytes, as its two's complement.
    if (bytes?.length !== 10) return bytes && new Varints(bytes).unsigned();
    return Number(
      BigInt.asIntN(
        64,
        bytes.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 127), 0n),
      ),
    );
  }

  /** A repeated unsigned field, packed or not. */
  integers(field: number): number[] {
    const values: number[] = [];
    for (const bytes of this.all(field)) {
      for (const cursor = new Varints(bytes); cursor.at < bytes.length;) values.push(cursor.unsigned());
    }
    return values;
  }

  /** A repeated `sint64` field in which each value is the difference from the one before. */
  runningSums(field: number): number[] {
    let sum = 0;
    return this.integers(field).map(zigzag => (sum += zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2));
  }
}

class Varints {
  at = 0;

  constructor(private readonly bytes: Buffer) {}

  unsigned(): number {
    let value = 0;
    for (let scale = 1; this.at < this.bytes.length; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new RangeError('a number runs past its message');
  }
}
