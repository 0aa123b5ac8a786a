import { intAt, setInt } from '../arrays.as';

/** Halves the path as it goes. */
function findRoot(parent: usize, vertex: i32): i32 {
  for (let above = intAt(parent, vertex); above !== vertex; above = intAt(parent, vertex)) {
    const grandparent = intAt(parent, above);
    setInt(parent, vertex, grandparent);
    vertex = grandparent;
  }
  return vertex;
}

export function makeSingletons(parent: usize, count: i32): void {
  for (let vertex = 0; vertex < count; vertex++) setInt(parent, vertex, vertex);
}

/**
 * Unites the ends of the edges from `first` to `end`, whose targets are in `window`, under the lesser root.
 * `source` is no later than the first edge's. Returns the source of the last.
 */
export function uniteEnds(parent: usize, offsets: usize, window: usize, source: i32, first: i32, end: i32): i32 {
  for (let edge = first; edge < end; source++) {
    let root = inline.always(findRoot(parent, source));
    for (const stop = min(end, intAt(offsets, source + 1)); edge < stop; edge++) {
      const target = intAt(window, edge - first);
      if (intAt(parent, target) === root) continue;
      const other = inline.always(findRoot(parent, target));
      setInt(parent, max(root, other), min(root, other));
      root = min(root, other);
    }
  }
  return source - 1;
}

/** A parent comes before its child, so one pass in order reaches the roots. */
export function pointAtRoots(parent: usize, count: i32): void {
  for (let vertex = 0; vertex < count; vertex++) setInt(parent, vertex, intAt(parent, intAt(parent, vertex)));
}
