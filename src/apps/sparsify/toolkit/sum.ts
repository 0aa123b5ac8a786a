import type { Fragment } from '../../../advanced.js';
import { Graph } from '../../../core.js';
import type { LocalGraph } from '../core/local-graph.js';
import { spectralProgram } from '../core/program.js';
import { simplify, toFragment } from '../core/simplify.js';
import { overlay } from './overlay.js';

/**
 * The graph whose Laplacian is the sum of the two. Edges are matched in either orientation, and each pair of vertices
 * gets one. A vertex of both graphs keeps the first's attribute. One shuffle of the edges.
 * @example const both = sumGraphs(roads, ferries);
 */
export function sumGraphs<V>(first: Graph<V, number>, second: Graph<V, number>): Graph<V, number> {
  const name = 'sumGraphs';
  const job = { name, drive: simplify, finish: allEdges };
  return Graph.fromFragments(spectralProgram(overlay(name, first, second, 1), job)) as Graph<V, number>;
}

function allEdges(local: LocalGraph): Fragment<unknown, number>[] {
  return [toFragment(local, local.edges)];
}
