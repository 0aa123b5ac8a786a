import type { Coordinator } from '../../../program/program.js';
import type { Graph } from '../../graph.js';
import { numberColumn } from '../../storage/column.js';
import type { Fragment, VertexColumn } from '../../storage/fragment.js';
import { TriangleCounter, type Measure } from './counter.js';
import { firstRanks } from './ranking.js';

/**
 * The number of triangles through each vertex. Direction, loops and parallel edges are ignored.
 * O(m^1.5) at worst, in eight supersteps. Each partition needs about 25 bytes for every vertex of the graph.
 * @example await triangleCount(graph).vertices.collect()
 */
export function triangleCount<V, E>(graph: Graph<V, E>): Graph<number, E> {
  return graph.withVertices(graph.partitionBy('locality').program('triangleCount', program, 'triangles'));
}

/**
 * The share of the possible links among each vertex's neighbours that exist, and 0 with fewer than two neighbours.
 * If `directed`, two neighbours can have two links, one each way. It costs as much as `triangleCount`.
 * @example await clusteringCoefficient(graph).vertices.collect()
 */
export function clusteringCoefficient<V, E>(graph: Graph<V, E>, { directed = false } = {}): Graph<number, E> {
  const measure = directed ? 'directed clustering' : 'clustering';
  return graph.withVertices(graph.partitionBy('locality').program('clusteringCoefficient', program, measure));
}

const program = {
  start: (fragment: Fragment<unknown, unknown>, measure: Measure): TriangleCounter =>
    new TriangleCounter(fragment, measure),

  /** Every edge is pointed at its end of higher degree, so no list is long and each triangle is found once. */
  async drive(counters: Coordinator<TriangleCounter>): Promise<void> {
    await counters.step('shareDegrees');
    await counters.step('rankVertices', firstRanks(await counters.step('classifyDegrees')));
    for (const name of ['orient', 'request', 'serve', 'count', 'addUp'] as const) await counters.step(name);
  },

  finish({ fragment, found: { closed, neighbours } }: TriangleCounter, measure: Measure): VertexColumn<number>[] {
    const linksAPair = measure === 'directed clustering' ? 2 : 1;
    neighbours.forEach((count, vertex) => {
      if (closed[vertex] > 0) closed[vertex] /= (linksAPair * count * (count - 1)) / 2;
    });
    return [{ values: numberColumn(closed), present: fragment.vertices.present }];
  },
};
