import { addTo, cellOf, intAt, intCell, setInt } from '../arrays.as';

/** Counts an edge in the list of its lower end. If there are `entries`, it is written there with the way that it runs. */
function fileEdge(cursors: usize, entries: usize, from: i32, to: i32): void {
  const low = min(from, to);
  const entry = intAt(cursors, low);
  setInt(cursors, low, entry + 1);
  if (entries !== 0) setInt(entries, entry, (max(from, to) << 2) | (1 + <i32>(to < from)));
}

/** Files the edges of some vertices, but for loops and those whose lower end is a mirror. */
export function fileOwnEdges(
  cursors: usize,
  entries: usize,
  offsets: usize,
  targets: usize,
  rank: usize,
  owned: i32,
  first: i32,
  stop: i32,
): void {
  for (let source = first; source < stop; source++) {
    const from = intAt(rank, source);
    for (let edge = intAt(offsets, source), end = intAt(offsets, source + 1); edge < end; edge++) {
      const target = intAt(targets, edge);
      const to = intAt(rank, target);
      if (((<i32>(target >= owned)) & (<i32>(to < from))) | (<i32>(to === from))) continue;
      inline.always(fileEdge(cursors, entries, from, to));
    }
  }
}

/** `ends` has the ranks of each edge's source and target in turn. */
export function fileRankedEdges(cursors: usize, entries: usize, ends: usize, first: i32, stop: i32): void {
  for (let edge = first; edge < stop; edge++) {
    inline.always(fileEdge(cursors, entries, intAt(ends, 2 * edge), intAt(ends, 2 * edge + 1)));
  }
}

/**
 * Moves the lists of some vertices down to the entry `kept`, without repeats, and returns the entry after them.
 * `after` has, for each vertex, one more than the last entry that names it.
 */
export function mergeParallel(
  start: usize,
  end: usize,
  entries: usize,
  after: usize,
  keepsWays: bool,
  kept: i32,
  first: i32,
  stop: i32,
): i32 {
  for (let vertex = first; vertex < stop; vertex++) {
    const listStart = kept;
    for (let entry = intAt(start, vertex), last = intAt(start, vertex + 1); entry < last; entry++) {
      const filed = intAt(entries, entry);
      const earlier = intAt(after, filed >> 2) - 1;
      const isNew = earlier < listStart;
      setInt(entries, kept, keepsWays ? filed : filed >> 2);
      if (keepsWays && !isNew) setInt(entries, earlier, intAt(entries, earlier) | filed);
      kept += <i32>isNew;
      setInt(after, filed >> 2, select(kept, earlier + 1, isNew));
    }
    setInt(start, vertex, listStart);
    setInt(end, vertex, kept);
  }
  return kept;
}

/** The entries that one vector holds. */
const LANES = 4;

/** A list of up to four entries, with `filler` after them. */
function shortList(higher: usize, first: i32, length: i32, filler: i32): v128 {
  const isEntry = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(length));
  return v128.bitselect(v128.load(intCell(higher, first)), i32x4.splat(filler), isEntry);
}

/** False if a list is short, as in a road network, and shares no entry with the short lists of its entries. */
function mayCloseTriangle(offsets: usize, higher: usize, from: i32, to: i32): bool {
  if (to - from > LANES) return true;
  const own = inline.always(shortList(higher, from, to - from, -1));
  let matches = i32x4.splat(0);
  for (let entry = from; entry < to; entry++) {
    const first = intAt(offsets, intAt(higher, entry));
    const length = intAt(offsets, intAt(higher, entry) + 1) - first;
    if (length > LANES) return true;
    const other = inline.always(shortList(higher, first, length, -2));
    matches = v128.or(matches, i32x4.eq(own, other));
    matches = v128.or(matches, i32x4.eq(own, i32x4.shuffle(other, other, 1, 2, 3, 0)));
    matches = v128.or(matches, i32x4.eq(own, i32x4.shuffle(other, other, 2, 3, 0, 1)));
    matches = v128.or(matches, i32x4.eq(own, i32x4.shuffle(other, other, 3, 0, 1, 2)));
  }
  return v128.any_true(matches);
}

/**
 * Finds the triangles whose lowest corner lies from `first` to `stop`, and credits all three corners in `closed`.
 * The higher neighbours of `v` are the entries of `higher` from `offsets[v]` to `offsets[v + 1]`. `marks` stays
 * all 0, and `corners` is scratch.
 */
export function countTriangles(
  offsets: usize,
  higher: usize,
  marks: usize,
  closed: usize,
  corners: usize,
  first: i32,
  stop: i32,
): void {
  let count = 0;
  for (let low = first; low < stop; low++) {
    setInt(corners, count, low);
    count += <i32>(intAt(offsets, low + 1) - intAt(offsets, low) >= 2);
  }
  for (let corner = 0; corner < count; corner++) {
    const low = intAt(corners, corner);
    const from = intAt(offsets, low);
    const to = intAt(offsets, low + 1);
    if (!inline.always(mayCloseTriangle(offsets, higher, from, to))) continue;
    for (let entry = from; entry < to; entry++) setInt(marks, intAt(higher, entry), 1);
    let total: f64 = 0;
    for (let entry = from; entry < to; entry++) {
      const middle = intAt(higher, entry);
      const last = higher + ((<usize>intAt(offsets, middle + 1)) << 2);
      let found = 0;
      for (let onward = higher + ((<usize>intAt(offsets, middle)) << 2); onward < last; onward += 4) {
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
