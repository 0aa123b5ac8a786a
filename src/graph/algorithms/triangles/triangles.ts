// Triangle counting by the forward algorithm, after Schank and Wagner, "Finding, counting and listing all triangles in
// large graphs" (2005). Vertices are ranked by degree, and up(v) is the set of v's neighbours of a higher rank.
//
//   all triangles = sum(|up(u) ∩ up(v)| for each u, and each v in up(u))
//   clustering(v) = triangles(v) / (neighbours(v) * (neighbours(v) - 1) / 2)
//
// So no list is long, and each triangle is found once: by the owner of its lowest corner, which fetches up(v).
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

  async drive(counters: Coordinator<TriangleCounter>): Promise<void> {
    await counters.step('shareDegrees');
    await counters.step('rankVertices', firstRanks(await counters.step('classifyDegrees')));
    for (const name of ['orient', 'request', 'serve', 'count', 'addUp'] as const) await counters.step(name);
  },

  finish({ fragment, found: { closed, neighbours } }: TriangleCounter, measure: Measure): VertexColumn<number>[] {
    const linksPerPair = measure === 'directed clustering' ? 2 : 1;
    neighbours.forEach((count, vertex) => {
      if (closed[vertex] > 0) closed[vertex] /= (linksPerPair * count * (count - 1)) / 2;
    });
    return [{ values: numberColumn(closed), present: fragment.vertices.present }];
  },
};
