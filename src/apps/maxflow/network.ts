import type { Adjacency, Layout } from '../../advanced.js';
import type { Graph, RDD } from '../../core.js';

export const INNER = 0;
export const SOURCE = 1;
export const SINK = 2;
export type Terminal = typeof SOURCE | typeof SINK;

/** Exact whole numbers of units: doubles while every sum fits in one, and bigints otherwise. */
export type Amounts = Float64Array | bigint[];

/** How capacities became whole numbers. */
export interface Scale {
  /** A unit is 10 to the power of minus this. */
  decimals: number;
  /** What stands for infinity: more than all finite capacities together. A flow that reaches it is unbounded. */
  ceiling: bigint;
  /** Whether amounts are bigints. */
  wide: boolean;
}

/** One partition of a max-flow problem. */
export interface NetworkPart<Capacities = Amounts> {
  layout: Layout;
  adjacency: Adjacency;
  /** `INNER`, `SOURCE` or `SINK`, for each owned vertex. */
  role: Uint8Array;
  capacity: Capacities;
}

/** What an algorithm claims for one partition. */
export interface SolutionPart {
  /** For each edge. It is negative where an undirected edge is used against its direction. */
  flow: Amounts;
  /** For each owned vertex, 1 if a source reaches it in the residual network. */
  sourceSide: Uint8Array;
}

/** What an algorithm is told of the whole problem. */
export interface Problem {
  undirected: boolean;
  scale: Scale;
  edges: number;
}

/** A graph, and the problem that was built from it. */
export interface FlowInput {
  graph: Graph<unknown, unknown>;
  network: RDD<NetworkPart>;
  problem: Problem;
}
