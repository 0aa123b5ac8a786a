// Both ways to expand a level give `next` as the depth to the same vertices. They add those to the list `reached`,
// which has `found` entries, and return its new length.
import { intAt, intCell, prefetch, setInt } from '../arrays.as';
import { HEAD_EDGES } from '../edges.as';

/** Follows the edges of `count` vertices of the frontier. `heads` is scratch. */
export function expandTopDown(
  offsets: usize,
  targets: usize,
  frontier: usize,
  count: i32,
  heads: usize,
  depth: usize,
  next: i32,
  reached: usize,
  found: i32,
): i32 {
  let listed = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(frontier, index);
    const first = intAt(offsets, vertex);
    v128.store(intCell(heads, listed), v128.load(intCell(targets, first)));
    const degree = intAt(offsets, vertex + 1) - first;
    listed += select(degree, HEAD_EDGES, degree < HEAD_EDGES);
  }

  prefetch(depth, 2, heads, listed);
  for (let head = 0; head < listed; head++) {
    const target = intAt(heads, head);
    const standing = intAt(depth, target);
    setInt(depth, target, select(next, standing, next < standing));
    setInt(reached, found, target);
    found += <i32>(next < standing);
  }

  for (let index = 0; index < count; index++) {
    const vertex = intAt(frontier, index);
    for (let edge = intAt(offsets, vertex) + HEAD_EDGES, end = intAt(offsets, vertex + 1); edge < end; edge++) {
      const target = intAt(targets, edge);
      if (intAt(depth, target) <= next) continue;
      setInt(depth, target, next);
      setInt(reached, found++, target);
    }
  }
  return found;
}

/**
 * Copies the source of each vertex's first edge in, or -1. Most vertices need no other, and side by side these are
 * read much faster than from their lists.
 */
export function copyFirstSources(inOffsets: usize, sources: usize, firstSources: usize, first: i32, end: i32): void {
  for (let vertex = first; vertex < end; vertex++) {
    const edge = intAt(inOffsets, vertex);
    setInt(firstSources, vertex, select(intAt(sources, edge), -1, edge < intAt(inOffsets, vertex + 1)));
  }
}

/** Lets each deeper vertex from `first` to `end` look for one edge from the frontier. `waiting` and `hits` are scratch. */
export function expandBottomUp(
  inOffsets: usize,
  sources: usize,
  firstSources: usize,
  isInFrontier: usize,
  first: i32,
  end: i32,
  waiting: usize,
  hits: usize,
  depth: usize,
  next: i32,
  reached: usize,
  found: i32,
): i32 {
  let count = 0;
  for (let vertex = first; vertex < end; vertex++) {
    setInt(waiting, count, vertex);
    count += (<i32>(intAt(depth, vertex) > next)) & (<i32>(intAt(firstSources, vertex) >= 0));
  }
  // All try their first edge, those that are left their second, and so on, which needs no branch.
  const before = found;
  for (let tried = 0; count > 0; tried++) {
    for (let index = 0; index < count; index++) {
      const vertex = intAt(waiting, index);
      const source = tried === 0 ? intAt(firstSources, vertex) : intAt(sources, intAt(inOffsets, vertex) + tried);
      store<u8>(hits + index, load<u8>(isInFrontier + source));
    }
    let left = 0;
    for (let index = 0; index < count; index++) {
      const vertex = intAt(waiting, index);
      const isReached = <i32>load<u8>(hits + index);
      const hasMore = intAt(inOffsets, vertex) + tried + 1 < intAt(inOffsets, vertex + 1);
      setInt(reached, found, vertex);
      found += isReached;
      setInt(waiting, left, vertex);
      left += (isReached ^ 1) & (<i32>hasMore);
    }
    count = left;
  }
  for (let index = before; index < found; index++) setInt(depth, intAt(reached, index), next);
  return found;
}
