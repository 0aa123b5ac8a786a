// Both find the triangles whose lowest corner is in one of the `runs` of ranks, and count them at each corner.
// The credits are by rank, and in the memory of the lists.
import { inCalls } from '../graph-kernel.js';
import type { Run } from './ranking.js';
import type { UpwardLists } from './upward-lists.js';

const CORNERS_PER_CALL = 256;

function blankCredits(lists: UpwardLists): Float64Array {
  const { kernel, vertices } = lists;
  lists.columns.marks.fill(0);
  return kernel.floats(kernel.allocateZeros(8 * vertices), vertices);
}

export function countTriangles(lists: UpwardLists, runs: Run[]): Float64Array {
  const closed = blankCredits(lists);
  const { start, end, entries, marks } = lists.at;
  const visit = (first: number, stop: number): void =>
    lists.kernel.exports.countTriangles(start, end, entries, marks, closed.byteOffset, first, stop);
  for (const run of runs) inCalls(run.first, run.end, visit, CORNERS_PER_CALL);
  return closed;
}

/** Credits each corner with the directed edges between the other two. The lists must have kept their ways. */
export function countLinks(lists: UpwardLists, runs: Run[]): Float64Array {
  const closed = blankCredits(lists);
  const { start, end, entries, marks } = lists.columns;
  const linksOf = (entry: number): number => ((entries[entry] & 3) === 3 ? 2 : 1);
  const visit = (low: number): void => {
    for (let entry = start[low]; entry < end[low]; entry++) marks[entries[entry] >> 2] = linksOf(entry);
    for (let entry = start[low]; entry < end[low]; entry++) {
      const middle = entries[entry] >> 2;
      for (let onward = start[middle]; onward < end[middle]; onward++) {
        const high = entries[onward] >> 2;
        if (marks[high] === 0) continue;
        closed[low] += linksOf(onward);
        closed[middle] += marks[high];
        closed[high] += marks[middle];
      }
    }
    for (let entry = start[low]; entry < end[low]; entry++) marks[entries[entry] >> 2] = 0;
  };
  for (const run of runs) for (let low = run.first; low < run.end; low++) visit(low);
  return closed;
}
