// The inner loops of PageRank, components and triangles. An array is given by its address.

function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

function cellOf(floats: usize, index: i32): usize {
  return floats + ((<usize>index) << 3);
}

function addTo(cell: usize, addend: f64): void {
  store<f64>(cell, load<f64>(cell) + addend);
}

/** Turns each target into the address of its inflow, with the lowest bit set on the last edge of a vertex. */
export function linkEdges(offsets: usize, targets: usize, inflow: usize, first: i32, end: i32): void {
  for (let edge = intAt(offsets, first), last = intAt(offsets, end); edge < last; edge++) {
    setInt(targets, edge, <i32>cellOf(inflow, intAt(targets, edge)));
  }
  for (let vertex = first; vertex < end; vertex++) {
    const last = intAt(offsets, vertex + 1) - 1;
    if (last >= intAt(offsets, vertex)) setInt(targets, last, intAt(targets, last) | 1);
  }
}

export function addAt(totals: usize, vertices: usize, addends: usize, count: i32): void {
  for (let slot = 0; slot < count; slot++)
    addTo(cellOf(totals, intAt(vertices, slot)), load<f64>(cellOf(addends, slot)));
}

/**
 * Turns the inflow of some vertices into their ranks, clears it, and lists the share of each vertex that has edges.
 * Adds the change of the ranks, and then the rank of the dead ends, to the two numbers at `sums`.
 */
export function settleRanks(
  offsets: usize,
  rank: usize,
  inflow: usize,
  isLanding: usize,
  shares: usize,
  sums: usize,
  damping: f64,
  jump: f64,
  first: i32,
  end: i32,
): void {
  let change: f64 = 0;
  let stranded: f64 = 0;
  for (let vertex = first; vertex < end; vertex++) {
    const next = damping * load<f64>(cellOf(inflow, vertex)) + jump * <f64>(<i32>load<u8>(isLanding + vertex));
    store<f64>(cellOf(inflow, vertex), 0);
    change += abs(next - load<f64>(cellOf(rank, vertex)));
    store<f64>(cellOf(rank, vertex), next);

    const degree = intAt(offsets, vertex + 1) - intAt(offsets, vertex);
    stranded += next * <f64>(<i32>(degree === 0));
    store<f64>(shares, next / <f64>degree);
    shares += (<usize>(degree > 0)) << 3;
  }
  addTo(sums, change);
  addTo(sums + 8, stranded);
}

/** One loop over the linked edges of some vertices. A loop for each vertex would end on a missed branch every time. */
export function spreadShares(offsets: usize, links: usize, shares: usize, first: i32, end: i32): void {
  for (let edge = intAt(offsets, first), last = intAt(offsets, end); edge < last; edge++) {
    const link = <usize>intAt(links, edge);
    addTo(link & ~1, load<f64>(shares));
    shares += (link & 1) << 3;
  }
}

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

/**
 * Finds the triangles whose lowest corner lies from `first` to `stop`, and credits all three corners in `closed`.
 * The higher neighbours of `v` are the entries of `higher` from `start[v]` to `end[v]`. `marks` stays all 0.
 */
export function countTriangles(
  start: usize,
  end: usize,
  higher: usize,
  marks: usize,
  closed: usize,
  first: i32,
  stop: i32,
): void {
  for (let low = first; low < stop; low++) {
    const from = intAt(start, low);
    const to = intAt(end, low);
    if (to - from < 2) continue;
    for (let entry = from; entry < to; entry++) setInt(marks, intAt(higher, entry), 1);
    let total: f64 = 0;
    for (let entry = from; entry < to; entry++) {
      const middle = intAt(higher, entry);
      const last = higher + ((<usize>intAt(end, middle)) << 2);
      let found = 0;
      for (let onward = higher + ((<usize>intAt(start, middle)) << 2); onward < last; onward += 4) {
        // A mark counts the triangles of its vertex, from 1. There is no branch here, since it would often be missed.
        const high = load<i32>(onward);
        const mark = intAt(marks, high);
        const hit = <i32>(mark > 0);
        setInt(marks, high, mark + hit);
        found += hit;
      }
      if (found > 0) addTo(cellOf(closed, middle), <f64>found);
      total += <f64>found;
    }
    if (total > 0) addTo(cellOf(closed, low), total);
    for (let entry = from; entry < to; entry++) {
      const high = intAt(higher, entry);
      if (total > 0) addTo(cellOf(closed, high), <f64>(intAt(marks, high) - 1));
      setInt(marks, high, 0);
    }
  }
}
