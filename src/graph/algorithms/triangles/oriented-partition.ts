import type { Run } from './ranking.js';

/**
 * All that a partition needs to find the triangles whose lowest corner it owns. It has a row for each of its vertices
 * and for each of their higher neighbours, in order of rank.
 */
export interface OrientedPartition {
  /**
   * The distinct higher neighbours of row `r` are the rows in `entries` from `offsets[r]` to `offsets[r + 1]`. If the
   * ways are kept, an entry is four times the row, plus 1 if an edge runs up to it and 2 if one runs down from it.
   */
  offsets: Int32Array;
  entries: Int32Array;
  /** The rows of the owned vertices, as runs and one by one. */
  runs: Run[];
  rowOfVertex: Int32Array;
  /** By partition: the rows of its vertices here, and the owned vertices that have a row there, in the same order. */
  borrowedRows: Int32Array[];
  lentVertices: Int32Array[];
}
