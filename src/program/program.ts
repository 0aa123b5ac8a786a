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

/** A step that is no method of the state, so that an algorithm can bring its own steps to a state that others share. */
export type StepFunction<State, Argument, Report, Message = unknown> = (
  state: State,
  argument: Argument,
  step: Superstep<Message>,
) => Report;

/** A part of a program's outline, which `drive` or another such function calls. */
export type DriverFunction<State, Argument, Result> = (
  coordinator: Coordinator<State>,
  argument: Argument,
) => Promise<Result>;

/** What the `drive` function of a partition program steers with. */
export interface Coordinator<State> {
  readonly partitions: number;
  /** Calls a function on every partition's state, and gives back what each returned, in partition order. */
  step<Report, Message>(step: StepFunction<State, undefined, Report, Message>): Promise<Awaited<Report>[]>;
  step<Argument, Report, Message>(
    step: StepFunction<State, Argument, Report, Message>,
    argument: Argument,
  ): Promise<Awaited<Report>[]>;
  /** Calls a method of every partition's state, and gives back what each returned, in partition order. */
  step<Name extends StepName<State> & string>(
    name: Name,
    ...argument: ArgumentsOf<State[Name]>
  ): Promise<ReportOf<State[Name]>[]>;
  /**
   * Calls a driver function. If there is only one partition, the function runs there, as one superstep however many
   * steps it takes. Their arguments, messages and reports are then not copied, and its progress is not shown.
   */
  run<Argument, Result>(drive: DriverFunction<State, Argument, Result>, argument: Argument): Promise<Result>;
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
