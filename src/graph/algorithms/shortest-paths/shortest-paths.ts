// Shortest paths by delta-stepping, after Meyer and Sanders, "Δ-stepping: a parallelizable shortest path algorithm" (2003).
//
//   distance(v) = min(distance(u) + weight(u, v) for each edge u -> v), and 0 at a source
//
// Vertices whose distance has fallen wait in buckets of width Δ, and the nearest bucket relaxes its edges first. A
// superstep empties many buckets, and then sends the distances that fell at mirrors to their owners.
import type { Coordinator } from '../../../program/program.js';
import type { RDD } from '../../../rdd/rdd.js';
import type { Graph } from '../../graph.js';
import { numberColumn, numbersOf, packColumn } from '../../storage/column.js';
import type { Fragment, VertexColumn } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { recordOf } from '../../storage/zip-partitions.js';
import { requireSources, sourceList } from '../sources.js';
import { PathSearch } from './path-search.js';

interface Search {
  name: string;
  sources: VertexId[];
  isWeighted: boolean;
}

/** A superstep should look at about this many vertices and edges: fewer waste time on waiting, more on stale work. */
const WORK_PER_STEP = 150_000;

/**
 * The least sum of edge attributes on a path from any of the sources, and Infinity where there is no path.
 * No weight may be negative.
 * @example await shortestPaths(roads, 'depot').vertices.collect()
 */
export function shortestPaths<V>(
  graph: Graph<V, number>,
  sources: VertexId | readonly VertexId[],
): Graph<number, number> {
  return graph.withVertices(search('shortestPaths', graph, sources, true));
}

/**
 * The least number of edges on a path from any of the sources, and Infinity where there is no path.
 * @example await breadthFirstSearch(graph, 1).vertices.collect()
 */
export function breadthFirstSearch<V, E>(
  graph: Graph<V, E>,
  sources: VertexId | readonly VertexId[],
): Graph<number, E> {
  return graph.withVertices(search('breadthFirstSearch', graph, sources, false));
}

/**
 * For each vertex, the distance to each landmark that it can reach: in edges, as GraphX's `ShortestPaths`, or by weight.
 * One search for each landmark.
 * @example await landmarkDistances(graph, [1, 4]).vertices.collect() // [[2, Map { 4 => 1 }], ...]
 */
export function landmarkDistances<V, E>(
  graph: Graph<V, E>,
  landmarks: readonly VertexId[],
  { weighted = false } = {},
): Graph<Map<VertexId, number>, E> {
  const name = 'landmarkDistances';
  const ids = sourceList(name, landmarks);
  const backwards = graph.reverse().partitionBy('locality');
  const searches = Object.fromEntries(ids.map((id, index) => [index, search(name, backwards, id, weighted)]));
  const columns = recordOf<Record<string, VertexColumn<number>>>(name, searches);
  return graph.withVertices(columns.map(byIndex => toMaps(ids, Object.values(byIndex))));
}

function toMaps(landmarks: VertexId[], columns: VertexColumn<number>[]): VertexColumn<Map<VertexId, number>> {
  const maps = Array.from({ length: columns[0].values.length }, () => new Map<VertexId, number>());
  columns.forEach(({ values }, index) =>
    numbersOf(values).forEach(
      (distance, vertex) => distance < Infinity && maps[vertex].set(landmarks[index], distance),
    ),
  );
  return { values: packColumn(maps), present: columns[0].present };
}

function search<V, E>(
  name: string,
  graph: Graph<V, E>,
  sources: VertexId | readonly VertexId[],
  isWeighted: boolean,
): RDD<VertexColumn<number>> {
  return graph.partitionBy('locality').program(name, program, { name, sources: sourceList(name, sources), isWeighted });
}

const program = {
  start: (fragment: Fragment<unknown, unknown>, { isWeighted }: Search): PathSearch =>
    new PathSearch(fragment, isWeighted),

  /** All partitions work up to the same distance, so that none runs far ahead on distances that are about to fall. */
  async drive(searches: Coordinator<PathSearch>, { name, sources }: Search): Promise<void> {
    const seeds = await searches.step('seed', sources);
    const located = seeds.map(seed => seed.located);
    requireSources(name, sources, located);
    const width = Math.min(...seeds.map(seed => seed.width));
    const isAlone = searches.partitions === 1;
    // A step may end with a message for every mirror, which should be a small part of its work.
    const budget = isAlone ? Infinity : Math.max(WORK_PER_STEP, ...seeds.map(seed => 4 * seed.mirrors));
    let stride = isAlone ? Infinity : width / 2;
    for (let nearest = 0; nearest < Infinity;) {
      const reports = await searches.step('advance', { horizon: nearest + stride, budget });
      const before = nearest;
      nearest = Math.min(...reports.map(report => report.nearest));
      const wasSpent = reports.some(report => report.work >= budget);
      stride = wasSpent ? Math.max(width, 1.5 * (nearest - before)) : 2 * stride;
    }
  },

  finish: (search: PathSearch): VertexColumn<number>[] => [
    { values: numberColumn(search.finish()), present: search.fragment.vertices.present },
  ],
};
