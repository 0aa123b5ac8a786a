import { InputError, type Graph, type VertexId } from '../../core.js';

/**
 * The graph without the connections that some outages break. An outage is `FROM-TO`, and takes out one edge between
 * those vertices, in either direction. Parallel edges count separately: they all stay until all are named.
 * @example await findIslands(await withoutConnections(graph, ['a-b', '3-4']))
 */
export async function withoutConnections<V, E>(graph: Graph<V, E>, outages: readonly string[]): Promise<Graph<V, E>> {
  if (outages.length === 0) return graph;
  // An id may hold a dash itself, so edges are matched by their names and the outages are never split.
  const names = new Set(outages);
  const named = await graph.edges
    .filter(({ src, dst }) => names.has(`${src}-${dst}`) || names.has(`${dst}-${src}`))
    .collect();

  const left = new Set(named);
  for (const outage of outages) {
    const matches = named.filter(({ src, dst }) => outage === `${src}-${dst}` || outage === `${dst}-${src}`);
    if (new Set(matches.map(pairOf)).size > 1)
      throw new InputError(`the outage ${outage} fits more than one pair of vertices`);
    const edge = matches.find(edge => left.has(edge));
    if (edge) left.delete(edge);
    else
      throw new InputError(
        matches.length > 0 ? `every edge ${outage} is out already` : `there is no edge ${outage}; write FROM-TO`,
      );
  }
  const broken = new Set(named.map(pairOf));
  for (const edge of left) broken.delete(pairOf(edge));
  const ends = new Set(named.map(({ src }) => src));
  return graph.subgraph({ edge: edge => !ends.has(edge.src) || !broken.has(pairOf(edge)) });
}

function pairOf({ src, dst }: { src: VertexId; dst: VertexId }): string {
  return JSON.stringify([String(src), String(dst)].sort());
}
