import type { Batches, TaskContext } from '../program/operation.js';
import type { Coordinator, Program } from '../program/program.js';
import { onlyRecord } from '../rdd/operators/narrow.js';
import type { Fragment } from './storage/fragment.js';

/** A partition program whose input is a fragment of a graph. */
export interface GraphProgram<V, E, Args, State, Out, Result> extends Omit<
  Program<[], Args, State, Out, Result>,
  'start'
> {
  start(fragment: Fragment<V, E>, args: Args, task: TaskContext): State | Promise<State>;
}

export interface WrappedProgram<V, E, Args, State, Out, Result> {
  program: GraphProgram<V, E, Args, State, Out, Result>;
  args: Args;
}

/** Runs a graph program as a plain one. */
export const onFragments = {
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
