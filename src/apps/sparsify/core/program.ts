// All the spectral algorithms are graph programs on one state, the `LocalGraph`, so that they can call each other.
// An algorithm is a driver function and the step functions that it calls.
import {
  requireInteger,
  numbersOf,
  columnReader,
  sourcesOf,
  type Column,
  type Fragment,
  type Coordinator,
  type DriverFunction,
} from '../../../advanced.js';
import { InputError, type Graph, type ProgramRDD } from '../../../core.js';
import { LocalGraph } from './local-graph.js';

export interface SpectralJob<Args, Out, Result> {
  /** The public function's name, for errors and events. */
  name: string;
  seed?: number;
  args?: Args;
  /** Takes the edge attributes as they are, negative ones too. */
  unchecked?: boolean;
  drive: DriverFunction<LocalGraph, Args, Result>;
  finish?: (local: LocalGraph) => Iterable<Out>;
}

type AnyJob = SpectralJob<unknown, unknown, unknown>;

const program = {
  start: (fragment: Fragment<unknown, unknown>, { name, seed = 0, unchecked }: AnyJob): LocalGraph =>
    new LocalGraph(fragment, unchecked ? numbersOf(fragment.edges) : weightsOf(fragment, name), seed),
  drive: (coordinator: Coordinator<LocalGraph>, { drive, args }: AnyJob): Promise<unknown> => drive(coordinator, args),
  finish: (local: LocalGraph, { finish }: AnyJob): Iterable<unknown> => finish?.(local) ?? [],
};

/** Declares the graph program of a job, with the edge attributes as weights. */
export function spectralProgram<V, E, Args, Out, Result>(
  graph: Graph<V, E>,
  job: SpectralJob<Args, Out, Result>,
): ProgramRDD<Out, Result> {
  requireInteger(`${job.name}(): seed`, job.seed ?? 0, 0);
  return graph.partitionBy('locality').program(job.name, program, job as AnyJob) as ProgramRDD<Out, Result>;
}

export function sum(reports: number[]): number {
  return reports.reduce((total, report) => total + report, 0);
}

/** The element-wise sum of the partitions' reports. */
export function sumEach(reports: Float64Array[]): Float64Array {
  return reports.reduce((total, report) => total.map((value, index) => value + report[index]));
}

/** A fragment's edge attributes, which must be finite numbers of at least 0. */
export function weightsOf(fragment: Fragment<unknown, unknown>, name: string): Float64Array {
  const weights = numbersOf(fragment.edges);
  for (let edge = 0; edge < weights.length; edge++) {
    if (!(weights[edge] >= 0 && weights[edge] < Infinity)) throw badWeight(fragment, edge, name);
  }
  return weights;
}

function badWeight({ layout, adjacency, edges }: Fragment<unknown, unknown>, edge: number, name: string): InputError {
  const ends = [sourcesOf(adjacency)[edge], adjacency.targets[edge]].map(vertex => layout.ids[vertex]);
  const weight = columnReader(edges as Column<number | string | null | undefined>)(edge);
  const fault =
    weight === undefined || weight === null || Number.isNaN(weight)
      ? 'has no weight'
      : `has the weight ${typeof weight === 'number' ? weight : `"${weight}"`}`;
  return new InputError(
    `${name}(): the edge ${ends.join(' - ')} ${fault}; weights must be finite numbers of 0 or more`,
  );
}
