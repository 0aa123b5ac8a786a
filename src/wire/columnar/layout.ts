// The layout of a columnar batch. It is a row of little-endian sections, each padded with zeros to eight bytes:
// the words [COLUMNAR_MARK, COLUMNAR_VERSION], the words [number of records, 0], and then the records as one column.
// A column is the words [kind, detail] and then what its kind says. Its length is known from what came before.

/** MessagePack never uses this byte, so it tells a columnar batch from any other. */
export const COLUMNAR_MARK = 0xc1;
export const COLUMNAR_VERSION = 1;

export const KIND = {
  /** The values. */
  int32: 1,
  float64: 2,
  /** A byte for each value. */
  boolean: 3,
  /** The length of each string, then all their characters, of which there are `detail`. */
  latin1: 4,
  utf16: 5,
  /** Arrays of `detail` members: a column for each position. */
  tuple: 6,
  /** Arrays of any lengths: the lengths, then a column of all their `detail` members. */
  list: 7,
  /** Plain objects with the same `detail` fields: a column of the names, then a column for each field. */
  record: 8,
} as const;

export function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}
