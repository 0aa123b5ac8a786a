import type { Coordinator } from '../../../program/program.js';
import type { RDD } from '../../../rdd/rdd.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import { numberColumn } from '../../storage/column.js';
import type { Fragment, VertexColumn } from '../../storage/fragment.js';
import { TriangleCounter, type Measure } from './counter.js';
import { firstRanks } from './ranking.js';

export function triangleCounts<V, E>(graph: ProgrammableGraph<V, E>): RDD<VertexColumn<number>> {
  return graph.partitionBy('locality').program('triangleCount', program, 'triangles');
}

export function clusteringCoefficients<V, E>(
  graph: ProgrammableGraph<V, E>,
  directed: boolean,
): RDD<VertexColumn<number>> {
  const measure = directed ? 'directed clustering' : 'clustering';
  return graph.partitionBy('locality').program('clusteringCoefficient', program, measure);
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
