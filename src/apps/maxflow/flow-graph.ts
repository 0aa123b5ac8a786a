import {
  packColumn,
  sharedArray,
  zipPartitions,
  type Column,
  type Fragment,
  type VertexColumn,
} from '../../advanced.js';
import type { Graph, RDD } from '../../core.js';
import { nearestDouble } from '../decimals.js';
import type { Amounts, FlowInput, NetworkPart, Scale, SolutionPart } from './network.js';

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
  { network, solution }: { network: NetworkPart; solution: SolutionPart },
  scale: Scale,
): Column<EdgeFlow> {
  const capacity = asNumbers(network.capacity, scale.decimals, scale.ceiling);
  const flow = asNumbers(solution.flow, scale.decimals);
  return { kind: 'record', length: flow.length, fields: ['capacity', 'flow'], values: [capacity, flow] };
}

function sideColumn(inputs: { fragment: Fragment<unknown, unknown>; solution: SolutionPart }): VertexColumn<boolean> {
  const sides = Array.from(inputs.solution.sourceSide, side => side === 1);
  return { values: packColumn(sides), present: inputs.fragment.vertices.present };
}

/** The solution as attributes of the graph that it was found for. Nothing is computed until it is used. */
export function flowGraph(input: FlowInput, solution: RDD<SolutionPart>): Graph<boolean, EdgeFlow> {
  const { graph, network, problem } = input;
  const sides = zipPartitions('flow', sideColumn, { fragment: graph.fragments, solution }, undefined);
  return graph.withVertices(sides).withEdges(zipPartitions('flow', flowColumn, { network, solution }, problem.scale));
}
