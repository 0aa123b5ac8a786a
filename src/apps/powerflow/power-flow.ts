// Newton-Raphson in polar form (Tinney and Hart, "Power flow solution by Newton's method", 1967): model the network,
// schedule the buses, solve, and share out the result. With admittance matrix Y, voltages V and Jacobian J, repeat
//
//   S = V conj(Y V),   J [dθ, d|V| / |V|] = S_scheduled - S
import { requireInteger } from '../../advanced.js';
import { InputError, type GridCase, type Dataflow } from '../../core.js';
import { DcModel } from './dc.js';
import { PowerEquations } from './model/equations.js';
import { enforceReactiveLimits, shareActivePower, shareReactivePower } from './model/generators.js';
import { Network } from './model/network.js';
import { DEAD, Schedule } from './model/schedule.js';
import { signOfCollapse } from './newton/collapse.js';
import { newton, unlessSingular, type NewtonProblem, type NewtonSettings } from './newton/newton.js';
import { luSolver, svdSolver, type StepSolver } from './newton/solvers.js';
import { flatStart, givenStart, recover, type AcRun, type PowerFlowRecovery } from './newton/starts.js';
import { branchRecords, busRecords, generatorRecords, worstBuses, type PowerFlow } from './results.js';

export interface PowerFlowOptions {
  /** Start from 1 p.u. and equal angles, not from the case's voltages. */
  flatStart?: boolean;
  /** Hold generators within their reactive limits. */
  qLimits?: boolean;
  /** Solve the DC approximation. */
  dc?: boolean;
  /** The largest mismatch to accept, in p.u. By default 1e-8, or what rounding allows if that is more. */
  tolerance?: number;
  /** For each attempt. By default 30. */
  maxIterations?: number;
  /** With false, only plain Newton from the given start is tried. */
  recover?: boolean;
  /** Sparse LU in this thread, which is the default, or a distributed dense SVD, which needs `context`. */
  solver?: 'lu' | 'svd';
  context?: Dataflow;
  /** The partitions of the Jacobian under `svd`. */
  partitions?: number;
}

const RECOVERIES: Record<PowerFlowRecovery, string> = {
  'dc-start': 'from the angles of a DC flow',
  'damped-dc-start': 'from the angles of a DC flow, with damped steps',
  damping: 'with damped steps',
};

/**
 * Solves the voltages and flows of a grid by polar Newton-Raphson, in MATPOWER's model. Every island that has a
 * generator is solved. An iteration takes about linear time with `lu`, and cubic time with `svd`.
 * @example const { converged, buses, lossMw } = await powerFlow(await readCase('case118.m'), { qLimits: true });
 */
export async function powerFlow(grid: GridCase, options: PowerFlowOptions = {}): Promise<PowerFlow> {
  const settings = newtonSettings(options);
  if (options.dc && options.qLimits)
    throw new InputError('a DC flow has no reactive power, so it takes no reactive limits');
  const network = new Network(grid);
  const schedule = new Schedule(network);
  const solver = solverFor(network, options);
  const flow = await (options.dc
    ? solveDc(network, schedule, solver)
    : solveAc({ equations: new PowerEquations(network, schedule), solver, settings }, options));
  solver.dispose?.();
  network.memory.release();
  return flow;
}

async function solveAc(problem: NewtonProblem, options: PowerFlowOptions): Promise<PowerFlow> {
  const { equations, settings } = problem;
  const { network, schedule } = equations;
  const run = await findVoltages(problem, options);
  const branches = branchRecords(network, network.branchFlows());
  const withinHalfTurn = equations.va.map(angle => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI)));
  const collapse = run.converged ? signOfCollapse(equations) : undefined;
  return {
    ...run,
    lossMw: branches.reduce((sum, { pf, pt }) => sum + pf + pt, 0),
    collapsed: collapse !== undefined,
    ...(run.converged ? {} : { worstBuses: worstBuses(schedule, equations.mismatch) }),
    warnings: [...schedule.warnings, ...doubtsAbout(equations, run, settings.tolerance, collapse)],
    buses: busRecords(schedule, equations.vm, withinHalfTurn),
    branches,
    generators: generatorRecords(schedule),
  };
}

export function newtonSettings({ tolerance, maxIterations = 30 }: PowerFlowOptions): NewtonSettings {
  if (tolerance !== undefined && !(tolerance > 0))
    throw new InputError(`the tolerance must be above 0, not ${tolerance}`);
  requireInteger('maxIterations', maxIterations, 1);
  return { tolerance: tolerance ?? 1e-8, maxIterations, toleratesRounding: tolerance === undefined };
}

