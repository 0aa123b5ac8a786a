// Two graphs on one layout, whatever their own partitions are.
import {
  gatherColumn,
  gatherIds,
  numberColumn,
  presentRows,
  sourcesOf,
  zipPartitions,
  type EdgeBatch,
  type Fragment,
  type VertexBatch,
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
  const edges = [
    zipPartitions(name, edgeBatchOf, first.fragments, { name, factor: 1 }),
    zipPartitions(name, edgeBatchOf, second.fragments, { name, factor: sign }),
  ];
  const vertices = [first, second].map(({ fragments }) => zipPartitions(name, vertexBatchOf<V>, fragments, undefined));
  return Graph.fromBatches({
    edges: context.union(edges),
    vertices: context.union(vertices),
    defaultAttr: undefined as V,
    partitions: Math.max(first.partitions, second.partitions),
  });
}

function edgeBatchOf(
  fragment: Fragment<unknown, unknown>,
  { name, factor }: { name: string; factor: number },
): EdgeBatch<number> {
  const { layout, adjacency } = fragment;
  const weights = weightsOf(fragment, name);
  const attr = numberColumn(factor === 1 ? weights : weights.map(weight => factor * weight));
  return { src: gatherIds(layout.ids, sourcesOf(adjacency)), dst: gatherIds(layout.ids, adjacency.targets), attr };
}

function vertexBatchOf<V>({ layout, vertices }: Fragment<V, unknown>): VertexBatch<V> {
  const rows = presentRows(vertices);
  return { ids: gatherIds(layout.ids, rows), attr: gatherColumn(vertices.values, rows) };
}
