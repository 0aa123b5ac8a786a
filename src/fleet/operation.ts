// The contract between a plan node's code and the compute thread that runs it.
import type { Frame } from '../wire/frame.js';

/** A partition's records, a batch at a time. It can be iterated once. */
export type Batches<T> = Iterable<readonly T[]>;

/** Few enough records to stay in the processor's cache, and enough to make the cost a batch vanish. */
export const BATCH_SIZE = 4096;

/** Batches that can be read again and again, and that go to disk when they outgrow their limit. */
export interface BatchBuffer<T> extends Iterable<readonly T[]> {
  readonly bytes: number;
  push(batch: readonly T[]): void;
  /** Frees it before the task ends. */
  discard(): void;
}

export interface TaskContext {
  readonly partition: number;
  readonly partitions: number;
  /** The bytes that this task may use before it should spill. */
  readonly memory: number;
  /** The bytes of heap that the task's pipelined operators hold between them. Each adds and removes its own. */
  readonly ledger: { held: number };
  buffer<T>(memoryLimit?: number): BatchBuffer<T>;
}

/** Computes one partition from one input a dependency. Opening may be asynchronous; iterating is not. */
export type Operation<Inputs extends unknown[], Args, Out> = (
  inputs: { [Index in keyof Inputs]: Batches<Inputs[Index]> },
  args: Args,
  task: TaskContext,
) => Batches<Out> | Promise<Batches<Out>>;

/** What the map side of a shuffle yields: some records, and the partition that they go to. */
export interface Routed<T> {
  bucket: number;
  records: readonly T[];
}

export interface OperationPayload {
  operation: Operation<unknown[], unknown, unknown>;
  args: unknown;
}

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

/** What a shared variable can do from inside a task. */
export interface VariablePort {
  id: number;
  /** `cell[0]` is the greatest value offered anywhere, as far as this executor has heard. */
  cell: Float64Array;
  offer(value: number, witness: Frame): void;
  /** Registers a function that hands over, and resets, what has been added since it was last called. */
  onTally(take: () => { value: unknown } | undefined): void;
}

export interface VariablePayload {
  /** Makes the object that user code sees. `args` is decoded once a thread. */
  attach(args: never, port: VariablePort): object;
  args: unknown;
}

/** Cuts a stream of records into batches. */
export function* inBatches<T>(records: Iterable<T>): Batches<T> {
  let batch: T[] = [];
  for (const record of records) {
    if (batch.push(record) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
