import { decode, encode, type EncodeOptions } from './codec.js';
import { readColumns } from './columnar/read-columns.js';
import { COLUMNAR_MARK } from './columnar/layout.js';
import { writeColumns } from './columnar/write-columns.js';
import type { Frame } from './frame.js';
import type { DecodeOptions } from './revive.js';

/** Fewer records than this do not repay the description of their columns. */
const FEWEST_FOR_COLUMNS = 16;

/**
 * Encodes a batch of records, as stored in blocks and checkpoints and as sent to the driver. Records of one shape
 * are written as columns, and any others by the general codec. Both are exact.
 */
export function encodeBatch(records: readonly unknown[], options?: EncodeOptions): Frame {
  const columns = records.length >= FEWEST_FOR_COLUMNS ? writeColumns(records) : undefined;
  return columns ? [columns] : encode(records, options);
}

export function decodeBatch<T>(frame: Frame, options?: DecodeOptions): T[] {
  return frame[0][0] === COLUMNAR_MARK ? (readColumns(frame[0]) as T[]) : decode(frame, options);
}