function solverFor({ pattern }: Network, { solver = 'lu', context, partitions }: PowerFlowOptions): StepSolver {
  if (solver === 'lu') return luSolver(pattern);
  if (solver !== 'svd') throw new InputError(`powerFlow(): the solver must be "lu" or "svd", not "${String(solver)}"`);
  if (!context) throw new InputError('powerFlow(): the svd solver runs on a fleet, so it needs the option "context"');
  return svdSolver(pattern, context, partitions);
}

/** Leaves the solution in `equations`, and the generators' outputs in their schedule. */
async function findVoltages(problem: NewtonProblem, options: PowerFlowOptions): Promise<AcRun> {
  const { equations } = problem;
  const { schedule } = equations;
  const given = options.flatStart ? flatStart(schedule) : givenStart(schedule);
  const firstReferences = schedule.references.slice();
  let total: AcRun = { converged: false, iterations: 0, mismatch: Infinity };
  // Each round but the last makes a bus PQ or brings a generator within its limits, so the rounds end.
  for (let start = given; ; start = equations.voltages) {
    equations.startFrom(start);
    let run: AcRun = await newton(problem);
    if (!run.converged && options.recover !== false) run = await recover(problem, start, run);
    total = { ...total, ...run, iterations: total.iterations + run.iterations };
    shareActivePower(schedule, equations.power);
    shareReactivePower(schedule, equations.power);

    const limits = run.converged && options.qLimits ? enforceReactiveLimits(schedule) : 'within';
    if (limits === 'exhausted') {
      schedule.warnings.push(
        `${schedule.grid.name}: every generator that could hold an island's voltage is beyond its reactive limits`,
      );
      total.converged = false;
    }
    if (limits !== 'limited') break;
  }
  schedule.references.forEach((reference, island) => {
    const first = firstReferences[island];
    if (reference !== first) handBackAngles(equations, first, given.va[first]);
  });
  return total;
}

/** Turns the island of a bus that has ceased to be the reference, so that it keeps its angle. */
function handBackAngles(equations: PowerEquations, first: number, angle: number): void {
  const { grid, islands, references, warnings } = equations.schedule;
  const island = islands.islandOf[first];
  const turn = angle - equations.va[first];
  islands.islandOf.forEach(
    (own, bus) => own === island && equations.setVoltage(bus, equations.vm[bus], equations.va[bus] + turn),
  );
  const [before, after] = [grid.buses.id[first], grid.buses.id[references[island]]];
  warnings.push(`${grid.name}: reference bus ${before} is at a reactive limit, so bus ${after} balances its island`);
}

function* doubtsAbout(equations: PowerEquations, run: AcRun, tolerance: number, collapse?: string): Iterable<string> {
  const { name } = equations.schedule.grid;
  if (run.recovery)
    yield `${name}: Newton's method diverged from the given start, and converged ${RECOVERIES[run.recovery]}`;
  if (run.mismatch > tolerance && equations.isBalancedButForRounding(tolerance)) {
    yield `${name}: rounding keeps the mismatch at ${run.mismatch.toExponential(1)} p.u., above the tolerance of ${tolerance}`;
  }
  if (collapse)
    yield `${name}: this solution is collapsed (${collapse}); another start may find the one at which the grid runs`;
}

async function solveDc(network: Network, schedule: Schedule, solver: StepSolver): Promise<PowerFlow> {
  const model = new DcModel(network, schedule);
  const va = await unlessSingular(() => model.solve(solver, flatStart(schedule).va));
  if (!va)
    throw new InputError(`${network.grid.name}: the DC flow is singular, since reactances of opposite sign cancel`);
  const { flows, power } = model.flowsAt(va);
  network.grid.branches.fromRow.forEach(
    (bus, branch) => schedule.role[bus] === DEAD && flows.fill(0, 4 * branch, 4 * branch + 4),
  );
  shareActivePower(schedule, power);
  schedule.qg.fill(0);
  const vm = va.map((_, bus) => Number(schedule.role[bus] !== DEAD));
  return {
    converged: true,
    iterations: 1,
    mismatch: model.mismatchAt(va).reduce((largest, lacking) => Math.max(largest, Math.abs(lacking)), 0),
    lossMw: 0,
    collapsed: false,
    warnings: schedule.warnings,
    buses: busRecords(schedule, vm, va),
    branches: branchRecords(network, flows),
    generators: generatorRecords(schedule),
  };
}
