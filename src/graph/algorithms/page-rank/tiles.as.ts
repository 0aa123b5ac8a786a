// The targets of the edges from `first` to `end` are in `window`. A tile is 2 ** 16 sources by as many targets.
import { intAt, setInt } from '../arrays.as';

/** Counts each edge under its target's block. */
export function countByBlock(counts: usize, window: usize, first: i32, end: i32): void {
  for (let edge = first; edge < end; edge++) {
    const block = intAt(window, edge - first) >> 16;
    setInt(counts, block, intAt(counts, block) + 1);
  }
}

/**
 * Writes each edge at the cursor of its target's block, as the low halves of its source and its target.
 * `source` is no later than the first edge's. Returns the source of the last.
 */
export function placeByBlock(
  cursors: usize,
  edges: usize,
  offsets: usize,
  window: usize,
  source: i32,
  first: i32,
  end: i32,
): i32 {
  for (let edge = first; edge < end; source++) {
    for (const stop = min(end, intAt(offsets, source + 1)); edge < stop; edge++) {
      const target = intAt(window, edge - first);
      const entry = intAt(cursors, target >> 16);
      setInt(cursors, target >> 16, entry + 1);
      setInt(edges, entry, (source << 16) | (target & 0xffff));
    }
  }
  return source - 1;
}
