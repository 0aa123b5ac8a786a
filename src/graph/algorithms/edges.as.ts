import { intAt, setInt } from './arrays.as';

/**
 * A loop over the few edges of one vertex ends on a missed branch, and so waits for memory alone. The searches copy
 * this many edges of every vertex into one list, without a branch, and then loop over that.
 */
export const HEAD_EDGES = 4;

/** The number of edges that the listed vertices have. */
export function countEdges(offsets: usize, vertices: usize, count: i32): i32 {
  let edges = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    edges += intAt(offsets, vertex + 1) - intAt(offsets, vertex);
  }
  return edges;
}

export function countTargets(counts: usize, targets: usize, first: i32, end: i32): void {
  for (let edge = first; edge < end; edge++) {
    const target = intAt(targets, edge);
    setInt(counts, target, intAt(counts, target) + 1);
  }
}

/** Writes the vertices from `first` to `end` into the lists of their targets, whose `cursors` move on. */
export function placeSources(
  cursors: usize,
  sources: usize,
  offsets: usize,
  targets: usize,
  first: i32,
  end: i32,
): void {
  for (let source = first; source < end; source++) {
    for (let edge = intAt(offsets, source), last = intAt(offsets, source + 1); edge < last; edge++) {
      const target = intAt(targets, edge);
      const entry = intAt(cursors, target);
      setInt(cursors, target, entry + 1);
      setInt(sources, entry, source);
    }
  }
}
