import { sharedArray } from '../../../wire/shared-memory.js';
import type { Fragment } from '../../storage/fragment.js';
import { graphKernel, inCalls, type GraphKernel } from '../graph-kernel.js';
import type { OrientedPartition } from './oriented-partition.js';
import type { Run } from './ranking.js';

export type Structure = Pick<Fragment<unknown, unknown>, 'layout' | 'adjacency'>;

/** Edges by the ranks of their source and target in turn. */
export type RankedEdges = Int32Array;

/** The lists of some vertices, one after the other. */
export interface ListBundle {
  lengths: Int32Array;
  entries: Int32Array;
}

/** The list of the vertex of rank `v` is the entries from `start[v]` to `end[v]`. `marks` is scratch. */
export interface ListColumns<Column = Int32Array> {
  start: Column;
  end: Column;
  entries: Column;
  marks: Column;
}

/**
 * For each vertex of a partition, its distinct neighbours of higher rank, in WebAssembly memory. If the ways are kept,
 * an entry is four times the rank, plus 1 if an edge runs up to it and 2 if one runs down from it.
 */
export class UpwardLists {
  readonly kernel: GraphKernel;
  readonly at: ListColumns<number>;
  /** The number of entries in all lists. */
  private size: number;

  /**
   * @param rank of each local vertex
   * @param foreign the edges of other partitions whose lower end is here
   */
  constructor(
    { layout: { owned }, adjacency }: Structure,
    rank: Int32Array,
    foreign: RankedEdges[],
    readonly vertices: number,
    private readonly keepsWays: boolean,
  ) {
    const edges = foreign.reduce((count, ends) => count + ends.length / 2, adjacency.targets.length);
    const kernel = (this.kernel = graphKernel('triangleCount', 12 * edges + 20 * vertices));
    const { fileOwnEdges, fileRankedEdges, accumulate, mergeParallel } = kernel.exports;
    const [start, marks] = [kernel.allocateZeros(4 * (vertices + 2)), kernel.allocateZeros(4 * vertices)];
    const [end, entries] = [kernel.allocate(4 * vertices), kernel.allocate(4 * edges)];
    this.at = { start, end, entries, marks };

    const { top } = kernel;
    const [offsets, targets, ranks] = [adjacency.offsets, adjacency.targets, rank].map(array => kernel.load(array));
    const batches = foreign.map(ends => ({ ends: kernel.load(ends), count: ends.length / 2 }));
    const fileAll = (cursors: number, into: number): void => {
      inCalls(0, owned, (first, stop) => fileOwnEdges(cursors, into, offsets, targets, ranks, owned, first, stop));
      for (const { ends, count } of batches) {
        inCalls(0, count, (first, stop) => fileRankedEdges(cursors, into, ends, first, stop));
      }
    };
    // A counting sort. The counts stand two places on, so that filling leaves each list's start in its own place.
    fileAll(start + 8, 0);
    inCalls(0, vertices, (first, stop) => accumulate(start, first, stop));
    fileAll(start + 4, entries);
    kernel.top = top;

    let kept = 0;
    inCalls(0, vertices, (first, stop) => {
      kept = mergeParallel(start, end, entries, marks, keepsWays, kept, first, stop);
    });
    this.size = kept;
  }

  /** At first the marks are positive for the vertices that some list names. */
  get columns(): ListColumns {
    const { kernel, at, vertices } = this;
    const [start, end, marks] = [at.start, at.end, at.marks].map(address => kernel.integers(address, vertices));
    return { start, end, marks, entries: kernel.integers(at.entries, (kernel.top - at.entries) / 4) };
  }

  bundle(vertices: Int32Array): ListBundle {
    const { start, end, entries } = this.columns;
    const lengths = vertices.map(vertex => end[vertex] - start[vertex]);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    const bundled = sharedArray(Int32Array, total);
    for (let index = 0, filled = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      for (let entry = start[vertex], stop = end[vertex]; entry < stop; entry++) bundled[filled++] = entries[entry];
    }
    return { lengths, entries: bundled };
  }

  /** Takes in another partition's lists of these vertices. */
  add(vertices: Int32Array, { lengths, entries }: ListBundle): void {
    this.kernel.requireRoom(entries.byteLength);
    let next = (this.kernel.load(entries) - this.at.entries) / 4;
    const { start, end } = this.columns;
    for (let index = 0; index < vertices.length; index++) {
      start[vertices[index]] = next;
      end[vertices[index]] = next += lengths[index];
    }
    this.size += entries.length;
  }

  /**
   * Copies out the lists of the `owned` vertices and of the marked ones, as consecutive rows. Any other vertex is in no
   * owned vertex's list, so it closes no triangle here and is left out. `rowOfRank` takes the place of the marks.
   */
  compact(owned: Run[]): Pick<OrientedPartition, 'offsets' | 'entries'> & { rowOfRank: Int32Array } {
    const { start, end, entries: ranked, marks: rowOfRank } = this.columns;
    for (const run of owned) rowOfRank.fill(1, run.first, run.end);
    const offsets = sharedArray(Int32Array, numberMarked(rowOfRank) + 1);
    const entries = sharedArray(Int32Array, this.size);
    const wayBits = this.keepsWays ? 2 : 0;
    const ways = (1 << wayBits) - 1;
    for (let rank = 0, filled = 0; rank < rowOfRank.length; rank++) {
      if (rowOfRank[rank] < 0) continue;
      for (let entry = start[rank]; entry < end[rank]; entry++) {
        const row = rowOfRank[ranked[entry] >> wayBits];
        if (row >= 0) entries[filled++] = (row << wayBits) | (ranked[entry] & ways);
      }
      offsets[rowOfRank[rank] + 1] = filled;
    }
    return { rowOfRank, offsets, entries: entries.subarray(0, offsets.at(-1)) };
  }
}

/** Replaces the positive marks by 0, 1, 2 and so on, and the others by -1. Returns how many were positive. */
function numberMarked(marks: Int32Array): number {
  let count = 0;
  for (let index = 0; index < marks.length; index++) marks[index] = marks[index] > 0 ? count++ : -1;
  return count;
}
