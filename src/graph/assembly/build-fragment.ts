import { CsrBuilder } from '../../arrays/csr.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { concatenateColumns, constantColumn, gatherColumn, type Column } from '../storage/column.js';
import type { Adjacency, EdgeBatch, Fragment, VertexBatch } from '../storage/fragment.js';
import { distinctIds, idMapFor, type IdMap } from '../storage/id-map.js';
import { concatenateIds, gatherIds, type IdColumn } from '../storage/ids.js';
import { MutableColumn } from '../storage/mutable-column.js';
import { writePatch } from '../storage/patch.js';

/** What a partition has been sent, from which it builds its fragment. */
export interface FragmentInputs<V, E> {
  partition: number;
  edges: EdgeBatch<E>[];
  vertices: VertexBatch<V>[];
  /** By owner: the foreign vertices that this partition's edges touch, sorted. */
  mirrors: IdColumn[];
  /** By partition: the vertices owned here that its edges touch, sorted. */
  mirrored: IdColumn[];
  defaultAttr: V;
}

const MIRROR = 1;

/** Numbers the vertices, and sorts the edges by source. Edges of one source keep their order of arrival. */
export function buildFragment<V, E>(inputs: FragmentInputs<V, E>): Fragment<V, E> {
  const { partition, edges, vertices, mirrors, mirrored, defaultAttr } = inputs;
  const mentions = [...edges.flatMap(({ src, dst }) => [src, dst]), ...vertices.map(({ ids }) => ids), ...mirrored];
  const local = idMapFor(mentions);
  const known = distinctIds(mentions, local);
  for (const ids of mirrors) local.setAll(ids, MIRROR);
  const ownedRows = new Int32Array(known.length);
  let owned = 0;
  for (let row = 0; row < known.length; row++) if (local.get(known[row]) !== MIRROR) ownedRows[owned++] = row;

  const ids = concatenateIds([gatherIds(known, ownedRows.subarray(0, owned)), ...mirrors]);
  for (let vertex = 0; vertex < ids.length; vertex++) local.set(ids[vertex], vertex);
  const mirrorStart = new Int32Array(mirrors.length + 1).fill(owned);
  mirrors.forEach((group, owner) => (mirrorStart[owner + 1] = mirrorStart[owner] + group.length));
  const exports = mirrored.map(group => lookUp(local, group));

  const { adjacency, attr } = sortEdges(edges, local, ids.length);
  return {
    layout: { partition, partitions: mirrors.length, ids, owned, mirrorStart, exports },
    adjacency,
    vertices: { values: placeVertices(vertices, local, owned, defaultAttr) },
    edges: attr,
  };
}

function lookUp(local: IdMap, ids: IdColumn): Int32Array {
  const vertices = sharedArray(Int32Array, ids.length);
  local.getAll(ids, vertices);
  return vertices;
}

/** A counting sort by source, a batch at a time, so that it needs no room beyond its result. */
function sortEdges<E>(
  batches: EdgeBatch<E>[],
  local: IdMap,
  vertexCount: number,
): { adjacency: Adjacency; attr: Column<E> } {
  const longest = batches.reduce((length, { src }) => Math.max(length, src.length), 0);
  const [positions, ends] = [new Int32Array(longest), new Int32Array(longest)];
  const csr = new CsrBuilder(vertexCount, { shared: true });
  for (const { src } of batches) {
    local.getAll(src, positions);
    csr.countEach(positions.subarray(0, src.length));
  }

  const targets = sharedArray(Int32Array, csr.allocate());
  const attrs = batches.map(batch => batch.attr).filter(column => column.length > 0);
  const isUniform = attrs.every(
    column => column.kind === 'constant' && attrs[0].kind === 'constant' && Object.is(column.value, attrs[0].value),
  );
  const sorted = new MutableColumn<E>(targets.length);
  for (const { src, dst, attr } of batches) {
    local.getAll(src, positions);
    local.getAll(dst, ends);
    placeEdges(positions, ends, src.length, csr, targets);
    if (!isUniform) writePatch(sorted, { rows: positions.subarray(0, src.length), values: attr });
  }
  return {
    adjacency: { offsets: csr.offsets, targets },
    attr: isUniform ? concatenateColumns(attrs) : sorted.finish(),
  };
}

/** Replaces each source in `positions` with the position of its edge. */
function placeEdges(
  positions: Int32Array,
  ends: Int32Array,
  count: number,
  csr: CsrBuilder,
  targets: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    positions[row] = csr.place(positions[row]);
    targets[positions[row]] = ends[row];
  }
}

/** A vertex that is listed more than once keeps its first attribute, and one that is not listed gets the default. */
function placeVertices<V>(batches: VertexBatch<V>[], local: IdMap, owned: number, defaultAttr: V): Column<V> {
  const listed = batches.reduce((count, { ids }) => count + ids.length, 0);
  const rows = new Int32Array(owned).fill(listed);
  let row = 0;
  for (const { ids } of batches) {
    for (let index = 0; index < ids.length; index++, row++) {
      const vertex = local.get(ids[index]);
      if (rows[vertex] === listed) rows[vertex] = row;
    }
  }
  const fallback = constantColumn(defaultAttr, rows.includes(listed) ? 1 : 0);
  return gatherColumn(concatenateColumns([...batches.map(({ attr }) => attr), fallback]), rows);
}
