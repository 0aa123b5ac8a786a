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

function unite(parent: usize, root: i32, vertex: i32): i32 {
  const other = inline.always(findRoot(parent, vertex));
  setInt(parent, max(root, other), min(root, other));
  return min(root, other);
}

function touchesGiant(isInGiant: usize, source: i32, targets: usize, first: i32, end: i32): bool {
  if (load<bool>(isInGiant + source)) return true;
  for (let edge = first; edge < end; edge++) if (load<bool>(isInGiant + intAt(targets, edge))) return true;
  return false;
}

/**
 * Unites the ends of the edges from `first` to `end`, whose targets are in `window`, under the lesser root.
 * Given the marks `isInGiant`, it only marks the ends of a vertex's edges if one of them is marked.
 * `source` is no later than the first edge's. Returns the source of the last.
 */
export function uniteEnds(
  parent: usize,
  isInGiant: usize,
  offsets: usize,
  window: usize,
  source: i32,
  first: i32,
  end: i32,
): i32 {
  const targets = window - ((<usize>first) << 2);
  for (let edge = first; edge < end; source++) {
    const stop = min(end, intAt(offsets, source + 1));
    if (isInGiant !== 0 && inline.always(touchesGiant(isInGiant, source, targets, edge, stop))) {
      store<bool>(isInGiant + source, true);
      for (; edge < stop; edge++) store<bool>(isInGiant + intAt(targets, edge), true);
      continue;
    }
    for (let root = inline.always(findRoot(parent, source)); edge < stop; edge++) {
      const target = intAt(targets, edge);
      if (intAt(parent, target) !== root) root = inline.always(unite(parent, root, target));
    }
  }
  return source - 1;
}

/** Unites the marked vertices from `first` to `end` with `member`. */
export function uniteMarked(parent: usize, marks: usize, member: i32, first: i32, end: i32): void {
  let root = findRoot(parent, member);
  for (let vertex = first; vertex < end; vertex++) {
    if (load<bool>(marks + vertex)) root = inline.always(unite(parent, root, vertex));
  }
}

/** A parent comes before its child, so one pass in order reaches the roots. */
export function pointAtRoots(parent: usize, count: i32): void {
  for (let vertex = 0; vertex < count; vertex++) setInt(parent, vertex, intAt(parent, intAt(parent, vertex)));
}
