// Compressed sparse rows (CSR): the entries of row `r` are those from `offsets[r]` up to `offsets[r + 1]`.
import { sharedArray } from '../wire/shared-memory.js';

/**
 * A counting sort by row, in two passes: count every entry, `allocate`, then `place` every entry. The entries of a
 * row keep the order in which they are placed. The caller owns the columns, so there may be any number of them.
 * @example
 * const csr = new CsrBuilder(vertexCount).countEach(sources);
 * const neighbours = new Int32Array(csr.allocate());
 * sources.forEach((source, edge) => (neighbours[csr.place(source)] = targets[edge]));
 */
export class CsrBuilder {
  /** Complete after `allocate`. */
  readonly offsets: Int32Array;
  /** The first free position of each row. */
  readonly next: Int32Array;

  /** With `shared`, the offsets are in memory that threads can share. */
  constructor(rows: number, { shared = false } = {}) {
    this.offsets = shared ? sharedArray(Int32Array, rows + 1) : new Int32Array(rows + 1);
    this.next = new Int32Array(rows);
  }

  count(row: number, entries = 1): void {
    this.offsets[row + 1] += entries;
  }

  /** Counts one entry in each of the listed rows. */
  countEach(rows: ArrayLike<number>): this {
    const { offsets } = this;
    for (let index = 0; index < rows.length; index++) offsets[rows[index] + 1]++;
    return this;
  }

  /** Counts as many entries in each row as another CSR has there. */
  countLike(other: Int32Array): this {
    const { offsets } = this;
    for (let row = 1; row < other.length; row++) offsets[row] += other[row] - other[row - 1];
    return this;
  }

  /** Ends the counting, and returns the number of entries. */
  allocate(): number {
    const { offsets, next } = this;
    for (let row = 0; row < next.length; row++) offsets[row + 1] += next[row] = offsets[row];
    return offsets[next.length];
  }

  /** The position of a row's next entry. */
  place(row: number): number {
    return this.next[row]++;
  }
}

/** The positions of `keys`, which are whole numbers below `bound`, by key and then by position. O(keys + bound). */
export function countingSort(keys: ArrayLike<number>, bound: number): { offsets: Int32Array; order: Int32Array } {
  const csr = new CsrBuilder(bound).countEach(keys);
  const order = new Int32Array(csr.allocate());
  for (let position = 0; position < keys.length; position++) order[csr.place(keys[position])] = position;
  return { offsets: csr.offsets, order };
}
