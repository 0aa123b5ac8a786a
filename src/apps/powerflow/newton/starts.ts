// Where Newton's method starts, and what is tried when it diverges from there.
import { DcModel } from '../dc.js';
import type { PowerEquations, Voltages } from '../model/equations.js';
import { RADIANS_PER_DEGREE } from '../model/network.js';
import { DEAD, REFERENCE, type Schedule } from '../model/schedule.js';
import { signOfCollapse } from './collapse.js';
import { newton, unlessSingular, type NewtonProblem, type NewtonRun, type NewtonSettings } from './newton.js';
import type { StepSolver } from './solvers.js';

/** How a solution was reached after plain Newton had failed. */
export type PowerFlowRecovery = 'dc-start' | 'damped-dc-start' | 'damping';

export type AcRun = NewtonRun & { recovery?: PowerFlowRecovery };

/** Damped steps are short, so more are allowed. */
const DAMPED_PATIENCE = 3;

export function givenStart({ grid: { buses } }: Schedule): Voltages {
  return { vm: buses.vm.map(vm => (vm > 0 ? vm : 1)), va: buses.va.map(va => va * RADIANS_PER_DEGREE) };
}

/** Every magnitude 1, and every angle that of its island's reference. */
export function flatStart({ grid: { buses }, role, references, islands }: Schedule): Voltages {
  const angleOf = (bus: number): number => buses.va[role[bus] === REFERENCE ? bus : references[islands.islandOf[bus]]];
  return {
    vm: buses.vm.map(() => 1),
    va: buses.va.map((_, bus) => (role[bus] === DEAD ? 0 : angleOf(bus) * RADIANS_PER_DEGREE)),
  };
}

/** Tries better starts and shorter steps after `failed`. If none works, the closest voltages of all are left. */
export async function recover(problem: NewtonProblem, given: Voltages, failed: NewtonRun): Promise<AcRun> {
  const { equations, solver, settings } = problem;
  let best = { run: failed, voltages: equations.voltages };
  const dc = await dcStart(equations, solver);
  const damped = { ...settings, damped: true, maxIterations: DAMPED_PATIENCE * settings.maxIterations };
  const attempts: [PowerFlowRecovery, Voltages | undefined, NewtonSettings][] = [
    ['dc-start', dc, settings],
    ['damped-dc-start', dc, damped],
    ['damping', given, damped],
  ];
  for (const [recovery, start, ownSettings] of attempts) {
    if (!start) continue;
    equations.startFrom(start);
    const run = await newton({ ...problem, settings: ownSettings });
    // A collapsed solution that the caller's start did not lead to would only mislead.
    if (run.converged && !signOfCollapse(equations)) return { ...run, recovery };
    if (!run.converged && run.mismatch < best.run.mismatch) best = { run, voltages: equations.voltages };
  }
  equations.startFrom(best.voltages);
  return { ...best.run, mismatch: equations.evaluate() };
}

async function dcStart(equations: PowerEquations, solver: StepSolver): Promise<Voltages | undefined> {
  const { network, schedule } = equations;
  if (network.grid.branches.x.some((reactance, branch) => reactance === 0 && network.inService[branch]))
    return undefined;
  const flat = flatStart(schedule);
  const va = await unlessSingular(() => new DcModel(network, schedule).solve(solver, flat.va, lessLosses(schedule)));
  if (!va) return undefined;
  equations.startFrom({ vm: flat.vm, va });
  await settleMagnitudes(equations, solver);
  return equations.voltages;
}

/**
 * One Newton step on Q alone, with the angles held. Flat magnitudes beside a generator's setpoint drive huge currents
 * through short branches, and a full step would take their losses for real.
 */
async function settleMagnitudes(equations: PowerEquations, solver: StepSolver): Promise<void> {
  const { rows, rowStart } = equations.network.pattern;
  const { blocks } = solver;
  equations.evaluate();
  equations.writeJacobian(blocks);
  for (let entry = 0; entry < blocks.length; entry += 2) blocks[entry] = 0;
  for (let bus = 0; bus < rows; bus++) blocks[4 * rowStart[bus]] = 1;
  const lackingQ = equations.mismatch.map((lacking, index) => (index % 2 === 0 ? 0 : lacking));
  const step = await unlessSingular(() => solver.solve(lackingQ, equations.schedule.role));
  if (step) equations.advance(step);
}

/**
 * Generation is scheduled to cover losses, which a DC flow lacks. All that surplus would flow to the reference bus and
 * twist the angles, so it is taken off at the loads instead.
 */
function lessLosses({ grid: { buses }, role, injection, islands: { islandOf, sizes } }: Schedule): Float64Array {
  const surplus = new Float64Array(sizes.length);
  const load = new Float64Array(sizes.length);
  const live = Array.from(role.keys()).filter(bus => role[bus] !== DEAD);
  for (const bus of live) {
    surplus[islandOf[bus]] += injection[2 * bus];
    load[islandOf[bus]] += Math.max(0, buses.pd[bus]);
  }
  const reduced = injection.slice();
  for (const bus of live.filter(bus => buses.pd[bus] > 0)) {
    reduced[2 * bus] -= (Math.max(0, surplus[islandOf[bus]]) * buses.pd[bus]) / load[islandOf[bus]];
  }
  return reduced;
}
