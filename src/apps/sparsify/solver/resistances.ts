// Effective resistances by random projection (Spielman and Srivastava): if every edge injects a current of random
// sign, the mean squared potential difference across two vertices is their resistance.
//
// With D the degrees, A the weights and P = D⁻¹A, the inverse Laplacian is D⁻¹ + D⁻¹AD⁻¹ + P L⁺ Pᵀ. The first two
// terms are known exactly, and on a dense graph they are nearly everything. Only the third is left to chance, so a
// few projections do the work of hundreds.
import type { Superstep } from '../../../program/program.js';
import { BLOCK_WIDTH, interleave, separate, zeroBlock, type Block } from '../core/block.js';
import { settle, share } from '../core/border.js';
import type { Crew } from '../core/crew.js';
import type { EdgeRows } from '../core/edges.js';
import type { RandomStream } from '../core/random.js';
import { edgesOf, Slot, type Shard, type Subject } from '../core/shard.js';
import { beginSolve, solve, SOLVE, type SolveLimits } from './conjugate-gradients.js';
import { multiply } from './kernel.js';

/** How much each edge matters. For the resistance method it is the leverage: weight times resistance, at most 1. */
export const SCORES = new Slot<Float64Array>('scores');

/** Some finite rate must be able to draw every edge. */
export const LEAST_SCORE = 1e-200;

/** Scores each edge by its exact terms alone. That misses the cuts between clusters, and nothing else. */
export function scoreByDegrees(shard: Shard): void {
  const { degrees } = shard;
  const { offsets, targets, weights } = shard.edges;
  const scores = SCORES.of(shard) ?? SCORES.set(shard, new Float64Array(targets.length));
  for (let source = 0; source < degrees.length; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const near = weights[edge] / degrees[source];
      const far = weights[edge] / degrees[targets[edge]];
      scores[edge] = near * (1 - far) + far * (1 - near) + LEAST_SCORE;
    }
  }
}

/** Scores each edge of the graph by its leverage. With the sample as subject, that stands in for the third term. */
export async function scoreByResistance(crew: Crew, blocks: number, limits: SolveLimits): Promise<boolean> {
  let converged = true;
  await crew.each(scoreByDegrees);
  for (let block = 0; block < blocks; block++) {
    await crew.each(injectCurrents, limits.subject);
    if (!(await solve(crew, limits)).converged) converged = false;
    await crew.each(findImbalances, limits.subject);
    await settle(crew);
    await crew.each(addProjections, 1 / (blocks * BLOCK_WIDTH));
  }
  return converged;
}

/** Flows whose covariance is the Laplacian: each edge carries the root of its weight, one way or the other. */
export function randomCurrents({ offsets, targets, weights }: EdgeRows, width: number, random: RandomStream): Block {
  const size = offsets.length - 1;
  const flows = new Float64Array(width * size);
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const amplitude = Math.sqrt(weights[edge]);
      const signs = random.bits();
      const to = width * targets[edge];
      for (let column = 0; column < width; column++) {
        const current = amplitude * (((signs >> column) & 2) - 1);
        flows[width * source + column] += current;
        flows[to + column] -= current;
      }
    }
  }
  return separate(flows, width, zeroBlock(width, size));
}

function injectCurrents(shard: Shard, subject: Subject, step: Superstep<Block>): void {
  beginSolve(shard, step, randomCurrents(edgesOf(shard, subject), BLOCK_WIDTH, shard.random));
}

function findImbalances(shard: Shard, subject: Subject, step: Superstep<Block>): void {
  const { solution, solutionFlow } = SOLVE.of(shard);
  if (subject === 'sample') multiply(shard.edges, solution, solutionFlow);
  share(shard, step, solutionFlow);
}

function addProjections(shard: Shard, part: number): void {
  const { degrees } = shard;
  const { solution, solutionFlow } = SOLVE.take(shard);
  // P x = x - D⁻¹ L x, the mean over each vertex's neighbours.
  solution.forEach((potentials, column) => {
    const flows = solutionFlow[column];
    for (let vertex = 0; vertex < degrees.length; vertex++) potentials[vertex] -= flows[vertex] / degrees[vertex];
  });
  const points = interleave(solution, new Float64Array(BLOCK_WIDTH * shard.size), BLOCK_WIDTH);
  const { offsets, targets, weights } = shard.edges;
  const scores = SCORES.of(shard);
  for (let source = 0; source < degrees.length; source++) {
    const from = BLOCK_WIDTH * source;
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const to = BLOCK_WIDTH * targets[edge];
      let distance = 0;
      for (let column = 0; column < BLOCK_WIDTH; column++) {
        const difference = points[from + column] - points[to + column];
        distance += difference * difference;
      }
      scores[edge] += part * weights[edge] * distance;
    }
  }
}
