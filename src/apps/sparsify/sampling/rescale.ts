// Improves a sample by changing its weights. A bridge is right as it is, and is left alone.
import type { Coordinator, Superstep } from '../../../advanced.js';
import { weightedDegrees } from '../core/edges.js';
import type { LocalGraph } from '../core/local-graph.js';
import { beginMirrorSum, finishMirrorSum } from '../core/mirror-sum.js';

/** Further rounds fit the degrees more closely, but lower the error no more. */
const ROUNDS = 4;

/** Brings the weighted degrees back to the graph's by Sinkhorn's iteration, which removes the error's diagonal. */
export async function restoreDegrees(coordinator: Coordinator<LocalGraph>): Promise<void> {
  for (let round = 0; round < ROUNDS; round++) {
    await coordinator.step(weighSample);
    await finishMirrorSum(coordinator);
    await coordinator.step(correctDegrees);
  }
}

/** Multiplies the eigenvalues by `factor`, apart from those of the bridges, which stay 1. */
export function scaleSample(local: LocalGraph, factor: number): void {
  scaleAtEnds(local, new Float64Array(local.size).fill(Math.sqrt(factor)));
  // As a new object, since the kernel has a copy of the old one.
  local.sample = { ...local.sample };
}

function weighSample(local: LocalGraph, _: undefined, step: Superstep): void {
  beginMirrorSum(local, step, [weightedDegrees(local.sample)]);
}

function correctDegrees(local: LocalGraph): void {
  const factors = local.sums[0].map((degree, vertex) => Math.sqrt(local.degrees[vertex] / degree));
  scaleAtEnds(local, factors);
}

function scaleAtEnds({ sample, isBridge }: LocalGraph, factors: Float64Array): void {
  const { offsets, targets, weights } = sample;
  for (let source = 0; source < factors.length; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      if (!isBridge[edge]) weights[edge] *= factors[source] * factors[targets[edge]];
    }
  }
}
