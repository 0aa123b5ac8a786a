import type { Graph, VertexId } from '../../core.js';
import type { Terminals } from './build-network.js';

/** Any form of terminals as a test. */
export function terminalTest<V>(terminals: Terminals<V>): (id: VertexId, attr: V) => unknown {
  if (typeof terminals === 'function') return terminals;
  const ids = new Set(typeof terminals === 'object' ? terminals : [terminals]);
  return id => ids.has(id);
}

/**
 * A transport model's zones are where trips begin and end, and no route passes through one. This removes the nodes
 * numbered below `firstThruNode`, unless they are terminals.
 * @example maxFlow(closeZones(file.graph, file.firstThruNode, terminals), terminals)
 */
export function closeZones<V, E>(
  graph: Graph<V, E>,
  firstThruNode: number | undefined,
  { sources, sinks }: { sources: Terminals<V>; sinks: Terminals<V> },
): Graph<V, E> {
  if (firstThruNode === undefined || firstThruNode <= 1) return graph;
  const [isSource, isSink] = [terminalTest(sources), terminalTest(sinks)];
  return graph.subgraph({
    vertex: (id, attr) => !(Number(id) < firstThruNode) || isSource(id, attr) || isSink(id, attr),
  });
}
