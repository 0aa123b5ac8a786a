import { CsrBuilder } from '../../arrays/csr.js';
import { sharedArray } from '../../wire/shared-memory.js';
import type { Column } from './column.js';
import { lowerBound, type IdColumn, type VertexId } from './ids.js';

/**
 * The vertices that one partition knows, under dense local numbers. Every vertex is owned by one partition.
 * A partition also has a mirror of each foreign vertex that its edges touch.
 */
export interface Layout {
  partition: number;
  partitions: number;
  /** The id of each local vertex: the owned ones, then the mirrors owner by owner. Each group is sorted. */
  ids: IdColumn;
  owned: number;
  /** The mirrors of partition `q`'s vertices are the local vertices from `mirrorStart[q]` to `mirrorStart[q + 1]`. */
  mirrorStart: Int32Array;
  /** `exports[q]` lists the owned vertices that `q` mirrors, in the order of its mirrors. A position is a slot. */
  exports: Int32Array[];
}

/** A partition's edges by source: those of local vertex `v` are the rows from `offsets[v]` to `offsets[v + 1]`. */
export interface Adjacency {
  offsets: Int32Array;
  targets: Int32Array;
}

/** The attributes of a partition's owned vertices. */
export interface VertexColumn<V> {
  values: Column<V>;
  /** 0 for a vertex that is left out, and that no edge touches. Without it, all are there. */
  present?: Uint8Array;
}

/** All that one partition holds of a graph. Every edge is in exactly one fragment. Nothing in it may be changed. */
export interface Fragment<V, E> {
  layout: Layout;
  adjacency: Adjacency;
  vertices: VertexColumn<V>;
  edges: Column<E>;
}

/** Edges in columns, the form in which readers and generators hand them over. */
export interface EdgeBatch<E> {
  src: IdColumn;
  dst: IdColumn;
  attr: Column<E>;
}

export interface VertexBatch<V> {
  ids: IdColumn;
  attr: Column<V>;
}

export interface Edge<E, Id extends VertexId = VertexId> {
  src: Id;
  dst: Id;
  attr: E;
}

export interface Triplet<V, E, Id extends VertexId = VertexId> extends Edge<E, Id> {
  srcAttr: V;
  dstAttr: V;
}

function search(ids: IdColumn, id: VertexId, start: number, end: number): number {
  const row = lowerBound(ids, id, start, end);
  return row < end && ids[row] === id ? row : -1;
}

/** The local number of an owned vertex, or -1. O(log n). */
export function findOwned({ ids, owned }: Layout, id: VertexId): number {
  return search(ids, id, 0, owned);
}

/** The local number of an owned or mirrored vertex, or -1. */
export function findLocal(layout: Layout, id: VertexId): number {
  const { ids, mirrorStart, partitions } = layout;
  let vertex = findOwned(layout, id);
  for (let owner = 0; vertex < 0 && owner < partitions; owner++) {
    vertex = search(ids, id, mirrorStart[owner], mirrorStart[owner + 1]);
  }
  return vertex;
}

/** The partition that owns a local vertex. */
export function ownerOf({ partition, owned, mirrorStart }: Layout, vertex: number): number {
  return vertex < owned ? partition : lowerBound(mirrorStart, vertex + 1) - 1;
}

/** Where the owned vertices are mirrored: vertex `v` at the entries from `start[v]` to `start[v + 1]`. */
export interface Copies {
  start: Int32Array;
  partition: Int32Array;
  slot: Int32Array;
}

/** Inverts `exports`, for programs that tell mirrors of a few changes at a time. */
export function copiesOf({ owned, exports }: Layout): Copies {
  const csr = new CsrBuilder(owned);
  for (const vertices of exports) csr.countEach(vertices);
  const count = csr.allocate();
  const copies = { start: csr.offsets, partition: new Int32Array(count), slot: new Int32Array(count) };
  exports.forEach((vertices, partition) => {
    for (let slot = 0; slot < vertices.length; slot++) {
      const entry = csr.place(vertices[slot]);
      copies.partition[entry] = partition;
      copies.slot[entry] = slot;
    }
  });
  return copies;
}

/** The source of each edge. */
export function sourcesOf({ offsets, targets }: Adjacency): Int32Array {
  const sources = new Int32Array(targets.length);
  for (let vertex = 0; vertex + 1 < offsets.length; vertex++) {
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) sources[edge] = vertex;
  }
  return sources;
}

/** A partition's edges by target. Here `targets` are the sources, and `rows` says which edge each entry is. */
export interface Incoming extends Adjacency {
  rows: Int32Array;
}

export function incomingOf({ offsets, targets }: Adjacency): Incoming {
  const count = offsets.length - 1;
  const csr = new CsrBuilder(count, { shared: true }).countEach(targets);
  const sources = sharedArray(Int32Array, csr.allocate());
  const rows = sharedArray(Int32Array, targets.length);
  for (let vertex = 0; vertex < count; vertex++) {
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
      const entry = csr.place(targets[edge]);
      sources[entry] = vertex;
      rows[entry] = edge;
    }
  }
  return { offsets: csr.offsets, targets: sources, rows };
}

/** The same edges, each listed at both its ends. */
export function bothWays({ offsets, targets }: Adjacency): Adjacency {
  const count = offsets.length - 1;
  const csr = new CsrBuilder(count).countEach(targets).countLike(offsets);
  const neighbours = new Int32Array(csr.allocate());
  for (let vertex = 0; vertex < count; vertex++) {
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
      neighbours[csr.place(vertex)] = targets[edge];
      neighbours[csr.place(targets[edge])] = vertex;
    }
  }
  return { offsets: csr.offsets, targets: neighbours };
}

/** Splits the rows `0..keys.length` by their key, which is below `groups`, or negative to be left out. */
export function groupRows(keys: Int32Array, groups: number): Int32Array[] {
  const counts = new Int32Array(groups);
  for (let row = 0; row < keys.length; row++) if (keys[row] >= 0) counts[keys[row]]++;
  const rows = Array.from(counts, count => new Int32Array(count));
  counts.fill(0);
  for (let row = 0; row < keys.length; row++) if (keys[row] >= 0) rows[keys[row]][counts[keys[row]]++] = row;
  return rows;
}

/** The numbers from `first`, `count` of them. */
export function consecutive(first: number, count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let index = 0; index < count; index++) numbers[index] = first + index;
  return numbers;
}

/** The rows of a column that are not left out. */
export function presentRows({ values, present }: VertexColumn<unknown>): Int32Array {
  const rows = consecutive(0, values.length);
  if (!present) return rows;
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (present[row]) rows[count++] = row;
  return rows.subarray(0, count);
}

export function countPresent({ values, present }: VertexColumn<unknown>): number {
  if (!present) return values.length;
  let count = 0;
  for (let row = 0; row < present.length; row++) count += present[row];
  return count;
}
