import { SingularMatrixError } from '../../../core.js';
import type { PowerEquations } from '../model/equations.js';
import type { StepSolver } from './solvers.js';

export interface NewtonSettings {
  tolerance: number;
  maxIterations: number;
  /** Accept a mismatch above the tolerance if rounding allows no better. */
  toleratesRounding: boolean;
  /** Shorten each step so that no voltage moves far. */
  damped?: boolean;
}

/** The equations, and how they are to be solved. */
export interface NewtonProblem {
  equations: PowerEquations;
  solver: StepSolver;
  settings: NewtonSettings;
}

export interface NewtonRun {
  converged: boolean;
  iterations: number;
  mismatch: number;
}

/** No run comes back from a mismatch this many times that of its start. */
const HOPELESS_GROWTH = 1e8;
/** The most that a damped step may change a magnitude, or the angle between neighbours in radians. */
const DAMPED_STRETCH = 0.15;
const DAMPED_TURN = 0.3;

/** Newton-Raphson from the present voltages. If it fails, it leaves those with the least mismatch that it met. */
export async function newton({ equations, solver, settings }: NewtonProblem): Promise<NewtonRun> {
  const { tolerance, maxIterations, toleratesRounding, damped } = settings;
  let mismatch = equations.evaluate();
  const hopeless = HOPELESS_GROWTH * Math.max(1, mismatch);
  const best = { ...equations.voltages, mismatch };
  let iterations = 0;
  while (mismatch > tolerance && mismatch < hopeless && iterations < maxIterations) {
    equations.writeJacobian(solver.blocks);
    const step = await unlessSingular(() => solver.solve(equations.mismatch, equations.schedule.role));
    if (!step) break;
    equations.advance(step, damped ? safeShare(equations, step) : 1);
    iterations++;

    const before = mismatch;
    mismatch = equations.evaluate();
    if (toleratesRounding && mismatch > before / 2 && equations.isBalancedButForRounding(tolerance)) {
      return { converged: true, iterations, mismatch };
    }
    if (mismatch < best.mismatch) {
      best.vm.set(equations.vm);
      best.va.set(equations.va);
      best.mismatch = mismatch;
    }
  }
  if (mismatch <= tolerance) return { converged: true, iterations, mismatch };
  equations.startFrom(best);
  return { converged: false, iterations, mismatch: equations.evaluate() };
}

export async function unlessSingular<T>(solve: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await solve();
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

/** The share of a step over which the linearisation can be trusted. */
function safeShare({ network }: PowerEquations, step: Float64Array): number {
  const { rows, rowStart, columnOf } = network.pattern;
  let excess = 1;
  for (let bus = 0; bus < rows; bus++) {
    excess = Math.max(excess, Math.abs(step[2 * bus + 1]) / DAMPED_STRETCH);
    for (let slot = rowStart[bus]; slot < rowStart[bus + 1]; slot++) {
      excess = Math.max(excess, Math.abs(step[2 * bus] - step[2 * columnOf[slot]]) / DAMPED_TURN);
    }
  }
  return 1 / excess;
}
