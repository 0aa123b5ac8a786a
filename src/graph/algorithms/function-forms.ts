// The algorithms that are methods of `Graph`, as functions like all the others.
import type { ComputedGraph, Graph } from '../graph.js';
import type { VertexId } from '../storage/ids.js';
import type { PageRankOptions, PageRankOutcome } from './page-rank/page-rank.js';
import { clusteringCoefficients } from './triangles/triangles.js';

/** The same as {@link Graph.connectedComponents}. */
export function connectedComponents<V, E>(graph: Graph<V, E>): Graph<VertexId, E> {
  return graph.connectedComponents();
}

/** The same as {@link Graph.stronglyConnectedComponents}. */
export function stronglyConnectedComponents<V, E>(graph: Graph<V, E>): Graph<VertexId, E> {
  return graph.stronglyConnectedComponents();
}

/** The same as {@link Graph.pageRank}. */
export function pageRank<V, E>(
  graph: Graph<V, E>,
  options?: PageRankOptions,
): ComputedGraph<number, E, PageRankOutcome> {
  return graph.pageRank(options);
}

/** The same as {@link Graph.triangleCount}. */
export function triangleCount<V, E>(graph: Graph<V, E>): Graph<number, E> {
  return graph.triangleCount();
}

/**
 * The share of the possible links among each vertex's neighbours that exist, and 0 with fewer than two neighbours.
 * If `directed`, two neighbours can have two links, one each way. It costs as much as `triangleCount`.
 * @example await clusteringCoefficient(graph).vertices.collect()
 */
export function clusteringCoefficient<V, E>(graph: Graph<V, E>, { directed = false } = {}): Graph<number, E> {
  return graph.withVertices(clusteringCoefficients(graph, directed));
}
