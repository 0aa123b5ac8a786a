// Finds the triangles whose lowest corner lies from `first` to `stop`, and credits all three corners in `closed`.
// `marks` has a cell for every vertex, and is all 0 before and after.
import type { UpwardLists } from './upward-lists.js';

export function countTriangles(
  lists: UpwardLists,
  first: number,
  stop: number,
  marks: Int32Array,
  closed: Float64Array,
): void {
  const { start, end, higher } = lists;
  for (let low = first; low < stop; low++) {
    const [from, to] = [start[low], end[low]];
    if (to - from < 2) continue;
    for (let entry = from; entry < to; entry++) marks[higher[entry]] = 1;
    let total = 0;
    for (let entry = from; entry < to; entry++) {
      const middle = higher[entry];
      let found = 0;
      for (let onward = start[middle], last = end[middle]; onward < last; onward++) {
        // A mark counts the triangles of its vertex from 1. Its sign stands in for a branch, which would often miss.
        const high = higher[onward];
        const hit = (0 - marks[high]) >>> 31;
        marks[high] += hit;
        found += hit;
      }
      closed[middle] += found;
      total += found;
    }
    closed[low] += total;
    for (let entry = from; entry < to; entry++) {
      closed[higher[entry]] += marks[higher[entry]] - 1;
      marks[higher[entry]] = 0;
    }
  }
}

/** Credits each corner with the directed edges between the other two. */
export function countLinks(
  lists: UpwardLists,
  first: number,
  stop: number,
  marks: Int32Array,
  closed: Float64Array,
): void {
  const { start, end, higher, ways } = lists;
  const linksOf = (entry: number): number => (ways[entry] === 3 ? 2 : 1);
  for (let low = first; low < stop; low++) {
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
  }
}
