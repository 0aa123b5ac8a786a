// The targets of the edges from `first` to `end` are in `window`.
import { intAt, setInt } from '../arrays.as';

/** An edge is one word, with the low bits of its target below those of its source. The same as in tiles.ts. */
export const TARGET_BITS = 14;
export const TARGET_MASK = (1 << TARGET_BITS) - 1;

/** Counts each edge under its target's block. */
export function countByBlock(counts: usize, window: usize, first: i32, end: i32): void {
  for (let edge = first; edge < end; edge++) {
    const block = intAt(window, edge - first) >> TARGET_BITS;
    setInt(counts, block, intAt(counts, block) + 1);
  }
}

/**
 * Writes each edge at the cursor of its target's block.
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
      const entry = intAt(cursors, target >> TARGET_BITS);
      setInt(cursors, target >> TARGET_BITS, entry + 1);
      setInt(edges, entry, (source << TARGET_BITS) | (target & TARGET_MASK));
    }
  }
  return source - 1;
}
