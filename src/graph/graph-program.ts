import type { Batches, TaskContext } from '../program/operation.js';
import type { Coordinator, Program } from '../program/program.js';
import { onlyRecord } from '../rdd/operators/narrow.js';
import type { ProgramRDD } from '../rdd/program-rdd.js';
import type { RDD } from '../rdd/rdd.js';
import type { Fragment } from './storage/fragment.js';
import type { Parts } from './storage/parts.js';
import type { PartitionStrategy } from './storage/placement.js';

/** A partition program whose input is a fragment of a graph. */
export interface GraphProgram<V, E, Args, State, Out, Result> extends Omit<
  Program<[], Args, State, Out, Result>,
  'start'
> {
  start(fragment: Fragment<V, E>, args: Args, task: TaskContext): State | Promise<State>;
}

/** What an algorithm needs of a `Graph`. One that is a method of that class takes this, and gives a column. */
export interface ProgrammableGraph<V, E> {
  readonly parts: Parts<V, E>;
  partitionBy(strategy: PartitionStrategy): ProgrammableGraph<V, E>;
  program<Args, State, Out, Result>(
    name: string,
    program: GraphProgram<V, E, Args, State, Out, Result>,
    args: Args,
  ): ProgramRDD<Out, Result>;
}

export function declareProgram<V, E, Args, State, Out, Result>(
  name: string,
  fragments: RDD<Fragment<V, E>>,
  args: WrappedProgram<V, E, Args, State, Out, Result>,
): ProgramRDD<Out, Result> {
  return fragments.context.program<[Fragment<V, E>], typeof args, State, Out, Result>({
    name,
    inputs: [fragments],
    program: onFragments,
    args,
    readOnly: true,
  });
}

interface WrappedProgram<V, E, Args, State, Out, Result> {
  program: GraphProgram<V, E, Args, State, Out, Result>;
  args: Args;
}

/** Runs a graph program as a plain one. */
const onFragments = {
  start: <V, E, Args, State, Out, Result>(
    [fragments]: [Batches<Fragment<V, E>>],
    { program, args }: WrappedProgram<V, E, Args, State, Out, Result>,
    task: TaskContext,
  ): State | Promise<State> => program.start(onlyRecord(fragments), args, task),

  drive: <V, E, Args, State, Out, Result>(
    coordinator: Coordinator<State>,
    { program, args }: WrappedProgram<V, E, Args, State, Out, Result>,
  ): Promise<Result> => program.drive(coordinator, args),

  finish: <V, E, Args, State, Out, Result>(
    state: State,
    { program, args }: WrappedProgram<V, E, Args, State, Out, Result>,
  ): Iterable<Out> => program.finish(state, args),
};
