import { CsrBuilder } from '../../arrays/csr.js';
import type { SparsePattern } from './sparse-matrix.js';

/** The neighbours of each index in the pattern plus its transpose, each once, with spare room behind them. */
export class NeighbourLists {
  readonly size: number;
  /** All lists, end to end. */
  pool: Int32Array;
  readonly start: Int32Array;
  readonly end: Int32Array;

  constructor({ rows, rowStart, columnOf }: SparsePattern) {
    const size = (this.size = rows);
    const csr = new CsrBuilder(size).countEach(columnOf).countLike(rowStart);
    const pool = (this.pool = new Int32Array(csr.allocate() + 2 * size));
    const start = (this.start = csr.offsets);
    const end = (this.end = csr.next);
    for (let row = 0; row < size; row++) {
      for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
        if (columnOf[slot] !== row) pool[end[columnOf[slot]]++] = row;
      }
    }
    const listedBy = new Int32Array(size).fill(-1);
    for (let row = 0; row < size; row++) {
      listedBy[row] = row;
      for (let slot = start[row]; slot < end[row]; slot++) listedBy[pool[slot]] = row;
      for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
        if (listedBy[columnOf[slot]] !== row) pool[end[row]++] = columnOf[slot];
      }
    }
  }
}
