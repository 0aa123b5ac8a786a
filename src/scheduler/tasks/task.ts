import type { PlanNode } from '../lineage/plan.js';
import type { Share } from './fair-share.js';
import type { Pipeline } from './pipeline.js';

/** `output` computes a partition for its node's role; the others save one, or start a program on one. */
export type Purpose = 'output' | 'checkpoint' | 'start';

/** A piece of work that some job is waiting for. */
export interface Task {
  key: string;
  purpose: Purpose;
  node: PlanNode;
  partition: number;
  /** The account of the job that wanted it first. */
  share: Share;
  /** How many things it is still waiting for. */
  blockers: number;
}

/** A task whose inputs all exist. */
export interface ReadyTask extends Task {
  pipeline: Pipeline;
  readyAt: number;
  /** The run of a program that it starts or finishes. */
  run?: number;
  /** The only executor that can run it. */
  pinnedTo?: string;
  /** Whether it has other random numbers than the output that it replaces. */
  isRedrawn?: boolean;
}

/** One try at a task, on one executor. */
export interface Attempt {
  id: number;
  task: ReadyTask;
  executor: string;
  startedAt: number;
  sideOutputs: number;
  /** The other attempt, once the task has been speculated on. The first to finish wins. */
  rival?: number;
}

export function taskKey(purpose: Purpose, node: PlanNode, partition: number): string {
  return `${purpose} ${node.id} ${partition}`;
}

const QUICK_TASK_MS = 2;

/** Tasks this short are sent several at a time, or the round trip would cost more than the work. */
export function isQuick({ node, purpose }: Task): boolean {
  return purpose !== 'start' && (node.slowestTaskMs ?? Infinity) < QUICK_TASK_MS;
}

/** A task lags once it has taken this many times the mean of its finished siblings. */
const LAG_FACTOR = 3;

/** Whether a second attempt is called for. A program's tasks are bound to its state, and get none. */
export function isLagging({ task, startedAt, rival }: Attempt, now: number, leastMs: number): boolean {
  const { tasksDone, tasksMs, partitions } = task.node;
  if (rival !== undefined || task.run !== undefined || task.purpose !== 'output') return false;
  return 2 * tasksDone >= partitions && now - startedAt > Math.max(leastMs, (LAG_FACTOR * tasksMs) / tasksDone);
}
