// The contract between a plan node's code and the compute thread that runs it.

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
  /** @internal */
  readonly pipeline?: PipelinePlace;
}

/** An operator's place in its task, as those that await their function's results need to know it. @internal */
export interface PipelinePlace {
  /** Whether no operator of the task reads more than one partition. */
  readonly isChain: boolean;
  /** Whether the task has been started again because this operator met a promise. */
  readonly mustAwait: boolean;
  /** Whether the next operator's function expects promises as its records. */
  readonly feedsPromiseHandler: boolean;
  /** Gives up what the task has done, and starts it again with `mustAwait`. */
  restartAwaiting(): never;
  /** Copies of the arguments of the operators that come after it. */
  laterArguments(): Iterable<unknown>;
  /** Runs `work` with the partition's own `Math.random()`, which an `await` leaves behind. */
  repeatably<T>(work: () => T): T;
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
