// A round of a graph loop is a chain of small cached datasets, and a task for each would cost more than the work. So
// a task that has nothing running beside it computes those that it lacks itself, and stores them as its side outputs.
import type { SideOutcome } from '../protocol.js';
import { computedSteps, tracePipeline, type Pipeline } from '../tasks/pipeline.js';
import type { PlanNode } from './plan.js';

/** Side outputs stay in memory until their task ends, and a failure loses them all. */
const MOST_SIDE_OUTPUTS = 8;

/** With more input than this, a task's overhead no longer counts. */
const MOST_INPUT_BYTES = 4 << 20;

/** Only first computations qualify, so a side output never has to be compared with a published version. */
function mayBeSideOutput(node: PlanNode): boolean {
  const isPlain = node.isOneRecord && node.partitions === 1 && node.milestone === 'none' && !node.volatile;
  return isPlain && node.digests[0] === undefined;
}

/** The pipeline of a partition with its side outputs, or undefined if other tasks have to run first. */
export function pipelineWithSideOutputs(root: PlanNode, partition: number): Pipeline | undefined {
  if (root.digests[partition] !== undefined) return undefined;
  let count = 0;
  const accepts = (node: PlanNode): boolean => mayBeSideOutput(node) && ++count <= MOST_SIDE_OUTPUTS;
  const pipeline = tracePipeline(root, partition, true, accepts);
  if (pipeline.missing.length > 0) return undefined;
  let bytes = 0;
  for (const source of new Set(pipeline.sources)) for (const size of source.sizes) bytes += size ?? 0;
  return bytes <= MOST_INPUT_BYTES ? pipeline : undefined;
}

/** The datasets that a pipeline stores on the side, oldest first, which is the order of their outcomes. */
export function sideOutputsOf(pipeline: Pipeline): PlanNode[] {
  const kept = computedSteps(pipeline).filter(([, step]) => step.from === 'compute' && step.isSideOutput);
  return kept.map(([node]) => node).reverse();
}

/** Whether a job that began later has meanwhile stored one of them with other contents. */
export function contradictsSideOutputs(pipeline: Pipeline, outcomes: SideOutcome[]): boolean {
  return sideOutputsOf(pipeline).some(
    ({ digests: [stored] }, at) => (stored ?? outcomes[at].digest) !== outcomes[at].digest,
  );
}
