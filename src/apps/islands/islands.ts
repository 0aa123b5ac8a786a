// Islands are connected components. The matrix method finds them as the transitive closure, by Boolean squaring:
//
//   R = I + A + Aᵀ,   then R = R R until it stops changing
import { compareIds, InputError, type ActionOptions, type Graph, type VertexId } from '../../core.js';
import { labelsBySquaring } from './squaring.js';

export type IslandMethod = 'graph' | 'matrix';

export interface IslandOptions extends ActionOptions {
  /** Connected components, which is the default, or repeated Boolean squaring of the adjacency matrix. */
  method?: IslandMethod;
  /** The side of that matrix's blocks. */
  blockSize?: number;
}

/**
 * The vertices of each connected part of a graph, ignoring direction. The largest island comes first, and ids ascend.
 * The graph method takes linear time. The matrix method takes a Boolean product for each doubling of the diameter.
 * @example const [mainland, ...others] = await findIslands(graph, { method: 'matrix' });
 */
export async function findIslands<V, E>(graph: Graph<V, E>, options: IslandOptions = {}): Promise<VertexId[][]> {
  const { method = 'graph', signal } = options;
  if (method === 'matrix') return grouped(await labelsBySquaring(graph, options));
  if (method === 'graph') return grouped(await graph.connectedComponents().vertices.collect({ signal }));
  throw new InputError(`findIslands(): the method must be "graph" or "matrix", not "${String(method)}"`);
}

/** From each vertex with the least id of its island. */
function grouped(labelled: (readonly [id: VertexId, least: VertexId])[]): VertexId[][] {
  const islands: VertexId[][] = [];
  for (const [id, least] of labelled.sort((a, b) => compareIds(a[1], b[1]) || compareIds(a[0], b[0]))) {
    if (id === least) islands.push([]);
    islands[islands.length - 1].push(id);
  }
  return islands.sort((a, b) => b.length - a.length);
}
