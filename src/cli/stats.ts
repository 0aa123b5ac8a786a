import type { ArcflowEvent } from '../scheduler/events.js';

/** The `stats` of every job's JSON. */
export interface Stats {
  readMs: number;
  computeMs: number;
  partitions: number;
  supersteps: number;
  shuffleBytes: number;
  executors: { id: string; tasks: number }[];
}

/** Adds up a job's events. */
export class StatsCounter {
  readMs = 0;
  shuffleBytes = 0;
  /** That of the last stage to end. */
  private partitions = 1;
  private supersteps = 0;
  private readonly tasks: Map<string, number>;
  private readonly startedAt = performance.now();

  constructor(executors: { id: string }[]) {
    this.tasks = new Map(executors.map(({ id }) => [id, 0]));
  }

  observe(event: ArcflowEvent): void {
    if (event.type === 'executorJoined') this.tasks.set(event.executor, 0);
    if (event.type === 'stageEnded') this.partitions = event.partitions;
    if (event.type === 'superstep') this.supersteps++;
    if (event.type === 'taskEnded') this.tasks.set(event.executor, this.tasks.get(event.executor)! + 1);
    const isShuffled = event.type === 'superstep' || (event.type === 'taskEnded' && event.goal === 'shuffle');
    if (isShuffled) this.shuffleBytes += event.bytes;
  }

  total(partitions = this.partitions): Stats {
    const { supersteps, shuffleBytes } = this;
    const tenths = (ms: number): number => Math.round(10 * ms) / 10;
    const computeMs = tenths(performance.now() - this.startedAt - this.readMs);
    const executors = Array.from(this.tasks, ([id, tasks]) => ({ id, tasks }));
    return { readMs: tenths(this.readMs), computeMs, partitions, supersteps, shuffleBytes, executors };
  }
}
