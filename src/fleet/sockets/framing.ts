import { Packr } from 'msgpackr/pack';
import { copyBytes, SHARE_FROM_BYTES, sharedArray } from '../../wire/shared-memory.js';

/** The longest WebSocket message. Larger things go in slices. */
export const SLICE_BYTES = 1 << 20;

/** A transmission is either one whole message, or a list of sizes followed by that many bytes in slices. */
const WHOLE = 0;
const SLICED = 1;

const packr = new Packr({ useRecords: false });

/** A tree of arrays and records with its large byte strings moved to `parts`. Only the way to those is copied. */
function withoutLargeParts(value: object, parts: Uint8Array[]): object {
  if (value instanceof Uint8Array) return value.length < SHARE_FROM_BYTES ? value : { $part: parts.push(value) };
  let result = value as Record<string, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const item = result[key];
    const replacement = typeof item === 'object' && item !== null ? withoutLargeParts(item, parts) : item;
    if (Object.is(replacement, item)) continue;
    if (result === value) result = Array.isArray(value) ? ([...value] as never) : { ...value };
    result[key] = replacement;
  }
  return result;
}

/** The inverse, in place. A small byte string is a view of the socket's buffer until it is copied here. */
function withLargeParts(value: object, parts: Uint8Array[]): object {
  if (value instanceof Uint8Array) return copyBytes(value);
  if ('$part' in value) return parts[value.$part as number];
  const holder = value as Record<string, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const item = holder[key];
    if (typeof item === 'object' && item !== null) holder[key] = withLargeParts(item, parts);
  }
  return value;
}

/** Turns protocol messages into WebSocket messages. Large byte strings are not copied. */
export function toSlices(messages: unknown[]): Uint8Array[] {
  const parts: Uint8Array[] = [];
  const head = packr.pack(withoutLargeParts(messages, parts));
  if (parts.length === 0 && head.length < SLICE_BYTES) return [Buffer.concat([Uint8Array.of(WHOLE), head])];

  parts.unshift(Buffer.from(head));
  const slices: Uint8Array[] = [Buffer.concat([Uint8Array.of(SLICED), packr.pack(parts.map(part => part.length))])];
  for (const part of parts) {
    for (let start = 0; start < part.length; start += SLICE_BYTES)
      slices.push(part.subarray(start, start + SLICE_BYTES));
  }
  return slices;
}

/** Puts slices together again, straight into memory that the executor's threads can share. */
export class Reassembler {
  private sizes: number[] = [];
  private parts: Uint8Array[] = [];
  private filled = 0;

  /** The messages that this slice completes. Throws on a malformed one. */
  add(slice: Buffer): unknown[] {
    if (this.sizes.length === 0) {
      if (slice[0] === WHOLE) return unpack([slice.subarray(1)]);
      if (slice[0] !== SLICED) throw new Error('unknown kind of frame');
      this.sizes = packr.unpack(slice.subarray(1)) as number[];
      return [];
    }
    if (this.filled === 0) this.parts.push(sharedArray<Uint8Array>(Uint8Array, this.sizes[this.parts.length]));
    const part = this.parts[this.parts.length - 1];
    part.set(slice, this.filled);
    this.filled = (this.filled + slice.length) % part.length;
    if (this.filled > 0 || this.parts.length < this.sizes.length) return [];
    this.sizes = [];
    return unpack(this.parts.splice(0));
  }
}

function unpack(parts: Uint8Array[]): unknown[] {
  const head = Buffer.from(parts[0].buffer, parts[0].byteOffset, parts[0].length);
  return withLargeParts(packr.unpack(head) as object, parts) as unknown[];
}
