// `Math.random()` in a task gives the same numbers each time that a partition is computed, unless it is redrawn.
import { computedSteps, type Pipeline } from '../tasks/pipeline.js';

export interface Randomness {
  /** A whole number below 2^48. */
  seed: number;
  /**
   * Redraws a lost partition whenever no finished job has seen it. That is safe but wasteful, and lets a simulation
   * try a job against records that change.
   */
  redrawsLost?: boolean;
}

/** A task has thrown. It may do so at random, so those of its partitions that nobody has seen are redrawn. */
export function redrawUncomputed(pipeline: Pipeline): void {
  for (const [node, { partition }] of computedSteps(pipeline))
    if (!node.computations[partition]) node.redraw(partition);
}

export function isUnpublished(pipeline: Pipeline): boolean {
  return computedSteps(pipeline).every(([node, { partition }]) => !node.computations[partition]?.isPublished);
}

/** Gives one task new random numbers. They become the partitions' own if it succeeds. */
export function redrawTentatively({ steps }: Pipeline): void {
  for (const step of steps) if (step.from === 'compute') step.redraws = (step.redraws ?? 0) + 1;
}
