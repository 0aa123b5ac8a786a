// Two graphs on one layout, whatever their own partitions are.
import {
  gatherColumn,
  numberColumn,
  presentRows,
  sourcesOf,
  gatherIds,
  onlyRecord,
  type EdgeBatch,
  type Fragment,
  type VertexBatch,
  type Batches,
} from '../../../advanced.js';
import { Graph } from '../../../core.js';
import { weightsOf } from '../core/program.js';

/**
 * The vertices and edges of both graphs. The second's weights are multiplied by `sign`; no weight is negative to begin
 * with, so -1 keeps the two apart. A vertex of both has the first's attribute.
 */
export function overlay<V>(
  name: string,
  first: Graph<V, number>,
  second: Graph<V, number>,
  sign: 1 | -1,
): Graph<V, number> {
  const { context } = first;
  const edges = [first, second].map(({ fragments }, index) =>
    fragments.transform(name, edgeBatchOf, { name, factor: index === 0 ? 1 : sign }),
  );
  const vertices = [first, second].map(({ fragments }) => fragments.transform(name, vertexBatchOf<V>, undefined));
  return Graph.fromBatches({
    edges: context.union(edges),
    vertices: context.union(vertices),
    defaultAttr: undefined as V,
    partitions: Math.max(first.partitions, second.partitions),
  });
}

function edgeBatchOf(
  [fragments]: [Batches<Fragment<unknown, number>>],
  { name, factor }: { name: string; factor: number },
): Batches<EdgeBatch<number>> {
  const fragment = onlyRecord(fragments);
  const { layout, adjacency } = fragment;
  const weights = weightsOf(fragment, name);
  const attr = numberColumn(factor === 1 ? weights : weights.map(weight => factor * weight));
  return [[{ src: gatherIds(layout.ids, sourcesOf(adjacency)), dst: gatherIds(layout.ids, adjacency.targets), attr }]];
}

function vertexBatchOf<V>([fragments]: [Batches<Fragment<V, number>>]): Batches<VertexBatch<V>> {
  const fragment = onlyRecord(fragments);
  const rows = presentRows(fragment.vertices);
  return [[{ ids: gatherIds(fragment.layout.ids, rows), attr: gatherColumn(fragment.vertices.values, rows) }]];
}
