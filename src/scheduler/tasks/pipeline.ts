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

/**
 * The pipeline that yields a partition. It is computed if `computeRoot`, and otherwise read like any input.
 * @param acceptsSide says whether a cached dataset of one partition that is missing is to be a side output
 */
export function tracePipeline(
  root: PlanNode,
  rootPartition: number,
  computeRoot: boolean,
  acceptsSide?: (node: PlanNode) => boolean,
): Pipeline {
  const pipeline: Pipeline = { steps: [], computed: [], sources: [], missing: [] };
  const visits: [PlanNode, number][] = [[root, rootPartition]];
  const visit = (node: PlanNode, partition: number): number => visits.push([node, partition]) - 1;
  /** The side outputs whose steps are still to come, oldest first. */
  const sides: PlanNode[] = [];
  const isSide = (node: PlanNode): boolean => {
    if (sides.includes(node)) return true;
    if (!acceptsSide?.(node)) return false;
    sides.push(node);
    sides.sort((a, b) => a.id - b.id);
    return true;
  };

  for (let index = 0; index < visits.length || sides.length > 0; index++) {
    // The newest goes first, so that each comes after all the steps that read it.
    const isSideOutput = index === visits.length;
    if (isSideOutput) visit(sides.pop()!, 0);
    const [node, partition] = visits[index];
    const { id, readOnly, role } = node;
    const isInput = !isSideOutput && (index > 0 || !computeRoot);
    const block = node.outputs[partition];

    if (isInput && role.kind === 'shuffle') {
      if (!node.complete) pipeline.missing.push([node]);
      else node.listing ??= { blocks: [...node.outputs] as BlockRef[], sentTo: new Set() };
      const blocks = node.listing?.blocks ?? [];
      pipeline.steps.push({ node: id, partition, from: 'shuffle', blocks, readOnly });
      pipeline.sources.push(node);
    } else if (isInput && !block && node.kept && isSide(node)) {
      pipeline.steps.push({ node: id, partition, from: 'side' });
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
      const step: Step = { node: id, partition, from: 'compute', inputs, slice, redraws: node.redraws[partition] };
      pipeline.steps.push(isSideOutput ? { ...step, isSideOutput } : step);
      pipeline.computed.push(node);
    }
  }
  return pipeline;
}
