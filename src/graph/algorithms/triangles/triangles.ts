// Triangle counting by the forward algorithm, after Schank and Wagner, "Finding, counting and listing all triangles in
// large graphs" (2005). Vertices are ranked by degree, and up(v) is the set of v's neighbours of a higher rank.
//
//   all triangles = sum(|up(u) ∩ up(v)| for each u, and each v in up(u))
//   clustering(v) = triangles(v) / (neighbours(v) * (neighbours(v) - 1) / 2)
//
// So no list is long, and each triangle is found once: by the owner of its lowest corner, which fetches up(v).
import type { Batches } from '../../../program/operation.js';
import type { Coordinator } from '../../../program/program.js';
import { onlyRecord } from '../../../rdd/operators/narrow.js';
import type { RDD } from '../../../rdd/rdd.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import { numberColumn } from '../../storage/column.js';
import type { VertexColumn } from '../../storage/fragment.js';
import { TriangleCounter, type Measure } from './counter.js';
import { orientationOf } from './orientation.js';
import type { OrientedPartition } from './oriented-partition.js';

export function triangleCounts<V, E>(graph: ProgrammableGraph<V, E>): RDD<VertexColumn<number>> {
  return count('triangleCount', graph, 'triangles');
}

export function clusteringCoefficients<V, E>(
  graph: ProgrammableGraph<V, E>,
  directed: boolean,
): RDD<VertexColumn<number>> {
  return count('clusteringCoefficient', graph, directed ? 'directed clustering' : 'clustering');
}

type Inputs = [OrientedPartition, VertexColumn<unknown>];

function count<V, E>(name: string, graph: ProgrammableGraph<V, E>, measure: Measure): RDD<VertexColumn<number>> {
  const oriented = orientationOf(name, graph, measure === 'directed clustering');
  return oriented.context.program<Inputs, Measure, TriangleCounter, VertexColumn<number>, void>({
    name,
    inputs: [oriented, graph.parts.vertices.whole],
    program,
    args: measure,
    readOnly: true,
  });
}

const program = {
  start: ([oriented, vertices]: [Batches<Inputs[0]>, Batches<Inputs[1]>], measure: Measure): TriangleCounter =>
    new TriangleCounter(onlyRecord(oriented), onlyRecord(vertices).present, measure),

  async drive(counters: Coordinator<TriangleCounter>): Promise<void> {
    await counters.step('count');
    await counters.step('addUp');
  },

  finish({ present, found: { closed, neighbours } }: TriangleCounter, measure: Measure): VertexColumn<number>[] {
    const linksPerPair = measure === 'directed clustering' ? 2 : 1;
    neighbours.forEach((count, vertex) => {
      if (closed[vertex] > 0) closed[vertex] /= (linksPerPair * count * (count - 1)) / 2;
    });
    return [{ values: numberColumn(closed), present }];
  },
};
