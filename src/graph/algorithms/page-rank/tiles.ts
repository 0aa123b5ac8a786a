// Cuts a partition's adjacency matrix into tiles. A tile reads ranks in order, and the sums that it adds to stay in the
// processor's cache. Every target still meets its edges in their order, so no sum changes.
import type { Adjacency } from '../../storage/fragment.js';
import { inCalls, type GraphKernel } from '../graph-kernel.js';

/** Both ends of an edge within a tile fit into one 32-bit word. */
const TARGET_BITS = 14;
const TILE_TARGETS = 1 << TARGET_BITS;
const TILE_SOURCES = 1 << (32 - TARGET_BITS);
/** The edges pass through the kernel's memory this many at a time. */
const WINDOW = 1 << 13;

/** The edges from `first` to `end` run from the block that begins at `source` to the one that begins at `target`. */
export interface Tile {
  source: number;
  target: number;
  first: number;
  end: number;
}

/** Writes the edges to the address `at.edges`, tile by tile. Lists the tiles that have any, in that order. */
export function tileEdges(
  kernel: GraphKernel,
  at: { offsets: number; edges: number },
  { offsets, targets }: Adjacency,
): Tile[] {
  const { countByBlock, placeByBlock } = kernel.exports;
  const count = offsets.length - 1;
  const blocks = Math.ceil(count / TILE_TARGETS);
  const [cursorsAt, windowAt] = [kernel.allocate(4 * blocks), kernel.allocate(4 * WINDOW)];
  const [cursors, window] = [kernel.integers(cursorsAt, blocks), kernel.integers(windowAt, WINDOW)];
  const tiles: Tile[] = [];

  for (let source = 0; source < count; source += TILE_SOURCES) {
    const inWindows = (visit: (first: number, end: number) => void): void => {
      const load = (first: number, end: number): void => {
        window.set(targets.subarray(first, end));
        visit(first, end);
      };
      inCalls(offsets[source], offsets[Math.min(count, source + TILE_SOURCES)], load, WINDOW);
    };
    cursors.fill(0);
    inWindows((first, end) => countByBlock(cursorsAt, windowAt, first, end));
    for (let block = 0, first = offsets[source]; block < blocks; block++) {
      const end = first + cursors[block];
      if (end > first) tiles.push({ source, target: block * TILE_TARGETS, first, end });
      cursors[block] = first;
      first = end;
    }
    let next = source;
    inWindows((first, end) => (next = placeByBlock(cursorsAt, at.edges, at.offsets, windowAt, next, first, end)));
  }
  return tiles;
}
