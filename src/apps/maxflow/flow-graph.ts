import {
  packColumn,
  onlyRecord,
  sharedArray,
  type Column,
  type Fragment,
  type VertexColumn,
  type Batches,
} from '../../advanced.js';
import type { Graph, RDD } from '../../core.js';
import { nearestDouble } from '../decimals.js';
import type { Amounts, NetworkPart, Scale, SolutionPart } from './network.js';

export interface EdgeFlow {
  capacity: number;
  /** Negative where an undirected edge is used from `dst` to `src`. */
  flow: number;
}

function asNumbers(amounts: Amounts, decimals: number, infinite?: bigint): Float64Array {
  const numbers = sharedArray(Float64Array, amounts.length);
  for (let edge = 0; edge < amounts.length; edge++) {
    numbers[edge] =
      infinite !== undefined && amounts[edge] >= infinite ? Infinity : nearestDouble(amounts[edge], decimals);
  }
  return numbers;
}

function flowColumn(
  [networks, solutions]: [Batches<NetworkPart>, Batches<SolutionPart>],
  scale: Scale,
): Batches<Column<EdgeFlow>> {
  const capacity = asNumbers(onlyRecord(networks).capacity, scale.decimals, scale.ceiling);
  const flow = asNumbers(onlyRecord(solutions).flow, scale.decimals);
  return [[{ kind: 'record', length: flow.length, fields: ['capacity', 'flow'], values: [capacity, flow] }]];
}

function sideColumn([fragments, solutions]: [Batches<Fragment<unknown, unknown>>, Batches<SolutionPart>]): Batches<
  VertexColumn<boolean>
> {
  const sides = Array.from(onlyRecord(solutions).sourceSide, side => side === 1);
  return [[{ values: packColumn(sides), present: onlyRecord(fragments).vertices.present }]];
}

/** The solution as attributes of the graph that it was found for. Nothing is computed until it is used. */
export function flowGraph(
  graph: Graph<unknown, unknown>,
  network: RDD<NetworkPart>,
  solution: RDD<SolutionPart>,
  scale: Scale,
): Graph<boolean, EdgeFlow> {
  const { context } = graph;
  const common = { name: 'flow', args: scale, readOnly: true };
  return graph
    .withVertices(context.derive({ ...common, inputs: [graph.fragments, solution], operation: sideColumn }))
    .withEdges(context.derive({ ...common, inputs: [network, solution], operation: flowColumn }));
}
