// Preconditioned conjugate gradients on a block of right-hand sides, which share every pass over the edges and every
// superstep. In Chronopoulos and Gear's form an iteration needs its two dot products at the same moment.
import type { Coordinator, Superstep } from '../../../advanced.js';
import { JobError } from '../../../core.js';
import { zeroBlock, type Block } from '../core/block.js';
import { StateKey, type LocalGraph, type WhichGraph } from '../core/local-graph.js';
import { sumEach } from '../core/program.js';
import { multiply } from './kernel.js';
import { beginPreconditioning, finishPreconditioning, preconditionBorder } from './preconditioner.js';

/** Each potential is paired with its product with the Laplacian, which is a flow. */
interface Solve {
  solution: Block;
  solutionFlow: Block;
  direction: Block;
  directionFlow: Block;
  correction: Block;
  correctionFlow: Block;
  residual: Block;
}

export const SOLVE = new StateKey<Solve>('solve');

export interface SolveLimits {
  which: WhichGraph;
  /** The wanted error in the energy norm, relative to the solution, as far as the preconditioner can tell. */
  tolerance: number;
  maxIterations: number;
  /** An error this small in the energy norm is accepted too, for a right-hand side that may be nothing but rounding. */
  negligible?: number;
}

export interface Convergence {
  converged: boolean;
  iterations: number;
  /** The estimate of the relative error in the energy norm, for the worst column. */
  error: number;
}

export function requireConvergence({ converged }: Pick<Convergence, 'converged'>): void {
  if (converged) return;
  throw new JobError('the Laplacian solver did not converge; the weights span too many orders of magnitude');
}

/** The last thing that a step does before `solve`. The right-hand sides are flows, and are used up. */
export function beginSolve(local: LocalGraph, step: Superstep<Block>, flows: Block): void {
  const zeros = (): Block => zeroBlock(flows.length, local.size);
  const { correction } = SOLVE.set(local, {
    solution: zeros(),
    solutionFlow: zeros(),
    direction: zeros(),
    directionFlow: zeros(),
    correction: flows.map(flow => flow.slice()),
    correctionFlow: zeros(),
    residual: flows,
  });
  beginPreconditioning(local, step, correction);
}

interface StepSizes {
  /** For each column: how much of the old direction stays, and how far to go along the new one. */
  momentum: Float64Array;
  length: Float64Array;
  isLast: boolean;
}

/** Leaves the solutions in `SOLVE`. Three supersteps per iteration. */
export async function solve(coordinator: Coordinator<LocalGraph>, limits: SolveLimits): Promise<Convergence> {
  const { which, tolerance, maxIterations, negligible = 0 } = limits;
  let before: { energies: Float64Array; length: Float64Array } | undefined;
  let gained: Float64Array | undefined;
  for (let iterations = 1; ; iterations++) {
    if (coordinator.partitions > 1) await coordinator.step(preconditionBorder);
    const dots = sumEach(await coordinator.step(correct, which));
    const energies = dots.slice(0, dots.length / 2);
    const [momentum, length] = zeroBlock(2, energies.length);
    gained ??= new Float64Array(energies.length);
    let error = 0;
    for (let column = 0; column < energies.length; column++) {
      const energy = energies[column];
      const remaining = energy > negligible ** 2 ? Math.sqrt(energy / (gained[column] + energy)) : 0;
      error = Math.max(error, Number.isNaN(energy) ? Infinity : remaining);
      // A column that is far ahead of the others rests, before rounding is all that is left of it.
      if (remaining <= tolerance / 100) continue;
      let curvature = dots[energies.length + column];
      if (before?.length[column]) {
        momentum[column] = energy / before.energies[column];
        curvature -= (momentum[column] * energy) / before.length[column];
      }
      if (curvature > 0) length[column] = energy / curvature;
      gained[column] += length[column] * energy;
    }
    const converged = error <= tolerance;
    const isLast = converged || iterations >= maxIterations;
    await coordinator.step(advance, { momentum, length, isLast });
    if (isLast) return { converged, iterations, error };
    before = { energies, length };
  }
}

function correct(local: LocalGraph, which: WhichGraph, step: Superstep<Block>): Float64Array {
  const { correction, correctionFlow, residual } = SOLVE.get(local);
  finishPreconditioning(local, step, correction);
  multiply(local.edgesOf(which), correction, correctionFlow);
  return Float64Array.from(
    [residual, correctionFlow].flatMap(flows => flows.map((flow, c) => dot(correction[c], flow))),
  );
}

function advance(local: LocalGraph, sizes: StepSizes, step: Superstep<Block>): void {
  const state = SOLVE.get(local);
  for (let column = 0; column < sizes.length.length; column++) {
    const [momentum, length] = [sizes.momentum[column], sizes.length[column]];
    const [solution, solutionFlow] = [state.solution[column], state.solutionFlow[column]];
    const [direction, directionFlow] = [state.direction[column], state.directionFlow[column]];
    const [correction, correctionFlow] = [state.correction[column], state.correctionFlow[column]];
    const residual = state.residual[column];
    for (let vertex = 0; vertex < residual.length; vertex++) {
      direction[vertex] = correction[vertex] + momentum * direction[vertex];
      directionFlow[vertex] = correctionFlow[vertex] + momentum * directionFlow[vertex];
      solution[vertex] += length * direction[vertex];
      solutionFlow[vertex] += length * directionFlow[vertex];
      residual[vertex] -= length * directionFlow[vertex];
      correction[vertex] = residual[vertex];
    }
  }
  if (!sizes.isLast) beginPreconditioning(local, step, state.correction);
}

function dot(potential: Float64Array, flow: Float64Array): number {
  let total = 0;
  for (let vertex = 0; vertex < flow.length; vertex++) total += potential[vertex] * flow[vertex];
  return total;
}
