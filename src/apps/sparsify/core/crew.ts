// All the spectral algorithms run in one kind of partition program, so that they can call each other.
// An algorithm is a routine, which steers, and some moves, which are supersteps on the shards.
import { InputError, requireInteger } from '../../../errors.js';
import type { Graph } from '../../../graph/graph.js';
import { numbersOf, columnReader, type Column } from '../../../graph/storage/column.js';
import { sourcesOf, type Fragment } from '../../../graph/storage/fragment.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import type { ProgramRDD } from '../../../rdd/program-rdd.js';
import { RandomStream } from './random.js';
import { Shard } from './shard.js';

export type Move<Argument, Report, Message> = (shard: Shard, argument: Argument, step: Superstep<Message>) => Report;
export type Routine<Argument, Result> = (crew: Crew, argument: Argument) => Promise<Result>;

/** The shards of a graph, as a routine sees them. Moves, and routines given to `run`, must be shipped by reference. */
export interface Crew {
  readonly partitions: number;
  /** Makes a move on every shard, and gives their reports in partition order. */
  each<Report, Message>(move: Move<undefined, Report, Message>): Promise<Report[]>;
  each<Argument, Report, Message>(move: Move<Argument, Report, Message>, argument: Argument): Promise<Report[]>;
  /** Calls a routine. A lone shard runs it by itself, in one superstep instead of hundreds. */
  run<Argument, Result>(routine: Routine<Argument, Result>, argument: Argument): Promise<Result>;
  progress(text: string): void;
}

export interface SpectralJob<V, E, Argument, Out, Result> {
  /** The public function's name, for errors and events. */
  name: string;
  seed?: number;
  argument: Argument;
  /** Makes a shard of a fragment. By default, the edge attributes are its weights. */
  open?: (fragment: Fragment<V, E>, random: RandomStream, name: string) => Shard;
  routine: Routine<Argument, Result>;
  finish?: (shard: Shard) => Iterable<Out>;
}

/** Declares the partition program that runs a routine on a graph. */
export function spectralProgram<V, E, Argument, Out, Result>(
  graph: Graph<V, E>,
  job: SpectralJob<V, E, Argument, Out, Result>,
): ProgramRDD<Out, Result> {
  requireInteger(`${job.name}(): seed`, job.seed ?? 0, 0);
  return graph.partitionBy('locality').program(job.name, program as never, job) as ProgramRDD<Out, Result>;
}

export function sum(reports: number[]): number {
  return reports.reduce((total, report) => total + report, 0);
}

/** The element-wise sum of the shards' reports. */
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

function openShard(fragment: Fragment<unknown, unknown>, random: RandomStream, name: string): Shard {
  const { layout, vertices, adjacency } = fragment;
  const { offsets, targets } = adjacency;
  return new Shard(layout, vertices, { offsets, targets, weights: weightsOf(fragment, name) }, random);
}

/** The program's state on one partition. */
class Host {
  constructor(readonly shard: Shard) {}

  move(step: Superstep, [move, argument]: [Move<unknown, unknown, unknown>, unknown]): unknown {
    return move(this.shard, argument, step);
  }

  routine(_step: Superstep, [routine, argument]: [Routine<unknown, unknown>, unknown]): Promise<unknown> {
    return routine(loneCrew(this.shard), argument);
  }
}

function remoteCrew(coordinator: Coordinator<Host>): Crew {
  const { partitions } = coordinator;
  const crew = {
    partitions,
    each: (move: Move<unknown, unknown, unknown>, argument?: unknown) => coordinator.step('move', [move, argument]),
    run: async (routine: Routine<unknown, unknown>, argument: unknown) =>
      partitions === 1 ? (await coordinator.step('routine', [routine, argument]))[0] : routine(crew, argument),
    progress: (text: string) => coordinator.progress(text),
  } as Crew;
  return crew;
}

function loneCrew(shard: Shard): Crew {
  const outbox: Superstep['inbox'] = [];
  const send = (_to: number, message: unknown): void => void outbox.push({ from: 0, message });
  const crew = {
    partitions: 1,
    each: (move: Move<unknown, unknown, unknown>, argument?: unknown) =>
      Promise.resolve([move(shard, argument, { partition: 0, partitions: 1, inbox: outbox.splice(0), send })]),
    run: (routine: Routine<unknown, unknown>, argument: unknown) => routine(crew, argument),
    progress: () => {},
  } as Crew;
  return crew;
}

type AnyJob = SpectralJob<unknown, unknown, unknown, unknown, unknown>;

const program = {
  start: (fragment: Fragment<unknown, unknown>, { name, seed = 0, open = openShard }: AnyJob): Host =>
    new Host(open(fragment, new RandomStream(seed, fragment.layout.partition), name)),
  drive: (coordinator: Coordinator<Host>, { routine, argument }: AnyJob): Promise<unknown> =>
    routine(remoteCrew(coordinator), argument),
  finish: ({ shard }: Host, { finish }: AnyJob): Iterable<unknown> => finish?.(shard) ?? [],
};
