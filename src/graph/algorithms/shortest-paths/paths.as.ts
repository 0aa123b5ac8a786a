import { cellOf, intAt, intCell, prefetch, setInt } from '../arrays.as';
import { HEAD_EDGES } from '../edges.as';

/**
 * Relaxes the edges of `count` vertices, lists each target as often as its distance falls, and returns the length of
 * that list. Weights lie `weightBytes` apart, so with 0 all edges have the first. `heads` and `offers` are scratch.
 */
export function relaxEdges(
  offsets: usize,
  targets: usize,
  weights: usize,
  weightBytes: usize,
  distance: usize,
  vertices: usize,
  count: i32,
  heads: usize,
  offers: usize,
  fallen: usize,
): i32 {
  let listed = 0;
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    const first = intAt(offsets, vertex);
    const reached = v128.load64_splat(cellOf(distance, vertex));
    const weight = weights + weightBytes * first;
    v128.store(intCell(heads, listed), v128.load(intCell(targets, first)));
    v128.store(cellOf(offers, listed), f64x2.add(reached, v128.load(weight)));
    v128.store(cellOf(offers, listed), f64x2.add(reached, v128.load(weight, 16)), 16);
    const degree = intAt(offsets, vertex + 1) - first;
    listed += select(degree, HEAD_EDGES, degree < HEAD_EDGES);
  }

  prefetch(distance, 3, heads, listed);
  let found = 0;
  for (let head = 0; head < listed; head++) {
    // Distances order as their bits do, and integers are chosen without a branch.
    const target = intAt(heads, head);
    const offer = load<i64>(cellOf(offers, head));
    const standing = load<i64>(cellOf(distance, target));
    store<i64>(cellOf(distance, target), select(offer, standing, offer < standing));
    setInt(fallen, found, target);
    found += <i32>(offer < standing);
  }

  // Few edges of a long list lower anything, so here a branch is cheaper.
  for (let index = 0; index < count; index++) {
    const vertex = intAt(vertices, index);
    const reached = load<f64>(cellOf(distance, vertex));
    for (let edge = intAt(offsets, vertex) + HEAD_EDGES, end = intAt(offsets, vertex + 1); edge < end; edge++) {
      const target = intAt(targets, edge);
      const offer = reached + load<f64>(weights + weightBytes * edge);
      if (offer >= load<f64>(cellOf(distance, target))) continue;
      store<f64>(cellOf(distance, target), offer);
      setInt(fallen, found++, target);
    }
  }
  return found;
}
