// Distances from sources: by weight in path-search.ts, and in edges in level-search.ts.
import { checkOptions } from '../../../rdd/planning/unknown-options.js';
import type { RDD } from '../../../rdd/rdd.js';
import type { Graph } from '../../graph.js';
import { numberColumn, numbersOf, packColumn } from '../../storage/column.js';
import type { Fragment, VertexColumn } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { recordOf } from '../../storage/zip-partitions.js';
import { sourceList } from '../sources.js';
import { LevelSearch } from './level-search.js';
import { PathSearch } from './path-search.js';
import { driveSearch, type Query, type Search } from './search.js';

/**
 * The least sum of edge attributes on a path from any of the sources, and Infinity where there is no path.
 * No weight may be negative.
 * @example await shortestPaths(roads, 'depot').vertices.collect()
 */
export function shortestPaths<V, Id extends VertexId = VertexId>(
  graph: Graph<V, number, Id>,
  sources: VertexId | readonly VertexId[],
): Graph<number, number, Id> {
  return graph.withVertices(search('shortestPaths', graph, sources, true));
}

/**
 * The least number of edges on a path from any of the sources, and Infinity where there is no path.
 * @example await breadthFirstSearch(graph, 1).vertices.collect()
 */
export function breadthFirstSearch<V, E, Id extends VertexId = VertexId>(
  graph: Graph<V, E, Id>,
  sources: VertexId | readonly VertexId[],
): Graph<number, E, Id> {
  return graph.withVertices(search('breadthFirstSearch', graph, sources, false));
}

/**
 * For each vertex, the distance to each landmark that it can reach: in edges, as GraphX's `ShortestPaths`, or by weight.
 * One search for each landmark.
 * @example await landmarkDistances(graph, [1, 4]).vertices.collect() // [[2, Map { 4 => 1 }], ...]
 */
export function landmarkDistances<V, E, Id extends VertexId = VertexId>(
  graph: Graph<V, E, Id>,
  landmarks: readonly VertexId[],
  options: { weighted?: boolean } = {},
): Graph<Map<VertexId, number>, E, Id> {
  checkOptions('landmarkDistances', options, ['weighted']);
  const { weighted = false } = options;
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
  const query: Query = { name, sources: sourceList(name, sources), isWeighted };
  return graph.partitionBy('locality').program(name, program, query);
}

const program = {
  start: (fragment: Fragment<unknown, unknown>, { isWeighted }: Query): Search =>
    isWeighted ? new PathSearch(fragment) : new LevelSearch(fragment),

  drive: driveSearch,

  finish: (search: Search): VertexColumn<number>[] => [
    { values: numberColumn(search.finish()), present: search.fragment.vertices.present },
  ],
};
