import type { PlanNode } from '../lineage/plan.js';
import type { BlockRef, Step } from '../protocol.js';

/** The narrow operators that one task runs back to back, down to the stored outputs that feed them. */
export interface Pipeline {
  steps: Step[];
  /** The nodes whose code the task runs. */
  computed: PlanNode[];
  /** The nodes whose stored outputs it reads. */
  sources: PlanNode[];
  /** What must be stored first: one partition, or with no partition the whole of a shuffle. */
  missing: [node: PlanNode, partition?: number][];
}

/** A pipeline of one step that reads no other. */
export function pipelineOf(step: Step, computed: PlanNode[] = []): Pipeline {
  return { steps: [step], computed, sources: [], missing: [] };
}

/** The steps that compute a partition, each with its node and its index. */
export function computedSteps({ steps, computed }: Pipeline): [PlanNode, Step, number][] {
  const found: [PlanNode, Step, number][] = [];
  for (const [index, step] of steps.entries()) {
    if (step.from === 'compute' || step.from === 'program') found.push([computed[found.length], step, index]);
  }
  return found;
}

/** The pipeline that yields a partition. It is computed if `computeRoot`, and otherwise read like any input. */
export function tracePipeline(root: PlanNode, rootPartition: number, computeRoot: boolean): Pipeline {
  const pipeline: Pipeline = { steps: [], computed: [], sources: [], missing: [] };
  const visits: [PlanNode, number][] = [[root, rootPartition]];
  const visit = (node: PlanNode, partition: number): number => visits.push([node, partition]) - 1;

  for (let index = 0; index < visits.length; index++) {
    const [node, partition] = visits[index];
    const { id, readOnly, role } = node;
    const isInput = index > 0 || !computeRoot;
    const block = node.outputs[partition];

    if (isInput && role.kind === 'shuffle') {
      if (!node.complete) pipeline.missing.push([node]);
      else node.listing ??= { blocks: [...node.outputs] as BlockRef[], sentTo: new Set() };
      const blocks = node.listing?.blocks ?? [];
      pipeline.steps.push({ node: id, partition, from: 'shuffle', blocks, readOnly });
      pipeline.sources.push(node);
    } else if (isInput && (block || node.kept)) {
      if (!block) pipeline.missing.push([node, partition]);
      pipeline.steps.push({ node: id, partition, from: 'cache', blocks: [block!], readOnly });
      pipeline.sources.push(node);
    } else {
      const inputs = node.dependencies.map(dependency => {
        const reads = dependency.kind === 'listed' ? dependency.reads[partition] : [partition];
        return reads.map(read => visit(dependency.parent, read));
      });
      const slice = role.kind === 'records' ? role.slices?.[partition] : undefined;
      pipeline.steps.push({ node: id, partition, from: 'compute', inputs, slice, redraws: node.redraws[partition] });
      pipeline.computed.push(node);
    }
  }
  return pipeline;
}
