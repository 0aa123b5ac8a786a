// Both functions find the triangles whose lowest corner is in one of the `runs` of ranks, and credit all three corners.
import { Kernel } from '../../../linalg/kernel.js';
import { requireRoom, type GraphKernel } from '../graph-kernel.js';
import type { Run } from './ranking.js';
import type { UpwardLists } from './upward-lists.js';

/** Few, since V8 swaps in optimised code only between calls. */
const CORNERS_A_CALL = 256;

export function countTriangles(lists: UpwardLists, runs: Run[], vertices: number): Float64Array {
  requireRoom('triangleCount', 4 * lists.higher.length + 20 * vertices);
  return Kernel.borrow('graph', (kernel: GraphKernel) => {
    const [start, end, higher] = [lists.start, lists.end, lists.higher].map(array => kernel.load(array));
    const [marks, closed] = [kernel.allocate(4 * vertices), kernel.allocate(8 * vertices)];
    new Uint8Array(kernel.buffer).fill(0, marks, kernel.top);
    for (const run of runs) {
      for (let first = run.first; first < run.end; first += CORNERS_A_CALL) {
        kernel.exports.countTriangles(
          start,
          end,
          higher,
          marks,
          closed,
          first,
          Math.min(run.end, first + CORNERS_A_CALL),
        );
      }
    }
    return kernel.floats(closed, vertices).slice();
  });
}

/** Credits each corner with the directed edges between the other two. */
export function countLinks({ start, end, higher, ways }: UpwardLists, runs: Run[], vertices: number): Float64Array {
  const closed = new Float64Array(vertices);
  const marks = new Uint8Array(vertices);
  const linksOf = (entry: number): number => (ways[entry] === 3 ? 2 : 1);
  const visit = (low: number): void => {
    for (let entry = start[low]; entry < end[low]; entry++) marks[higher[entry]] = linksOf(entry);
    for (let entry = start[low]; entry < end[low]; entry++) {
      const middle = higher[entry];
      for (let onward = start[middle]; onward < end[middle]; onward++) {
        const high = higher[onward];
        if (marks[high] === 0) continue;
        closed[low] += linksOf(onward);
        closed[middle] += marks[high];
        closed[high] += marks[middle];
      }
    }
    for (let entry = start[low]; entry < end[low]; entry++) marks[higher[entry]] = 0;
  };
  for (const run of runs) for (let low = run.first; low < run.end; low++) visit(low);
  return closed;
}
