import { gatherColumn } from '../storage/column.js';
import { groupRows, sourcesOf, type EdgeBatch, type Layout, type VertexBatch } from '../storage/fragment.js';
import { distinctIds } from '../storage/id-map.js';
import { gatherIds, type IdColumn } from '../storage/ids.js';
import type { EdgeSet } from '../storage/parts.js';

/** What one partition sends another when vertices and edges move. */
export interface ShuffleBlock<V, E> {
  edges?: EdgeBatch<E>;
  vertices?: VertexBatch<V>;
  /** By owner, the foreign vertices that the edges touch. Absent while owners follow from id ranges. */
  mirrors?: IdColumn[];
}

/** Splits a partition's edges by their destinations, given the future owner of each local vertex. */
export function splitEdges<V, E>(
  { ids, partitions }: Layout,
  { adjacency, edges }: EdgeSet<E>,
  ownerOfVertex: Int32Array,
  destinations: Int32Array,
): ShuffleBlock<V, E>[] {
  const sourceOf = sourcesOf(adjacency);
  return groupRows(destinations, partitions).map((rows, destination) => {
    const ownerIfMirrored = new Int32Array(ids.length).fill(-1);
    const endsOf = (vertexOf: Int32Array): IdColumn => {
      const vertices = new Int32Array(rows.length);
      for (let index = 0; index < rows.length; index++) {
        const vertex = (vertices[index] = vertexOf[rows[index]]);
        if (ownerOfVertex[vertex] !== destination) ownerIfMirrored[vertex] = ownerOfVertex[vertex];
      }
      return gatherIds(ids, vertices);
    };
    const batch = { src: endsOf(sourceOf), dst: endsOf(adjacency.targets), attr: gatherColumn(edges, rows) };
    return { edges: batch, mirrors: groupRows(ownerIfMirrored, partitions).map(vertices => gatherIds(ids, vertices)) };
  });
}

/** By owner, the sorted ids of the mirrors that the blocks need. */
export function mirrorsOf(blocks: ShuffleBlock<unknown, unknown>[]): IdColumn[] {
  return blocks[0].mirrors!.map((_, owner) => distinctIds(blocks.map(({ mirrors }) => mirrors![owner])));
}
