import type { Pipeline } from './pipeline.js';
import type { PlanNode } from './plan.js';

/** `output` computes a partition for its node's role; the others save one, or start a program on one. */
export type Purpose = 'output' | 'checkpoint' | 'start';

/** A piece of work that some job is waiting for. */
export interface Task {
  key: string;
  purpose: Purpose;
  node: PlanNode;
  partition: number;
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
}

/** One try at a task, on one executor. */
export interface Attempt {
  id: number;
  task: ReadyTask;
  executor: string;
}

export function taskKey(purpose: Purpose, node: PlanNode, partition: number): string {
  return `${purpose} ${node.id} ${partition}`;
}

const QUICK_TASK_MS = 2;

/** Tasks this short are sent several at a time, or the round trip would cost more than the work. */
export function isQuick({ node }: Task): boolean {
  return (node.slowestTaskMs ?? Infinity) < QUICK_TASK_MS;
}
