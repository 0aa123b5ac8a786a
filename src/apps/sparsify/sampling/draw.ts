// Draws a sample of an exact size. An edge's chance is its score times a rate, and a drawn edge is weighted by one
// over its chance, so the sample's Laplacian is the graph's on average.
import { ROLES } from '../core/connectivity.js';
import { sum, type Crew } from '../core/crew.js';
import { selectEdges } from '../core/edges.js';
import { BRIDGE, IN_FOREST } from '../core/forest.js';
import { SAMPLE, type Shard } from '../core/shard.js';
import { SCORES } from '../solver/resistances.js';
import { IS_BRIDGE, restoreDegrees } from './rescale.js';
import { chooseSystematically, type Odds } from './systematic.js';

export interface Order {
  edges: number;
  /** Takes a whole spanning forest, and not just the bridges. The sample is then sure to be connected. */
  withForest: boolean;
}

const MOST_CALIBRATIONS = 200;

/** Puts the sample in the shards, and gives its size. */
export async function drawSample(crew: Crew, { edges, withForest }: Order): Promise<number> {
  const sureFrom = withForest ? IN_FOREST : BRIDGE;
  // The expected size is concave and piecewise linear in the rate, so Newton's method climbs to it from below.
  let rate = 0;
  let forecasts = await crew.each(forecast, { rate, sureFrom });
  for (let round = 0; round < MOST_CALIBRATIONS; round++) {
    const missing = edges - sum(forecasts.map(({ size }) => size));
    if (missing < 0.25) break;
    rate += missing / sum(forecasts.map(({ slope }) => slope));
    forecasts = await crew.each(forecast, { rate, sureFrom });
  }
  let expected = 0;
  const quotas = forecasts.map(({ size }) => -Math.round(expected) + Math.round((expected += size)));
  const drawn = await crew.each(draw, { rate, sureFrom, quotas });
  await restoreDegrees(crew);
  return sum(drawn);
}

type Rate = Pick<Odds, 'rate' | 'sureFrom'>;

function forecast(shard: Shard, { rate, sureFrom }: Rate): { size: number; slope: number } {
  const scores = SCORES.of(shard);
  const roles = ROLES.of(shard);
  let sure = 0;
  let slope = 0;
  for (let edge = 0; edge < scores.length; edge++) {
    if (roles[edge] >= sureFrom || rate * scores[edge] >= 1) sure++;
    else slope += scores[edge];
  }
  return { size: sure + rate * slope, slope };
}

function draw(shard: Shard, { quotas, ...rate }: Rate & { quotas: number[] }): number {
  const odds = { ...rate, scores: SCORES.of(shard), roles: ROLES.of(shard) };
  const { chosen, chances } = chooseSystematically(shard.edges, odds, quotas[shard.layout.partition], shard.random);
  const { weights } = SAMPLE.set(shard, selectEdges(shard.edges, chosen));
  for (let edge = 0; edge < weights.length; edge++) weights[edge] /= chances[edge];
  IS_BRIDGE.set(shard, new Uint8Array(chosen.map(edge => Number(odds.roles[edge] === BRIDGE))));
  return chosen.length;
}
