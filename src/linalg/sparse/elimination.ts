import { CsrBuilder } from '../../arrays/csr.js';
import { minimumDegreeOrder } from './minimum-degree.js';
import { NeighbourLists } from './neighbour-lists.js';
import type { SparsePattern } from './sparse-matrix.js';

export const NO_PARENT = -1;

/** The pattern of a triangular factor: for each step, the original columns of its entries in order of elimination. */
export interface FactorPattern {
  start: Int32Array;
  columnOf: Int32Array;
}

/** All that can be known of LU factors from the pattern alone, if the pivots stay on the diagonal. */
export interface Elimination {
  order: Int32Array;
  stepOf: Int32Array;
  /** The elimination tree, by step. The factors of a step depend only on its descendants. */
  parent: Int32Array;
  lower: FactorPattern;
  upper: FactorPattern;
}

/** Orders a pattern and finds its fill, in time that follows the size of the factors. */
export function planElimination(pattern: SparsePattern): Elimination {
  const size = pattern.rows;
  const order = minimumDegreeOrder(pattern);
  const stepOf = new Int32Array(size);
  for (let step = 0; step < size; step++) stepOf[order[step]] = step;

  // The lower row of a step is what the tree's paths from its earlier neighbours pass on their way up to it.
  const { pool, start, end } = new NeighbourLists(pattern);
  const parent = new Int32Array(size).fill(NO_PARENT);
  const visitedBy = new Int32Array(size).fill(-1);
  const lowerStart = new Int32Array(size + 1);
  const passed: number[] = [];
  for (let step = 0; step < size; step++) {
    for (let slot = start[order[step]]; slot < end[order[step]]; slot++) {
      for (let earlier = stepOf[pool[slot]]; earlier < step && visitedBy[earlier] !== step; earlier = parent[earlier]) {
        visitedBy[earlier] = step;
        passed.push(order[earlier]);
        if (parent[earlier] === NO_PARENT) parent[earlier] = step;
      }
    }
    lowerStart[step + 1] = passed.length;
  }
  const upper = mirrored({ start: lowerStart, columnOf: new Int32Array(passed) }, order, stepOf);
  return { order, stepOf, parent, lower: mirrored(upper, order, stepOf), upper };
}

/** The transposed pattern. Its rows come out in order of elimination. */
function mirrored({ start, columnOf }: FactorPattern, order: Int32Array, stepOf: Int32Array): FactorPattern {
  const csr = new CsrBuilder(order.length);
  for (let slot = 0; slot < columnOf.length; slot++) csr.count(stepOf[columnOf[slot]]);
  const mirror = { start: csr.offsets, columnOf: new Int32Array(csr.allocate()) };
  for (let step = 0; step < order.length; step++) {
    for (let slot = start[step]; slot < start[step + 1]; slot++) {
      mirror.columnOf[csr.place(stepOf[columnOf[slot]])] = order[step];
    }
  }
  return mirror;
}
