// Draws a sample of an exact size. An edge's chance is its score times a rate, and a drawn edge is weighted by one
// over its chance, so the sample's Laplacian is the graph's on average.
import type { Coordinator } from '../../../advanced.js';
import { selectEdges } from '../core/edges.js';
import { BRIDGE, IN_FOREST } from '../core/forest.js';
import type { LocalGraph } from '../core/local-graph.js';
import { sum } from '../core/program.js';
import { restoreDegrees } from './rescale.js';
import { chooseSystematically, type SamplingRule } from './systematic.js';

export interface SampleRequest {
  edges: number;
  /** Takes a whole spanning forest, and not just the bridges. The sample is then sure to be connected. */
  withForest: boolean;
}

const MOST_CALIBRATIONS = 200;

/** Puts the sample in the local graphs, and gives its size. */
export async function drawSample(
  coordinator: Coordinator<LocalGraph>,
  { edges, withForest }: SampleRequest,
): Promise<number> {
  const sureFrom = withForest ? IN_FOREST : BRIDGE;
  // The expected size is concave and piecewise linear in the rate, so Newton's method climbs to it from below.
  let rate = 0;
  let expectations = await coordinator.step(expectedSize, { rate, sureFrom });
  for (let round = 0; round < MOST_CALIBRATIONS; round++) {
    const missing = edges - sum(expectations.map(({ size }) => size));
    if (missing < 0.25) break;
    rate += missing / sum(expectations.map(({ slope }) => slope));
    expectations = await coordinator.step(expectedSize, { rate, sureFrom });
  }
  let expected = 0;
  const quotas = expectations.map(({ size }) => -Math.round(expected) + Math.round((expected += size)));
  const drawn = await coordinator.step(draw, { rate, sureFrom, quotas });
  await restoreDegrees(coordinator);
  return sum(drawn);
}

type Rate = Pick<SamplingRule, 'rate' | 'sureFrom'>;

function expectedSize({ scores, roles }: LocalGraph, { rate, sureFrom }: Rate): { size: number; slope: number } {
  let sure = 0;
  let slope = 0;
  for (let edge = 0; edge < scores.length; edge++) {
    if (roles[edge] >= sureFrom || rate * scores[edge] >= 1) sure++;
    else slope += scores[edge];
  }
  return { size: sure + rate * slope, slope };
}

function draw(local: LocalGraph, { quotas, ...rate }: Rate & { quotas: number[] }): number {
  const rule = { ...rate, scores: local.scores, roles: local.roles };
  const { chosen, chances } = chooseSystematically(local.edges, rule, quotas[local.layout.partition], local.random);
  local.sample = selectEdges(local.edges, chosen);
  const { weights } = local.sample;
  for (let edge = 0; edge < weights.length; edge++) weights[edge] /= chances[edge];
  local.isBridge = new Uint8Array(chosen.map(edge => Number(rule.roles[edge] === BRIDGE)));
  return chosen.length;
}
