import { decode, encode, type EncodeOptions } from './codec.js';
import type { Frame } from './frame.js';
import type { DecodeOptions } from './revive.js';

/** Encodes a batch of records, as stored in blocks and checkpoints and as sent to the driver. */
export function encodeBatch(records: readonly unknown[], options?: EncodeOptions): Frame {
  return encode(records, options);
}

export function decodeBatch<T>(frame: Frame, options?: DecodeOptions): T[] {
  return decode(frame, options);
}
