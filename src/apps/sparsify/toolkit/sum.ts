import { Graph } from '../../../graph/graph.js';
import type { Fragment } from '../../../graph/storage/fragment.js';
import { spectralProgram } from '../core/crew.js';
import type { Shard } from '../core/shard.js';
import { simplify, toFragment } from '../core/simplify.js';
import { overlay } from './overlay.js';

/**
 * The graph whose Laplacian is the sum of the two. Edges are matched in either orientation, and each pair of vertices
 * gets one. A vertex of both graphs keeps the first's attribute. One shuffle of the edges.
 * @example const both = sumGraphs(roads, ferries);
 */
export function sumGraphs<V>(first: Graph<V, number>, second: Graph<V, number>): Graph<V, number> {
  const name = 'sumGraphs';
  const job = { name, argument: undefined, routine: simplify, finish: wholeShard };
  return Graph.fromFragments(spectralProgram(overlay(name, first, second, 1), job)) as Graph<V, number>;
}

function wholeShard(shard: Shard): Fragment<unknown, number>[] {
  return [toFragment(shard, shard.edges)];
}
