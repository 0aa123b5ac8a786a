import { estimatedSaveMs, WORK_PER_SAVE, type Policy } from '../policy.js';
import type { PlanNode } from './plan.js';

/** A dataset with this many consumers is a loop's constant, whose depth every round would otherwise inherit. */
const LOOP_CONSTANT_CONSUMERS = 8;

/** A pipeline nests one iterator per node, so depth is bounded whatever interval the user sets. */
const DEEPEST_PIPELINE = 250;

/** A view, such as one column of a graph, adds next to nothing to what a failure would redo. */
const CHEAP_DEPTH = 0.25;

function isDataset(node: PlanNode): boolean {
  return node.role.kind === 'records' || node.role.kind === 'program';
}

/** Sets the depth of a new node, first making milestones of those parents that have grown too deep. */
export function limitDepth(node: PlanNode, policy: Policy): void {
  const interval = Math.min(policy.checkpointInterval, DEEPEST_PIPELINE);
  // Once one parent is due, its deep siblings go with it. Otherwise their depth would pass on, and be cut again soon.
  const isDue = node.dependencies.some(({ parent }) => isDataset(parent) && parent.depth >= interval);
  for (const { parent } of node.dependencies) {
    const limit = isDue || parent.consumers >= LOOP_CONSTANT_CONSUMERS ? interval / 2 : interval;
    if (isDataset(parent) && parent.depth >= limit) {
      makeMilestone(parent, policy.checkpoints === 'periodic' ? 'checkpoint' : 'cache');
    }
    node.depth = Math.max(node.depth, parent.depth + (node.cheap ? CHEAP_DEPTH : 1));
  }
}

export function makeMilestone(node: PlanNode, kind: 'cache' | 'checkpoint'): void {
  node.milestone = kind;
  node.depth = 0;
}

/** Whether a dataset that has just been stored whole is too expensive to risk. */
export function isWorthSaving(node: PlanNode, policy: Policy): boolean {
  if (policy.checkpoints === 'relaxed' || !isDataset(node) || node.cost < policy.checkpointAfter) return false;
  const bytes = node.sizes.reduce((sum, size) => sum + size, 0);
  return node.cost >= WORK_PER_SAVE * estimatedSaveMs(bytes);
}
