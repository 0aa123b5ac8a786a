// Effective resistances by random projection (Spielman and Srivastava): if every edge injects a current of random
// sign, the mean squared potential difference across two vertices is their resistance.
//
// With D the degrees, A the weights and P = D⁻¹A, the inverse Laplacian is D⁻¹ + D⁻¹AD⁻¹ + P L⁺ Pᵀ. The first two
// terms are known exactly, and on a dense graph they are nearly everything. Only the third is left to chance, so a
// few projections do the work of hundreds.
import type { Coordinator, Superstep } from '../../../advanced.js';
import { BLOCK_WIDTH, interleave, separate, zeroBlock, type Block } from '../core/block.js';
import type { LocalGraph, WhichGraph } from '../core/local-graph.js';
import { beginMirrorSum, finishMirrorSum } from '../core/mirror-sum.js';
import { beginSolve, solve, SOLVE, type SolveLimits } from './conjugate-gradients.js';
import { multiply } from './kernel.js';

/** Some finite rate must be able to draw every edge. */
export const LEAST_SCORE = 1e-200;

/** Scores each edge by its exact terms alone. That misses the cuts between clusters, and nothing else. */
export function scoreByDegrees(local: LocalGraph): void {
  const { offsets, targets, weights } = local.edges;
  if (local.scores.length === 0) local.scores = new Float64Array(targets.length);
  const { degrees, scores } = local;
  for (let source = 0; source < degrees.length; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const near = weights[edge] / degrees[source];
      const far = weights[edge] / degrees[targets[edge]];
      scores[edge] = near * (1 - far) + far * (1 - near) + LEAST_SCORE;
    }
  }
}

/** Scores each edge of the graph by its leverage. If the solves are on the sample, it stands in for the third term. */
export async function scoreByResistance(
  coordinator: Coordinator<LocalGraph>,
  blocks: number,
  limits: SolveLimits,
): Promise<{ converged: boolean }> {
  let converged = true;
  await coordinator.step(scoreByDegrees);
  for (let block = 0; block < blocks; block++) {
    await coordinator.step(injectCurrents, limits.which);
    if (!(await solve(coordinator, limits)).converged) converged = false;
    await coordinator.step(findImbalances, limits.which);
    await finishMirrorSum(coordinator);
    await coordinator.step(addProjections, 1 / (blocks * BLOCK_WIDTH));
  }
  return { converged };
}

/** Solves for flows whose covariance is the Laplacian: each edge carries the root of its weight, either way. */
function injectCurrents(local: LocalGraph, which: WhichGraph, step: Superstep<Block>): void {
  const { offsets, targets, weights } = local.edgesOf(which);
  const { size, random } = local;
  const flows = new Float64Array(BLOCK_WIDTH * size);
  for (let source = 0; source < size; source++) {
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const amplitude = Math.sqrt(weights[edge]);
      const signs = random.bits();
      const to = BLOCK_WIDTH * targets[edge];
      for (let column = 0; column < BLOCK_WIDTH; column++) {
        const current = amplitude * (((signs >> column) & 2) - 1);
        flows[BLOCK_WIDTH * source + column] += current;
        flows[to + column] -= current;
      }
    }
  }
  beginSolve(local, step, separate(flows, BLOCK_WIDTH, zeroBlock(BLOCK_WIDTH, size)));
}

function findImbalances(local: LocalGraph, which: WhichGraph, step: Superstep): void {
  const { solution, solutionFlow } = SOLVE.get(local);
  if (which === 'sample') multiply(local.edges, solution, solutionFlow);
  beginMirrorSum(local, step, solutionFlow);
}

function addProjections(local: LocalGraph, part: number): void {
  const { degrees, scores } = local;
  const { solution, solutionFlow } = SOLVE.take(local);
  // P x = x - D⁻¹ L x, the mean over each vertex's neighbours.
  solution.forEach((potentials, column) => {
    const flows = solutionFlow[column];
    for (let vertex = 0; vertex < degrees.length; vertex++) potentials[vertex] -= flows[vertex] / degrees[vertex];
  });
  const points = interleave(solution, new Float64Array(BLOCK_WIDTH * local.size), BLOCK_WIDTH);
  const { offsets, targets, weights } = local.edges;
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
