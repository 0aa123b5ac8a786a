// How `map`, `flatMap`, `filter` and `foreach` await what their function returns.
//
// Operators pull batches from one another synchronously, and can wait only while they are being opened. So one whose
// function returns promises does its whole partition then, and keeps the results. Any other streams as if there were
// no promises, and its loop suspends on meeting one. In the first batch, which is pulled while opening, the awaiting
// loop takes over from that record. After that it is too late, and the task starts again.
import { ShippingError } from '../../errors.js';
import type { BatchBuffer, Batches, TaskContext } from '../../program/operation.js';
import { promiseOutlook } from '../../wire/closures/promise-use.js';
import { Batcher } from '../records/batcher.js';
import { sizeOfAll } from '../records/size-of.js';
import { abandon } from './promises.js';

/** A user's function of one record, and how many of its calls may be under way at once in a task. */
export interface RecordFunction<T, R = unknown> {
  fn: (record: T) => R;
  concurrency: number;
}

/** Is called by a synchronous loop with the promise for `batch[index]`, and the results that it has yet to yield. */
export type OnPromise<T, U> = (promise: unknown, batch: readonly T[], index: number, unsent: readonly U[]) => void;

/** The two forms of an operator. */
export interface RecordOperator<T, U> {
  stream(input: Batches<T>, suspend: OnPromise<T, U>): Batches<U>;
  /** The records that come of one, once the result of its call is known. */
  outputsOf(record: T, result: unknown): Iterable<U> | AsyncIterable<U>;
}

/** Where a synchronous loop stopped. */
class Suspension<T, U> {
  constructor(
    readonly promise: unknown,
    /** The rest of the batch, from the record that the promise is for. */
    readonly records: readonly T[],
    readonly unsent: readonly U[],
  ) {}
}

function suspend<T, U>(promise: unknown, batch: readonly T[], index: number, unsent: readonly U[]): never {
  throw new Suspension(promise, batch.slice(index), unsent);
}

export function awaiting<T, U>(
  input: Batches<T>,
  call: RecordFunction<T>,
  operator: RecordOperator<T, U>,
  task: TaskContext,
): Batches<U> | Promise<Batches<U>> {
  const pipeline = task.pipeline!;
  const outlook = promiseOutlook(call.fn);
  if (outlook === 'likely' || pipeline.mustAwait) return awaitAll(input, call, operator, task);
  const restart = (promise: unknown): never => {
    abandon(promise);
    return pipeline.restartAwaiting();
  };
  // Where a task has several inputs, to begin them all at once could take any amount of memory.
  if (outlook === 'unlikely' || !pipeline.isChain) return operator.stream(input, restart);

  const source = input[Symbol.iterator]();
  const keptOpen = { [Symbol.iterator]: () => ({ next: () => source.next() }) };
  let onPromise: OnPromise<T, U> = suspend;
  const output = operator.stream(keptOpen, (...place) => onPromise(...place))[Symbol.iterator]();
  try {
    const first = output.next();
    onPromise = restart;
    return continued(() => first, output, source);
  } catch (error) {
    if (error instanceof Suspension) {
      const rest = continued(() => ({ value: error.records as T[] }), source, source);
      return awaitAll(rest, call, operator, task, error as Suspension<T, U>);
    }
    // It is an error only if the consumer reads that far.
    const fail = (): never => {
      throw error;
    };
    return continued(fail, output, source);
  }
}

/** A stream whose first batch has been pulled already. Closing it closes `source`. */
function* continued<T>(
  first: () => IteratorResult<readonly T[]>,
  rest: Iterator<readonly T[]>,
  source: Iterator<unknown>,
): Batches<T> {
  try {
    for (let next = first(); !next.done; next = rest.next()) yield next.value;
  } finally {
    source.return?.();
  }
}

async function awaitAll<T, U>(
  input: Batches<T>,
  { fn, concurrency }: RecordFunction<T>,
  { outputsOf }: RecordOperator<T, U>,
  task: TaskContext,
  begun?: Suspension<T, U>,
): Promise<Batches<U>> {
  const results = new Results<U>(task);
  for (const output of begun?.unsent ?? []) results.add(output);
  // A ring of the calls that are under way, which end in the order of their records.
  const calls: [record: T, result: Promise<unknown>][] = [];
  let started = 0;
  let ended = 0;
  const endOldest = async (): Promise<void> => {
    const [record, result] = calls[ended++ % concurrency];
    const outputs = outputsOf(record, await result);
    if (isAsyncIterable(outputs)) for await (const output of outputs) results.add(output);
    else for (const output of outputs) results.add(output);
  };
  for (const batch of input) {
    for (const record of batch) {
      const returned = begun && started === 0 ? begun.promise : task.pipeline!.repeatably(() => fn(record));
      const result = Promise.resolve(returned);
      // It may be rejected before its turn comes, or after another has failed the task.
      abandon(result);
      calls[started++ % concurrency] = [record, result];
      if (started - ended === concurrency) await endOldest();
    }
  }
  while (ended < started) await endOldest();
  return results.batches();
}

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** Records that wait for the next operator: as they are while they are few, and then encoded, so that they can spill. */
class Results<U> {
  private readonly batcher = new Batcher<U>();
  private readonly parts: Batches<U>[] = [];
  private buffer: BatchBuffer<U> | undefined;
  private bytes = 0;

  constructor(private readonly task: TaskContext) {}

  add(record: U): void {
    if (this.batcher.add(record)) this.keep(this.batcher.take());
  }

  *batches(): Batches<U> {
    for (let part = this.parts.shift(); part; part = this.parts.shift()) yield* part;
    yield this.batcher.take();
  }

  private keep(batch: U[]): void {
    this.bytes += sizeOfAll(batch);
    if (this.bytes > this.task.memory / 8 && this.encode(batch)) return;
    this.parts.push([batch]);
    this.buffer = undefined;
  }

  /** Says false for what cannot be encoded, such as the responses of `fetch`. */
  private encode(batch: U[]): boolean {
    if (!this.buffer) this.parts.push((this.buffer = this.task.buffer<U>(0)));
    try {
      this.buffer.push(batch);
      return true;
    } catch (error) {
      if (error instanceof ShippingError) return false;
      throw error;
    }
  }
}

/** The user's functions in the task's later operators. */
export function* laterFunctions(task: TaskContext): Generator<object> {
  for (const args of task.pipeline!.laterArguments()) {
    const candidates: unknown[] = typeof args === 'function' ? [args] : Object.values(args ?? {});
    yield* candidates.filter(candidate => typeof candidate === 'function');
  }
}
