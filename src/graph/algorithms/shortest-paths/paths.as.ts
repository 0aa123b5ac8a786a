import { cellOf, intAt, setInt } from '../arrays.as';

/**
 * Relaxes the edges of `count` vertices, lists each target as often as its distance falls, and returns the length of
 * that list. Without `weights`, each edge counts 1.
 */
export function relaxEdges(
  offsets: usize,
  targets: usize,
  weights: usize,
  distance: usize,
  vertices: usize,
  count: i32,
  fallen: usize,
): i32 {
  let found = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    const reached = load<f64>(cellOf(distance, vertex));
    for (let edge = intAt(offsets, vertex), end = intAt(offsets, vertex + 1); edge < end; edge++) {
      const target = intAt(targets, edge);
      // Distances order as their bits do. Integers are chosen without a branch, so many targets are fetched at once.
      const offer = reinterpret<i64>(reached + (weights === 0 ? 1 : load<f64>(cellOf(weights, edge))));
      const standing = load<i64>(cellOf(distance, target));
      store<i64>(cellOf(distance, target), select(offer, standing, offer < standing));
      setInt(fallen, found, target);
      found += <i32>(offer < standing);
    }
  }
  return found;
}
