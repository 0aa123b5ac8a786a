// Improves a sample by changing its weights. A bridge is right as it is, and is left alone.
import type { Superstep } from '../../../program/program.js';
import type { Block } from '../core/block.js';
import { settle, share } from '../core/border.js';
import type { Crew } from '../core/crew.js';
import { weightedDegrees } from '../core/edges.js';
import { SAMPLE, Slot, type Shard } from '../core/shard.js';

/** For each edge of the sample, whether it is a bridge of the graph. */
export const IS_BRIDGE = new Slot<Uint8Array>('is bridge');
const SAMPLE_DEGREES = new Slot<Float64Array>('sample degrees');

/** Further rounds fit the degrees more closely, but lower the error no more. */
const ROUNDS = 4;

/** Brings the weighted degrees back to the graph's by Sinkhorn's iteration, which removes the error's diagonal. */
export async function restoreDegrees(crew: Crew): Promise<void> {
  for (let round = 0; round < ROUNDS; round++) {
    await crew.each(weighSample);
    await settle(crew);
    await crew.each(correctDegrees);
  }
}

/** Multiplies the eigenvalues by `factor`, apart from those of the bridges, which stay 1. */
export function scaleSample(shard: Shard, factor: number): void {
  scaleAtEnds(shard, new Float64Array(shard.size).fill(Math.sqrt(factor)));
  // As a new object, since the kernel has a copy of the old one.
  SAMPLE.set(shard, { ...SAMPLE.of(shard) });
}

function weighSample(shard: Shard, _: undefined, step: Superstep<Block>): void {
  share(shard, step, [SAMPLE_DEGREES.set(shard, weightedDegrees(SAMPLE.of(shard)))]);
}

function correctDegrees(shard: Shard): void {
  const factors = SAMPLE_DEGREES.take(shard).map((degree, vertex) => Math.sqrt(shard.degrees[vertex] / degree));
  scaleAtEnds(shard, factors);
}

function scaleAtEnds(shard: Shard, factors: Float64Array): void {
  const { offsets, targets, weights } = SAMPLE.of(shard);
  const isBridge = IS_BRIDGE.of(shard);
  for (let source = 0; source < factors.length; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      if (!isBridge[edge]) weights[edge] *= factors[source] * factors[targets[edge]];
    }
  }
}
