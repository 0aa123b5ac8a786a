// A computation of a partition is published when something that depends on it can no longer be taken back: a job has
// ended well, or a checkpoint has been made. Until then it may be replaced, with all that was made from it.
// From then on its records must stay the same, and its accumulator updates count.
import type { Tally, TaskOutcome } from '../protocol.js';
import { computedSteps } from '../tasks/pipeline.js';
import type { ReadyTask } from '../tasks/task.js';
import type { PlanNode, Updates } from './plan.js';

/** Notes the partitions that a task has computed, each in place of its last computation. */
export function recordComputations({ pipeline }: ReadyTask, { samples = [], tallies }: TaskOutcome): void {
  let sampled = 0;
  for (const [node, step, index] of computedSteps(pipeline)) {
    const { partition } = step;
    if (step.from === 'compute' && (step.redraws || node.redraws[partition]))
      node.redraws[partition] = step.redraws ?? 0;
    const computation = (node.computations[partition] ??= { isPublished: false, isCounted: false, tallies: [] });
    node.unpublished.add(partition);

    // A partition that was not read to its end has half a sample and no updates, which replace no whole ones.
    const sample = samples[sampled]?.step === index ? samples[sampled++] : undefined;
    if (sample?.whole !== undefined || computation.sample?.first === undefined) computation.sample = sample;
    if (tallies.length === 0 || computation.isCounted) continue;
    const own = tallies.filter(tally => tally.node === node.id && tally.partition === partition);
    if (own.length > 0) computation.tallies = own;
  }
}

/** Publishes all that these partitions were made from, and gives the accumulator updates that have yet to count. */
export function publish(result: PlanNode, partitions: readonly number[]): Tally[] {
  const updates: Updates[] = [];
  const pending: [PlanNode, number][] = [];
  const reach = (node: PlanNode, wanted: Iterable<number>): void => {
    if (node.ancestorUpdates) updates.push(node.ancestorUpdates);
    node.ancestorUpdates = undefined;
    const isComputedWhole = node.role.kind === 'shuffle' || node.role.kind === 'program' || node.milestone !== 'none';
    for (const partition of isComputedWhole ? node.unpublished : wanted) {
      if (node.unpublished.delete(partition)) pending.push([node, partition]);
    }
  };

  reach(result, partitions);
  for (const [node, partition] of pending) {
    const computation = node.computations[partition]!;
    computation.isPublished = true;
    updates.push(computation);
    if (node.stepUpdates) updates.push(node.stepUpdates);
    for (const dependency of node.dependencies) {
      reach(dependency.parent, dependency.kind === 'listed' ? dependency.reads[partition] : [partition]);
    }
  }
  return count(updates);
}

/** A checkpoint is about to replace the node's ancestors. Their updates still wait for a job, so it takes them along. */
export function publishAncestors(checkpointed: PlanNode): void {
  const parts: Updates[] = [];
  const nodes = new Set([checkpointed]);
  for (const node of nodes) {
    if (node.ancestorUpdates) parts.push(node.ancestorUpdates);
    if (node.stepUpdates?.tallies.length) parts.push(node.stepUpdates);
    for (const partition of node.unpublished) {
      const computation = node.computations[partition]!;
      computation.isPublished = true;
      if (computation.tallies.length > 0) parts.push(computation);
    }
    if (node.unpublished.size > 0) for (const { parent } of node.dependencies) nodes.add(parent);
  }
  if (parts.length > 0) checkpointed.ancestorUpdates = { tallies: [], isCounted: false, parts };
}

/** Forgets a node's records, so that others may take their place. What has been counted stays counted. */
export function retract(node: PlanNode): void {
  node.revision++;
  node.digests = [];
  node.unpublished.clear();
  node.computations = node.computations.map(computation =>
    computation?.isCounted ? { isPublished: false, isCounted: true, tallies: [] } : undefined,
  );
  if (node.stepUpdates) node.stepUpdates.tallies = [];
}

/** Lets a dataset that is not stored have other records wherever no finished job has seen them. */
export function forgetUnpublishedSamples(node: PlanNode): void {
  for (const computation of node.computations) if (computation?.isPublished === false) computation.sample = undefined;
}

function count(updates: Updates[]): Tally[] {
  const tallies: Tally[] = [];
  for (const each of updates) {
    for (const part of each.parts?.splice(0) ?? []) updates.push(part);
    if (each.isCounted || each.tallies.length === 0) continue;
    for (const tally of each.tallies) tallies.push(tally);
    each.tallies = [];
    each.isCounted = true;
  }
  return tallies;
}
