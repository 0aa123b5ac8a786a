// The components of one partition's edges. In a dense graph nearly every edge lies within one giant component, which
// Sutton, Ben-Nun and Barak use in "Optimizing parallel graph connectivity computation via subgraph sampling" (2018).
// Here its vertices are only marked, in a byte that stays in the processor's cache, and are united at the end.
import type { Adjacency } from '../../storage/fragment.js';
import { graphKernel, inCalls } from '../graph-kernel.js';

/** The edges pass through the kernel's memory this many at a time. */
const WINDOW = 1 << 14;
/** With fewer edges per vertex, the marks spread too slowly to pay. */
const DENSE_DEGREE = 4;

/** The first vertex of each vertex's component. */
export function localComponents({ offsets, targets }: Adjacency): Int32Array {
  const count = offsets.length - 1;
  const kernel = graphKernel('connectedComponents', 9 * count + 4 * WINDOW);
  const { makeSingletons, uniteEnds, uniteMarked, pointAtRoots } = kernel.exports;
  const [parent, offsetsAt, windowAt] = [kernel.allocate(4 * count), kernel.load(offsets), kernel.allocate(4 * WINDOW)];
  const isDense = targets.length > DENSE_DEGREE * count;
  const isInGiant = isDense ? kernel.allocateZeros(count) : 0;
  const hub = isDense ? greatestDegree(offsets) : -1;
  if (isDense) {
    const marks = new Uint8Array(kernel.buffer, isInGiant, count);
    for (let edge = offsets[hub]; edge < offsets[hub + 1]; edge++) marks[targets[edge]] = 1;
  }

  makeSingletons(parent, count);
  const window = kernel.integers(windowAt, WINDOW);
  for (let first = 0, source = 0; first < targets.length; first += WINDOW) {
    const end = Math.min(targets.length, first + WINDOW);
    window.set(targets.subarray(first, end));
    source = uniteEnds(parent, isInGiant, offsetsAt, windowAt, source, first, end);
  }
  if (isDense) inCalls(0, count, (first, end) => uniteMarked(parent, isInGiant, hub, first, end));
  pointAtRoots(parent, count);

  const roots = kernel.integers(parent, count).slice();
  kernel.release();
  return roots;
}

/** The first vertex with the most edges. */
function greatestDegree(offsets: Int32Array): number {
  let hub = 0;
  for (let vertex = 1; vertex + 1 < offsets.length; vertex++) {
    if (offsets[vertex + 1] - offsets[vertex] > offsets[hub + 1] - offsets[hub]) hub = vertex;
  }
  return hub;
}
