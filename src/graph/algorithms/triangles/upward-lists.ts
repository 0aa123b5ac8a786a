import { sharedArray } from '../../../wire/shared-memory.js';

/** For some vertices, by rank, the distinct neighbours of higher rank: the entries from `start[v]` to `end[v]`. */
export interface UpwardLists {
  start: Int32Array;
  end: Int32Array;
  higher: Int32Array;
  /** Bit 0 if an edge runs up to the entry, and bit 1 if one runs down from it. Empty if direction is ignored. */
  ways: Uint8Array;
}

/** Edges by the ranks of their source and target in turn. */
export type RankedEdges = Int32Array;

/** The lists of some vertices, one after the other. */
export interface ListBundle {
  lengths: Int32Array;
  higher: Int32Array;
  ways: Uint8Array;
}

/** Files each edge under its lower end, and merges parallel ones. */
export function listUpward(batches: RankedEdges[], vertices: number, keepsWays: boolean): UpwardLists {
  const start = new Int32Array(vertices + 1);
  for (const ends of batches) for (let at = 0; at < ends.length; at += 2) start[Math.min(ends[at], ends[at + 1]) + 1]++;
  for (let vertex = 0; vertex < vertices; vertex++) start[vertex + 1] += start[vertex];

  const end = start.slice();
  const higher = new Int32Array(start[vertices]);
  const ways = new Uint8Array(keepsWays ? higher.length : 0);
  for (const ends of batches) {
    for (let at = 0; at < ends.length; at += 2) {
      const entry = end[Math.min(ends[at], ends[at + 1])]++;
      higher[entry] = Math.max(ends[at], ends[at + 1]);
      if (keepsWays) ways[entry] = ends[at] < ends[at + 1] ? 1 : 2;
    }
  }
  return mergeParallel({ start, end, higher, ways }, vertices);
}

function mergeParallel({ start, end, higher, ways }: UpwardLists, vertices: number): UpwardLists {
  const lastEntry = new Int32Array(vertices).fill(-1);
  let kept = 0;
  for (let vertex = 0; vertex < vertices; vertex++) {
    const first = kept;
    for (let entry = start[vertex], stop = end[vertex]; entry < stop; entry++) {
      const neighbour = higher[entry];
      if (lastEntry[neighbour] < first) {
        if (ways.length > 0) ways[kept] = ways[entry];
        higher[kept] = neighbour;
        lastEntry[neighbour] = kept++;
      } else if (ways.length > 0) ways[lastEntry[neighbour]] |= ways[entry];
    }
    start[vertex] = first;
    end[vertex] = kept;
  }
  return { start, end, higher: higher.subarray(0, kept), ways: ways.subarray(0, kept) };
}

export function bundleLists(
  { start, end, higher, ways }: UpwardLists,
  vertices: Int32Array,
  keepsWays: boolean,
): ListBundle {
  const lengths = vertices.map(vertex => end[vertex] - start[vertex]);
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const bundle = {
    lengths,
    higher: sharedArray(Int32Array, total),
    ways: sharedArray(Uint8Array, keepsWays ? total : 0),
  };
  for (let index = 0, filled = 0; index < vertices.length; index++) {
    for (let entry = start[vertices[index]], stop = end[vertices[index]]; entry < stop; entry++, filled++) {
      bundle.higher[filled] = higher[entry];
      if (keepsWays) bundle.ways[filled] = ways[entry];
    }
  }
  return bundle;
}

/** The lists together with those of other partitions. `bundles[i]` has the lists of `vertices[i]`. */
export function withBundles(own: UpwardLists, vertices: Int32Array[], bundles: ListBundle[]): UpwardLists {
  const { start, end } = own;
  const pieces = [own, ...bundles];
  const higher = new Int32Array(pieces.reduce((sum, piece) => sum + piece.higher.length, 0));
  const ways = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.ways.length, 0));
  let filled = 0;
  pieces.forEach((piece, index) => {
    higher.set(piece.higher, filled);
    if (piece.ways.length > 0) ways.set(piece.ways, filled);
    if (index === 0) return void (filled = piece.higher.length);
    bundles[index - 1].lengths.forEach((length, position) => {
      start[vertices[index - 1][position]] = filled;
      end[vertices[index - 1][position]] = filled += length;
    });
  });
  return { start, end, higher, ways };
}
