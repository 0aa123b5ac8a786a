import type { Graph } from '../graph.js';
import { constantColumn, type Column } from '../storage/column.js';
import type { Fragment } from '../storage/fragment.js';

/** Every edge but the loops in both directions, without attributes. The vertices keep their rows. */
export function undirected<V, E>(graph: Graph<V, E>): Graph<V, null> {
  return graph.withEdges(graph.fragments.map(noAttributes)).removeSelfEdges().symmetrize();
}

function noAttributes({ edges }: Fragment<unknown, unknown>): Column<null> {
  return constantColumn(null, edges.length);
}
