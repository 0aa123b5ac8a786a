// The algorithms that are methods of `Graph`, as functions like all the others.
import { checkOptions } from '../../rdd/planning/unknown-options.js';
import type { ComputedGraph, Graph } from '../graph.js';
import type { VertexId } from '../storage/ids.js';
import type { PageRankOptions, PageRankOutcome } from './page-rank/page-rank.js';
import { clusteringCoefficients } from './triangles/triangles.js';

/** The same as {@link Graph.connectedComponents}. */
export function connectedComponents<V, E, Id extends VertexId = VertexId>(graph: Graph<V, E, Id>): Graph<Id, E, Id> {
  return graph.connectedComponents();
}

/** The same as {@link Graph.stronglyConnectedComponents}. */
export function stronglyConnectedComponents<V, E, Id extends VertexId = VertexId>(
  graph: Graph<V, E, Id>,
): Graph<Id, E, Id> {
  return graph.stronglyConnectedComponents();
}

/** The same as {@link Graph.pageRank}. */
export function pageRank<V, E, Id extends VertexId = VertexId>(
  graph: Graph<V, E, Id>,
  options?: PageRankOptions,
): ComputedGraph<number, E, PageRankOutcome, Id> {
  checkOptions('pageRank', options, ['damping', 'iterations', 'tolerance', 'sources']);
  return graph.pageRank(options);
}

/** The same as {@link Graph.triangleCount}. */
export function triangleCount<V, E, Id extends VertexId = VertexId>(graph: Graph<V, E, Id>): Graph<number, E, Id> {
  return graph.triangleCount();
}

/**
 * The share of the possible links among each vertex's neighbours that exist, and 0 with fewer than two neighbours.
 * If `directed`, two neighbours can have two links, one each way. It costs as much as `triangleCount`.
 * @example await clusteringCoefficient(graph).vertices.collect()
 */
export function clusteringCoefficient<V, E, Id extends VertexId = VertexId>(
  graph: Graph<V, E, Id>,
  options: { directed?: boolean } = {},
): Graph<number, E, Id> {
  checkOptions('clusteringCoefficient', options, ['directed']);
  const { directed = false } = options;
  return graph.withVertices(clusteringCoefficients(graph, directed));
}
