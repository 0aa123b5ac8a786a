import type { ArcflowEvent, TaskInfo } from '../scheduler/events.js';

/** Checks, from events and from what the simulation itself destroyed, that only lost work is redone. */
export class Audit {
  /** Tasks that recomputed a partition whose stored output was still intact. */
  readonly needless: TaskInfo[] = [];
  /** The attempt whose output stands for each partition. */
  private readonly intact = new Map<string, TaskInfo>();
  private readonly distrusted = new Set<string | undefined>();
  private readonly disowned = new Set<number>();
  private isSplit = false;

  observe(event: ArcflowEvent): void {
    if (event.type === 'executorLost') this.excuse(task => task.executor === event.executor);
    // A block that cannot be fetched is as good as lost, though its executor may live.
    if (event.type === 'taskFailed') this.excuse(task => this.isSplit || this.distrusted.has(task.executor));
    // A task that finds a file gone in mid-read cannot tell which of its input blocks that was, and gives up them all.
    if (event.type === 'taskFailed' && event.reason.startsWith('a stored input is unreadable')) {
      this.excuse(task => task.stage < event.stage);
    }
    if (event.type === 'diverged') this.excuse(task => task.stage > event.stage);
    if (event.type !== 'taskStarted' && event.type !== 'taskEnded') return;
    if (event.goal !== 'store' && event.goal !== 'shuffle') return;
    const key = `${event.stage} ${event.partition}`;
    if (event.type === 'taskEnded') this.intact.set(key, event);
    else if (this.intact.has(key) && !this.disowned.has(event.stage)) this.needless.push(event);
  }

  outputs(): TaskInfo[] {
    return [...this.intact.values()];
  }

  /** Notes that an executor has died or lost a connection, so that others may fail to reach it. */
  distrust(executor: string | undefined): void {
    this.distrusted.add(executor);
  }

  /** Notes that an executor is cut off from its peers, so that it may fail to reach any block. */
  distrustAll(): void {
    this.isSplit = true;
  }

  /** Notes that the job has dropped a dataset, whose stored partitions the engine may therefore free. */
  disown(stage: number): void {
    this.disowned.add(stage);
  }

  /** Marks outputs as lost, so that recomputing them is no fault. */
  excuse(isLost: (task: TaskInfo) => boolean): void {
    for (const [key, task] of this.intact) if (isLost(task)) this.intact.delete(key);
  }
}
