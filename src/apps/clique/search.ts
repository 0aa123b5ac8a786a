// The driver's side of one search: the best clique, the variables that tasks share, and when to stop.
import { setMaxListeners } from 'node:events';
import { requireInteger } from '../../advanced.js';
import { InputError, type Dataflow, type RDD } from '../../core.js';
import { nearestDouble } from '../decimals.js';
import { runTasks, type Task } from '../tasks.js';
import { floorOf, type Scale } from './scale.js';
import type { SearchRules } from './solving/branch-solver.js';
import { beats, FIRST_ORIGIN, floorAgainst, type WeightedSet } from './solving/incumbent.js';

/** The options of every search that can be stopped early. */
export interface AnytimeOptions {
  /** Seconds after which the search stops, and returns the best that it has with an upper bound. */
  timeLimit?: number;
  /** Aborting it has the same effect as reaching the time limit: the promise still resolves. */
  signal?: AbortSignal;
  /** Called on the driver with the weight of each better set. */
  onImproved?: (weight: number) => void;
  /** Called on the driver each time the proved upper bound falls. */
  onBound?: (upperBound: number) => void;
  /** Milliseconds after which a sub-problem counts as hard, and is split among all threads. By default 4. */
  splitAfter?: number;
  /** Seeds the heuristics. */
  seed?: number;
}

/** Tasks have this long to hand back their work before they are cancelled. */
const GRACE_MS = 500;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Paces a search, and stops it in time: first by asking the tasks, and then by cancelling them. */
export class Deadline {
  readonly interrupt: SearchRules['interrupt'];
  readonly splitAfter: number;
  readonly seed: number;
  private readonly cancellation = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private readonly signal: AbortSignal | undefined;

  constructor(context: Dataflow, { timeLimit = Infinity, signal, splitAfter = 4, seed = 1 }: AnytimeOptions) {
    if (!(timeLimit >= 0)) throw new InputError(`timeLimit must be a number of seconds, not ${timeLimit}`);
    if (!(splitAfter >= 0)) throw new InputError(`splitAfter must be a number of milliseconds, not ${splitAfter}`);
    this.splitAfter = splitAfter;
    this.seed = requireInteger('seed', seed, 0);
    this.interrupt = context.best(0);
    this.signal = signal;
    setMaxListeners(0, this.cancellation.signal);
    if (1000 * timeLimit <= LONGEST_TIMER_MS) this.timer = setTimeout(this.stop, 1000 * timeLimit);
    if (signal?.aborted || timeLimit === 0) this.stop();
    signal?.addEventListener('abort', this.stop);
  }

  get isPassed(): boolean {
    return this.interrupt.value === Infinity;
  }

  /** A cancelled task runs on for a moment. What it finds then is too late for the answer, and must not be shown. */
  get isCancelled(): boolean {
    return this.cancellation.signal.aborted;
  }

  /** Runs an action. Gives undefined if it had to be cancelled. */
  async attempt<T>(action: (options: { signal: AbortSignal }) => Promise<T>): Promise<T | undefined> {
    const cancelled = this.cancellation.signal;
    try {
      return await action({ signal: cancelled });
    } catch (error) {
      if (cancelled.aborted && error === cancelled.reason) return undefined;
      throw error;
    }
  }

  /** Runs a task on every partition, or on those listed. Gives undefined if it had to be cancelled. */
  run<In, Args, Out>(
    name: string,
    input: RDD<In>,
    task: Task<In, Args, Out>,
    args: Args,
    partitions?: number[],
  ): Promise<Out[] | undefined> {
    return this.attempt(({ signal }) => runTasks(name, input, task, args, { signal, partitions }));
  }

  /** Cancels whatever still runs, as after an error. */
  close(): void {
    clearTimeout(this.timer);
    this.signal?.removeEventListener('abort', this.stop);
    this.cancellation.abort();
  }

  private readonly stop = (): void => {
    if (!this.interrupt.offer(Infinity, undefined)) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.cancellation.abort(), GRACE_MS);
  };
}

/** A function that takes exact upper bounds, and passes on those that are lower than any before. */
export function boundReporter({ onBound }: AnytimeOptions, decimals: number): (bound: bigint) => void {
  let lowest: bigint | undefined;
  return bound => {
    if (lowest !== undefined && bound >= lowest) return;
    lowest = bound;
    onBound?.(nearestDouble(bound, decimals));
  };
}

export class Search {
  /** Hears exact upper bounds on the whole problem, in no particular order. */
  onBound: (bound: bigint) => void = () => {};
  readonly rules: SearchRules;
  /** The best so far. */
  incumbent: WeightedSet;

  constructor(
    context: Dataflow,
    readonly deadline: Deadline,
    readonly scale: Scale,
    start: WeightedSet,
    { isLive = true, isWhole = false, heuristic = false }: { isLive?: boolean; isWhole?: boolean; heuristic?: boolean },
    private readonly onBetter: (find: WeightedSet) => void,
  ) {
    this.incumbent = { ...start, origin: FIRST_ORIGIN };
    const best = context.best<WeightedSet>(this.floor, (_, find) => {
      if (!deadline.isCancelled) this.consider(find);
    });
    const { interrupt, seed, splitAfter } = deadline;
    this.rules = { best, interrupt, isLive, isWhole, heuristic, seed, splitAfter };
  }

  /** Only a clique of more units than this can be heavier than the incumbent. */
  get floor(): number {
    return floorOf(this.incumbent.exact, this.scale);
  }

  /** Only a clique of more units than this can beat the incumbent, if it has the given origin. */
  floorFor(origin: number): number {
    return floorAgainst(this.incumbent, origin, this.scale);
  }

  /** The sub-problem that holds the incumbent, if any does. Which of its ties was found is a matter of timing. */
  get winningSubproblem(): number | undefined {
    const { origin = FIRST_ORIGIN } = this.incumbent;
    return origin >= 0 ? origin : undefined;
  }

  /** Takes note that no clique still to be found has more than `units`, and returns the bound on all of them. */
  boundBy(units: number): bigint {
    const open = BigInt(units) * this.scale.unit;
    const bound = open > this.incumbent.exact ? open : this.incumbent.exact;
    this.onBound(bound);
    return bound;
  }

  consider(find: WeightedSet | undefined): void {
    if (!find || !beats(find, this.incumbent)) return;
    const isHeavier = find.exact > this.incumbent.exact;
    this.incumbent = find;
    if (isHeavier) this.onBetter(find);
  }
}
