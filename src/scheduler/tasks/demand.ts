import type { Outbox } from '../instructions.js';
import type { PlanNode } from '../lineage/plan.js';
import type { Share } from './fair-share.js';
import { taskKey, type Purpose, type Task } from './task.js';

/**
 * The tasks that jobs are waiting for, and what each of those is waiting for in turn.
 * Demand is derived state: after any upset the scheduler clears it and asks again, and that is all of recovery.
 */
export class Demand {
  private readonly tasks = new Map<string, Task>();
  private readonly waiters = new Map<string, Task[]>();
  /** Tasks that wait for nothing known, and have yet to be examined. */
  private unexamined: Task[] = [];
  /** The number of wanted tasks of each stage under way. */
  private readonly stages = new Map<PlanNode, number>();

  private blockedTasks = 0;

  constructor(private readonly outbox: Outbox) {}

  has(key: string): boolean {
    return this.tasks.has(key);
  }

  /** How many tasks wait for no other: those that are running, queued or yet to be examined. */
  get unblocked(): number {
    return this.tasks.size - this.blockedTasks;
  }

  /** Returns the task's key, which is also the signal that its completion gives. */
  want(purpose: Purpose, node: PlanNode, partition: number, share: Share): string {
    const key = taskKey(purpose, node, partition);
    if (this.tasks.has(key)) return key;
    const task = { key, purpose, node, partition, share, blockers: 0 };
    this.tasks.set(key, task);
    this.unexamined.push(task);
    if (!this.stages.has(node)) this.announce('stageStarted', node);
    this.stages.set(node, (this.stages.get(node) ?? 0) + 1);
    return key;
  }

  wantAllOutputs(node: PlanNode, share: Share): void {
    for (let partition = 0; partition < node.partitions; partition++) {
      if (!node.outputs[partition]) this.want('output', node, partition, share);
    }
  }

  /** Holds a task back until `signal`. Says whether it is the first to wait for that. */
  block(task: Task, signal: string): boolean {
    if (task.blockers++ === 0) this.blockedTasks++;
    const waiters = this.waiters.get(signal);
    if (waiters) waiters.push(task);
    else this.waiters.set(signal, [task]);
    return !waiters;
  }

  signal(signal: string): void {
    for (const task of this.waiters.get(signal) ?? []) {
      if (--task.blockers > 0) continue;
      this.blockedTasks--;
      this.unexamined.push(task);
    }
    this.waiters.delete(signal);
  }

  retry(key: string): void {
    const task = this.tasks.get(key);
    if (task) this.unexamined.push(task);
  }

  complete({ key, node }: Task): void {
    if (!this.tasks.delete(key)) return;
    const open = this.stages.get(node)! - 1;
    this.stages.set(node, open);
    if (open === 0) this.endStage(node);
    this.signal(key);
  }

  /** Hands out each unexamined task, including those that examining others brings up. */
  examine(visit: (task: Task) => void): void {
    while (this.unexamined.length > 0) {
      const tasks = this.unexamined;
      this.unexamined = [];
      for (const task of tasks) visit(task);
    }
  }

  /** Replaces all demand by what `askAgain` wants. */
  rebuild(askAgain: () => void): void {
    this.tasks.clear();
    this.waiters.clear();
    this.blockedTasks = 0;
    this.unexamined = [];
    for (const node of this.stages.keys()) this.stages.set(node, 0);
    askAgain();
    for (const [node, open] of this.stages) if (open === 0) this.endStage(node);
  }

  private endStage(node: PlanNode): void {
    this.stages.delete(node);
    this.announce('stageEnded', node);
  }

  private announce(type: 'stageStarted' | 'stageEnded', { id, operator, site, partitions }: PlanNode): void {
    this.outbox.emit({ type, stage: id, operator, site, partitions });
  }
}
