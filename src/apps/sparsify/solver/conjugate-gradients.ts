// Preconditioned conjugate gradients on a block of right-hand sides, which share every pass over the edges and every
// superstep. In Chronopoulos and Gear's form an iteration needs its two dot products at the same moment.
import { JobError } from '../../../errors.js';
import type { Superstep } from '../../../program/program.js';
import { zeroBlock, type Block } from '../core/block.js';
import { sumEach, type Crew } from '../core/crew.js';
import { edgesOf, Slot, type Shard, type Subject } from '../core/shard.js';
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

export const SOLVE = new Slot<Solve>('solve');

export interface SolveLimits {
  subject: Subject;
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

/** The last thing that a move does before `solve`. The right-hand sides are flows, and are used up. */
export function beginSolve(shard: Shard, step: Superstep<Block>, flows: Block): void {
  const zeros = (): Block => zeroBlock(flows.length, shard.size);
  const { correction } = SOLVE.set(shard, {
    solution: zeros(),
    solutionFlow: zeros(),
    direction: zeros(),
    directionFlow: zeros(),
    correction: flows.map(flow => flow.slice()),
    correctionFlow: zeros(),
    residual: flows,
  });
  beginPreconditioning(shard, step, correction);
}

interface Stride {
  /** For each column: how much of the old direction stays, and how far to go along the new one. */
  momentum: Float64Array;
  length: Float64Array;
  isLast: boolean;
}

/** Leaves the solutions in `SOLVE`. Three supersteps an iteration. */
export async function solve(crew: Crew, limits: SolveLimits): Promise<Convergence> {
  const { subject, tolerance, maxIterations, negligible = 0 } = limits;
  let before: { energies: Float64Array; length: Float64Array } | undefined;
  let gained: Float64Array | undefined;
  for (let iterations = 1; ; iterations++) {
    if (crew.partitions > 1) await crew.each(preconditionBorder);
    const dots = sumEach(await crew.each(correct, subject));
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
    await crew.each(advance, { momentum, length, isLast });
    if (isLast) return { converged, iterations, error };
    before = { energies, length };
  }
}

function correct(shard: Shard, subject: Subject, step: Superstep<Block>): Float64Array {
  const { correction, correctionFlow, residual } = SOLVE.of(shard);
  finishPreconditioning(shard, step, correction);
  multiply(edgesOf(shard, subject), correction, correctionFlow);
  return Float64Array.from(
    [residual, correctionFlow].flatMap(flows => flows.map((flow, c) => dot(correction[c], flow))),
  );
}

function advance(shard: Shard, stride: Stride, step: Superstep<Block>): void {
  const state = SOLVE.of(shard);
  for (let column = 0; column < stride.length.length; column++) {
    const [momentum, length] = [stride.momentum[column], stride.length[column]];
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
  if (!stride.isLast) beginPreconditioning(shard, step, state.correction);
}

function dot(potential: Float64Array, flow: Float64Array): number {
  let total = 0;
  for (let vertex = 0; vertex < flow.length; vertex++) total += potential[vertex] * flow[vertex];
  return total;
}
