// Gives every vertex a number that all partitions agree on. A vertex's id rank is its position in order of id.
// Its owner is the partition `idRank mod partitions`, so that a dense region is shared by all of them however the graph
// itself is partitioned. Its global row counts the vertices owner by owner.
import {
  CsrBuilder,
  gather,
  gatherShared,
  ownersOf,
  numbersOf,
  presentRows,
  consecutive,
  concatenateIds,
  gatherIds,
  sharedArray,
  type Adjacency,
  type Fragment,
  type Layout,
  type IdColumn,
} from '../../../advanced.js';
import { compareIds } from '../../../core.js';

/** Some vertices, in the order of their ids. */
export interface VertexList {
  ids: IdColumn;
  weights: Float64Array;
}

/** All the vertices, by id rank. */
export interface GlobalIndex extends VertexList {
  partitions: number;
  rowsPerOwner: number;
}

const BLOCK = 1024;

export function globalRowOf(idRank: number, { partitions, rowsPerOwner }: GlobalIndex): number {
  return (idRank % partitions) * rowsPerOwner + Math.floor(idRank / partitions);
}

function pick({ ids, weights }: VertexList, rows: Int32Array): VertexList {
  return { ids: gatherIds(ids, rows), weights: gatherShared(weights, rows) };
}

/** The vertices that a fragment owns. */
export function ownedVertices({ layout, vertices }: Fragment<number, unknown>): VertexList {
  return pick({ ids: layout.ids, weights: numbersOf(vertices.values) }, presentRows(vertices));
}

/** Merges the partitions' vertex lists, and finds the global row of each of this partition's local vertices. */
export function buildGlobalIndex(lists: VertexList[], layout: Layout): { index: GlobalIndex; rowOfLocal: Int32Array } {
  const ids = concatenateIds(lists.map(list => list.ids));
  const weights = new Float64Array(ids.length);
  const starts = [0];
  for (const [owner, list] of lists.entries()) {
    weights.set(list.weights, starts[owner]);
    starts.push(starts[owner] + list.ids.length);
  }
  const isSorted = starts.every(
    start => start === 0 || start === ids.length || compareIds(ids[start - 1], ids[start]) < 0,
  );
  const unsorted = consecutive(0, ids.length);
  // An array's own sort merges runs that are in order already.
  const byId = isSorted ? unsorted : Int32Array.from(Array.from(unsorted).sort((a, b) => compareIds(ids[a], ids[b])));
  const { partitions } = layout;
  const index = { ...pick({ ids, weights }, byId), partitions, rowsPerOwner: Math.ceil(ids.length / partitions) };

  const globalRows = new Int32Array(ids.length);
  for (let idRank = 0; idRank < ids.length; idRank++) globalRows[byId[idRank]] = globalRowOf(idRank, index);
  const owners = ownersOf(layout);
  const rowOfLocal = new Int32Array(owners.length);
  // The local vertices of one owner are in order of id, so one pass along its list finds them all.
  const next = starts.slice();
  for (let vertex = 0; vertex < rowOfLocal.length; vertex++) {
    const owner = owners[vertex];
    while (next[owner] < starts[owner + 1] && compareIds(ids[next[owner]], layout.ids[vertex]) < 0) next[owner]++;
    // A vertex that was left out of the graph gets another's row, which does no harm, since no edge touches it.
    rowOfLocal[vertex] = next[owner] < ids.length ? globalRows[next[owner]] : 0;
  }
  return { index, rowOfLocal };
}

/** A fragment's edges in both directions, with global rows for both rows and targets. */
export function arcsByGlobalRow({ offsets, targets }: Adjacency, rowOfLocal: Int32Array, rowCount: number): Adjacency {
  const degrees = new Int32Array(rowOfLocal.length);
  for (let edge = 0; edge < targets.length; edge++) degrees[targets[edge]]++;
  const csr = new CsrBuilder(rowCount);
  for (let vertex = 0; vertex < degrees.length; vertex++) {
    csr.count(rowOfLocal[vertex], degrees[vertex] + offsets[vertex + 1] - offsets[vertex]);
  }
  const arcs = sharedArray(Int32Array, csr.allocate());
  const next = gather(csr.offsets, rowOfLocal);
  // Positions are looked up for a block of edges before any is written, so that the cache misses of both overlap.
  const positions = new Int32Array(BLOCK);
  const globalRows = new Int32Array(BLOCK);
  for (let first = 0, source = 0; first < targets.length; first += BLOCK) {
    const count = Math.min(BLOCK, targets.length - first);
    for (let index = 0; index < count; index++) {
      const target = targets[first + index];
      positions[index] = next[target]++;
      globalRows[index] = rowOfLocal[target];
    }
    for (let index = 0; index < count; index++) {
      while (offsets[source + 1] <= first + index) source++;
      arcs[positions[index]] = rowOfLocal[source];
      arcs[next[source]++] = globalRows[index];
    }
  }
  return { offsets: csr.offsets, targets: arcs };
}

/** The union of several adjacencies over the global rows from `firstRow` on, without loops and repeats. */
export function mergeRows(shares: Adjacency[], firstRow: number, rowCount: number): Adjacency {
  const rows = shares[0].offsets.length - 1;
  const offsets = new Int32Array(rows + 1);
  const merged = new Int32Array(shares.reduce((count, share) => count + share.targets.length, 0));
  // A bit per target, which stays in the cache where a number per target would not.
  const seen = new Int32Array((rowCount + 31) >>> 5);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let index = 0; index < shares.length; index++) {
      const { offsets: starts, targets } = shares[index];
      for (let arc = starts[row], end = starts[row + 1]; arc < end; arc++) {
        const target = targets[arc];
        if (seen[target >>> 5] & (1 << target) || target === firstRow + row) continue;
        seen[target >>> 5] |= 1 << target;
        merged[count++] = target;
      }
    }
    for (let arc = offsets[row]; arc < count; arc++) seen[merged[arc] >>> 5] = 0;
    offsets[row + 1] = count;
  }
  return { offsets, targets: merged.subarray(0, count) };
}
