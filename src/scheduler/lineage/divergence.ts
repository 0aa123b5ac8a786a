// Notices that a partition which was computed again has other records than before.
import type { Sample, TaskOutcome } from '../protocol.js';
import type { ReadyTask } from '../tasks/task.js';
import type { PlanNode } from './plan.js';

export const REMEDY =
  'checkpoint() it before its first use, so that it is computed once, or unpersist() it for fresh records';

/** A partition that has come out differently from its last computation. */
export interface Divergence {
  node: PlanNode;
  partition: number;
  isPublished: boolean;
}

/** Compares what a task has handed on with the last time. A difference that a later operator drops is none. */
export function findDivergence(task: ReadyTask, outcome: TaskOutcome): Divergence | undefined {
  if (task.node.volatile && hasOtherDigest(task, outcome)) return divergenceOf(task.node, task.partition);
  const { pipeline } = task;
  const { samples = [] } = outcome;
  const nodeOf = (step: number): PlanNode => pipeline.computed.find(({ id }) => id === pipeline.steps[step].node)!;
  const changed = samples.filter(sample => {
    const earlier = nodeOf(sample.step).computations[pipeline.steps[sample.step].partition]?.sample;
    return earlier && differ(earlier, sample);
  });
  if (changed.length === 0) return undefined;

  const handedOn = new Set([0]);
  pipeline.steps.forEach((step, index) => step.from === 'compute' && step.isSideOutput && handedOn.add(index));
  for (const index of handedOn) {
    const step = pipeline.steps[index];
    if (step.from === 'compute' && !nodeOf(index).isSampled)
      for (const input of step.inputs.flat()) handedOn.add(input);
  }
  const divergences = changed
    .filter(({ step }) => handedOn.has(step))
    .map(({ step }) => divergenceOf(nodeOf(step), pipeline.steps[step].partition));
  return divergences.find(({ isPublished }) => isPublished) ?? divergences[0];
}

/**
 * Whether a task has computed in passing a partition that another task has stored meanwhile, with other records.
 * That happens when a dataset gets its second consumer while the first is running.
 */
export function contradictsStored({ pipeline }: ReadyTask, { samples = [] }: TaskOutcome): boolean {
  return samples.some(sample => {
    if (sample.step === 0) return false;
    const { node: id, partition } = pipeline.steps[sample.step];
    const node = pipeline.computed.find(computed => computed.id === id)!;
    const stored = node.kept && node.outputs[partition] && node.computations[partition]?.sample;
    return stored && differ(stored, sample);
  });
}

function differ(earlier: Sample, later: Sample): boolean {
  if (earlier.whole !== undefined && later.whole !== undefined) return earlier.whole !== later.whole;
  return earlier.first !== undefined && later.first !== undefined && earlier.first !== later.first;
}

/** Whether a stored output has another checksum than its last version. */
export function hasOtherDigest({ node, partition, purpose }: ReadyTask, { digest }: TaskOutcome): boolean {
  return purpose === 'output' && !node.checkpointed && (node.digests[partition] ?? digest) !== digest;
}

export function divergenceMessage({ volatile }: PlanNode): string {
  const cause = volatile ? `it uses ${volatile}` : 'it, or a function before it, is not deterministic';
  return `it had to be computed again, and has other records than an earlier job saw, because ${cause}; ${REMEDY}`;
}

function divergenceOf(node: PlanNode, partition: number): Divergence {
  return { node, partition, isPublished: node.computations[partition]?.isPublished ?? false };
}
