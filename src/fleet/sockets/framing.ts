import { Packr } from 'msgpackr/pack';
import { copyBytes, SHARE_FROM_BYTES, sharedArray } from '../../wire/shared-memory.js';

/** The longest WebSocket message. Larger things go in slices. */
export const SLICE_BYTES = 1 << 20;

/** A transmission is either one whole message, or a list of sizes followed by that many bytes in slices. */
const WHOLE = 0;
const SLICED = 1;

const packr = new Packr({ useRecords: false });

/** Rebuilds a tree of arrays and records, with `replace` deciding the fate of each object first. */
function rewrite(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const replacement = replace(value);
  if (replacement !== undefined) return replacement;
  if (Array.isArray(value)) return value.map(item => rewrite(item, replace));
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) if (item !== undefined) copy[key] = rewrite(item, replace);
  return copy;
}

/** Turns protocol messages into WebSocket messages. Large byte strings are not copied. */
export function toSlices(messages: unknown[]): Uint8Array[] {
  const parts: Uint8Array[] = [];
  const head = packr.pack(
    rewrite(messages, object => {
      if (!(object instanceof Uint8Array)) return undefined;
      return object.length < SHARE_FROM_BYTES ? object : { $part: parts.push(object) };
    }),
  );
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
  return rewrite(packr.unpack(head), object => {
    if (object instanceof Uint8Array) return copyBytes(object);
    return '$part' in object ? parts[object.$part as number] : undefined;
  }) as unknown[];
}
