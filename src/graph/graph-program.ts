import type { Batches, Coordinator, Program, TaskContext } from '../fleet/operation.js';
import { onlyRecord } from '../rdd/narrow.js';
import { shipByReference } from '../wire/references.js';
import type { Fragment } from './fragment.js';

/** A partition program whose input is a fragment of a graph. */
export interface GraphProgram<V, E, Args, State, Out, Result> extends Omit<
  Program<[], Args, State, Out, Result>,
  'start'
> {
  start(fragment: Fragment<V, E>, args: Args, task: TaskContext): State | Promise<State>;
}

interface Wrapped {
  program: GraphProgram<unknown, unknown, unknown, unknown, unknown, unknown>;
  args: unknown;
}

/** Runs a graph program as a plain one. */
export const onFragments = {
  start: ([fragments]: [Batches<Fragment<unknown, unknown>>], { program, args }: Wrapped, task: TaskContext): unknown =>
    program.start(onlyRecord(fragments), args, task),
  drive: (coordinator: Coordinator<unknown>, { program, args }: Wrapped): Promise<unknown> =>
    program.drive(coordinator, args),
  finish: (state: unknown, { program, args }: Wrapped): Iterable<unknown> => program.finish(state, args),
};

shipByReference(import.meta.url, { onFragments });
