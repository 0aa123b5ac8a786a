// Maximum flow by pseudoflow (Hochbaum, "The pseudoflow algorithm", 2008) or push-relabel (Goldberg and Tarjan,
// "A new approach to the maximum-flow problem", 1988): build the network, solve it, verify the flow against the cut.
//
//   maximise the net flow out of the sources, where 0 <= f(e) <= c(e) and inflow = outflow at every other vertex
//   max |f| = min c(S, V - S) over the sets S that hold every source and no sink
import { compareIds, InputError, JobError, type Graph } from '../../core.js';
import { decimalText } from '../decimals.js';
import { buildNetwork, type NetworkOptions } from './build-network.js';
import { certification, type CutEdge } from './certify.js';
import { edmondsKarp, type Communication, type Solved } from './edmonds-karp.js';
import { flowGraph, type EdgeFlow } from './flow-graph.js';
import type { FlowInput } from './network.js';
import { flowProgram } from './solver/flow-program.js';

export const MAX_FLOW_ALGORITHMS = ['auto', 'pseudoflow', 'push-relabel', 'edmonds-karp'] as const;
export type MaxFlowAlgorithm = (typeof MAX_FLOW_ALGORITHMS)[number];

export interface MaxFlowOptions<V, E> extends NetworkOptions<V, E> {
  /** `auto`, the default, is pseudoflow, started from whichever end is narrower. */
  algorithm?: MaxFlowAlgorithm;
}

export interface MaxFlowResult {
  /** `Infinity` if a path of infinite capacity joins a source to a sink. */
  value: number;
  /** The value as an exact decimal, which may have more digits than a number holds. */
  exactValue: string;
  /** The minimum cut nearest the sources, in order of id. Empty if the flow is unbounded. */
  cut: CutEdge[];
  /** The flow and the cut have been checked against the input and each other. A failed check throws instead. */
  verified: true;
  /** The graph with its flow on every edge, and `true` on the vertices on the sources' side of the cut. */
  flow: Graph<boolean, EdgeFlow>;
  /** From `edmonds-karp` only. */
  communication?: Communication;
}

/**
 * The maximum flow from some sources to some sinks, with the minimum cut that proves it. Arithmetic is exact.
 * @example
 * const { value, cut } = await maxFlow(roads, { sources: [1, 2], sinks: 9 });
 */
export async function maxFlow<V, E>(graph: Graph<V, E>, options: MaxFlowOptions<V, E>): Promise<MaxFlowResult> {
  const { algorithm = 'auto', signal } = options;
  if (!MAX_FLOW_ALGORITHMS.includes(algorithm)) {
    throw new InputError(
      `maxFlow(): there is no algorithm "${algorithm}"; choose from ${MAX_FLOW_ALGORITHMS.join(', ')}`,
    );
  }
  const input = await buildNetwork(graph.partitionBy('locality'), options);
  const { solution, communication } = await solve(input, algorithm, signal);

  const { network, problem } = input;
  const { context } = graph;
  const check = context.program({ name: 'verify', inputs: [network, solution], program: certification, args: problem });
  const { value, cut, fault } = await check.result({ signal });
  if (fault) throw new JobError(`maxFlow(): the answer failed its check, which is a bug in Arcflow: ${fault}`);

  const { scale } = problem;
  const exactValue = value >= scale.ceiling ? 'Infinity' : decimalText(value, scale.decimals);
  return {
    value: Number(exactValue),
    exactValue,
    cut: cut.sort((a, b) => compareIds(a.src, b.src) || compareIds(a.dst, b.dst)),
    verified: true,
    flow: flowGraph(input, solution),
    ...(communication && { communication }),
  };
}

async function solve(input: FlowInput, algorithm: MaxFlowAlgorithm, signal?: AbortSignal): Promise<Solved> {
  if (algorithm === 'edmonds-karp') return edmondsKarp(input, { signal });
  const args = { ...input.problem, method: algorithm === 'auto' ? 'pseudoflow' : algorithm } as const;
  const declaration = { name: 'maxFlow', program: flowProgram, args, readOnly: true };
  return { solution: input.graph.context.program({ ...declaration, inputs: [input.network] }) };
}
