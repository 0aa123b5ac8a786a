import type { Batches } from '../fleet/operation.js';
import { onlyRecord } from '../rdd/narrow.js';
import { shipByReference } from '../wire/references.js';
import { sharedArray } from '../wire/shared-memory.js';
import { columnReader, gatherColumn } from './column.js';
import type { Fragment, Layout, Triplet, VertexColumn } from './fragment.js';
import type { VertexId } from './ids.js';
import { mirrorInputs, withMirrors } from './mirrors.js';
import { fieldOf, recordOf, type Parts } from './parts.js';

export interface SubgraphPredicates<V, E> {
  vertex?: (id: VertexId, attr: V) => unknown;
  /** Asked only of edges whose ends are both kept. */
  edge?: (triplet: Triplet<V, E>) => unknown;
}

type Edges<E> = Pick<Fragment<unknown, E>, 'adjacency' | 'edges'>;

function maskVertices<V>(
  [layouts, columns]: [Batches<Layout>, Batches<VertexColumn<V>>],
  accepts: (id: VertexId, attr: V) => unknown,
): Batches<VertexColumn<V>> {
  const { ids, owned } = onlyRecord(layouts);
  const { values, present: before } = onlyRecord(columns);
  const attrOf = columnReader(values);
  const present = sharedArray(Uint8Array, owned);
  for (let vertex = 0; vertex < owned; vertex++) {
    if ((!before || before[vertex]) && accepts(ids[vertex], attrOf(vertex))) present[vertex] = 1;
  }
  return [[{ values, present }]];
}

function filterEdges<V, E>(
  [fragments, shipped]: [Batches<Fragment<V, E>>, Batches<VertexColumn<V>>?],
  accepts: SubgraphPredicates<V, E>['edge'],
): Batches<Edges<E>> {
  const { layout, adjacency, vertices, edges } = onlyRecord(fragments);
  const { ids } = layout;
  const { values, present } = withMirrors(vertices, shipped);
  const vertexAttr = columnReader(values);
  const edgeAttr = columnReader(edges);
  const offsets = sharedArray(Int32Array, ids.length + 1);
  const kept = new Int32Array(edges.length);
  let count = 0;
  for (let source = 0; source < ids.length; source++) {
    for (let edge = adjacency.offsets[source]; edge < adjacency.offsets[source + 1]; edge++) {
      const target = adjacency.targets[edge];
      if (present && !(present[source] && present[target])) continue;
      const isKept =
        !accepts ||
        accepts({
          src: ids[source],
          dst: ids[target],
          attr: edgeAttr(edge),
          srcAttr: vertexAttr(source),
          dstAttr: vertexAttr(target),
        });
      if (isKept) kept[count++] = edge;
    }
    offsets[source + 1] = count;
  }
  const targets = sharedArray(Int32Array, count);
  for (let edge = 0; edge < count; edge++) targets[edge] = adjacency.targets[kept[edge]];
  return [[{ adjacency: { offsets, targets }, edges: gatherColumn(edges, kept.subarray(0, count)) }]];
}

/** Vertices are masked, so the layout is shared with the whole graph. Edges are really dropped. */
export function subgraph<V, E>(parts: Parts<V, E>, { vertex, edge }: SubgraphPredicates<V, E>): Parts<V, E> {
  const name = 'subgraph';
  const { layout } = parts;
  const { context } = layout;
  const vertices = vertex
    ? context
        .derive({ name, inputs: [layout, parts.vertices], operation: maskVertices<V>, args: vertex, readOnly: true })
        .cache()
    : parts.vertices;
  const inputs = [
    recordOf<Fragment<V, E>>(name, { ...parts, vertices }),
    ...mirrorInputs(name, layout, vertices),
  ] as never;
  const kept = context
    .derive<never, unknown, Edges<E>>({
      name,
      inputs,
      operation: filterEdges<V, E> as never,
      args: edge,
      readOnly: true,
    })
    .cache();
  return { layout, vertices, adjacency: fieldOf(kept, 'adjacency'), edges: fieldOf(kept, 'edges') };
}

shipByReference(import.meta.url, { maskVertices, filterEdges });
