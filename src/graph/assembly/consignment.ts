import { gatherColumn } from '../storage/column.js';
import { groupRows, sourcesOf, type EdgeBatch, type Layout, type VertexBatch } from '../storage/fragment.js';
import { distinctIds } from '../storage/id-map.js';
import { gatherIds, type IdColumn } from '../storage/ids.js';
import type { EdgeSet } from '../storage/parts.js';

/** What one partition sends another when vertices and edges move. */
export interface Consignment<V, E> {
  edges?: EdgeBatch<E>;
  vertices?: VertexBatch<V>;
  /** By owner, the foreign vertices that the edges touch. Absent while owners follow from id ranges. */
  mirrors?: IdColumn[];
}

/** Packs a partition's edges for their new homes, given the future owner of each local vertex. */
export function consignEdges<V, E>(
  { ids, partitions }: Layout,
  { adjacency, edges }: EdgeSet<E>,
  ownerOfVertex: Int32Array,
  homeOfEdge: Int32Array,
): Consignment<V, E>[] {
  const sourceOf = sourcesOf(adjacency);
  return groupRows(homeOfEdge, partitions).map((rows, home) => {
    const ownerIfMirrored = new Int32Array(ids.length).fill(-1);
    const endsOf = (vertexOf: Int32Array): IdColumn => {
      const vertices = new Int32Array(rows.length);
      for (let index = 0; index < rows.length; index++) {
        const vertex = (vertices[index] = vertexOf[rows[index]]);
        if (ownerOfVertex[vertex] !== home) ownerIfMirrored[vertex] = ownerOfVertex[vertex];
      }
      return gatherIds(ids, vertices);
    };
    const batch = { src: endsOf(sourceOf), dst: endsOf(adjacency.targets), attr: gatherColumn(edges, rows) };
    return { edges: batch, mirrors: groupRows(ownerIfMirrored, partitions).map(vertices => gatherIds(ids, vertices)) };
  });
}

/** By owner, the sorted ids of the mirrors that the consignments need. */
export function mirrorsOf(consignments: Consignment<unknown, unknown>[]): IdColumn[] {
  return consignments[0].mirrors!.map((_, owner) => distinctIds(consignments.map(({ mirrors }) => mirrors![owner])));
}
