// A partition program: private state in each partition, and a coordinator that calls it in supersteps.
import type { Batches, TaskContext } from './operation.js';

/** One partition's view of one superstep. It is the first parameter of every step method. */
export interface Superstep<Message = unknown> {
  readonly partition: number;
  readonly partitions: number;
  /** What was sent here in the previous superstep: by sender, then in the order of sending. */
  readonly inbox: { from: number; message: Message }[];
  /**
   * The message is copied when the step method returns.
   * With `lend`, its shared arrays are not: the sender must never write to any that it sends in this step again.
   */
  send(partition: number, message: Message, options?: { lend?: boolean }): void;
}

type StepMethod = (step: never, argument: never) => unknown;

export type StepName<State> = { [Name in keyof State]: State[Name] extends StepMethod ? Name : never }[keyof State];

type ArgumentsOf<Method> = Method extends (step: never, ...rest: infer Rest) => unknown ? Rest : never;
type ReportOf<Method> = Method extends (...parameters: never[]) => infer Report ? Awaited<Report> : never;

/** What the `drive` function of a partition program steers with. */
export interface Coordinator<State> {
  readonly partitions: number;
  /** Calls a method of every partition's state, and gives back what each returned, in partition order. */
  step<Name extends StepName<State> & string>(
    name: Name,
    ...argument: ArgumentsOf<State[Name]>
  ): Promise<ReportOf<State[Name]>[]>;
  /** Says how far the program has come, on `ctx.events`. */
  progress(text: string): void;
  /** Says how many vertices were active in the last step, for the dashboard. */
  active(vertices: number): void;
}

/** A loop over partitions with private, mutable state. Every part of it must be deterministic. */
export interface Program<Inputs extends unknown[], Args, State, Out, Result> {
  /** Builds one partition's state. The state is snapshotted, so the codec must be able to encode it. */
  start(
    inputs: { [Index in keyof Inputs]: Batches<Inputs[Index]> },
    args: Args,
    task: TaskContext,
  ): State | Promise<State>;
  /** The outline of the algorithm. It runs once, on the driver, and never sees a failure. */
  drive(coordinator: Coordinator<State>, args: Args): Promise<Result>;
  /** Turns a partition's final state into its records. */
  finish(state: State, args: Args): Iterable<Out>;
}

export interface ProgramPayload {
  program: Program<unknown[], unknown, Record<string, unknown>, unknown, unknown>;
  args: unknown;
}
