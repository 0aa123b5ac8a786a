// The DC approximation: no losses, no reactive power, and every magnitude 1.
import { branchError, RADIANS_PER_DEGREE, type Network } from './model/network.js';
import { PQ, PV, type Schedule } from './model/schedule.js';
import type { StepSolver } from './newton/solvers.js';

export class DcModel {
  /** The flow of a branch for each radian across it. */
  private readonly susceptance: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly schedule: Schedule,
  ) {
    const { x, tap } = network.grid.branches;
    this.susceptance = x.map((reactance, branch) => {
      if (!network.inService[branch]) return 0;
      if (reactance === 0) throw branchError(network.grid, branch, 'has no reactance, which a DC flow needs');
      return 1 / (reactance * (tap[branch] || 1));
    });
  }

  /** Branch flows and bus powers, in the layout of the AC model's. */
  flowsAt(va: Float64Array): { flows: Float64Array; power: Float64Array } {
    const { buses, branches, baseMva } = this.network.grid;
    const flows = new Float64Array(4 * this.susceptance.length);
    const power = new Float64Array(2 * va.length);
    buses.gs.forEach((shunt, bus) => (power[2 * bus] = shunt / baseMva));
    this.susceptance.forEach((susceptance, branch) => {
      const [from, to] = [branches.fromRow[branch], branches.toRow[branch]];
      const flow = susceptance * (va[from] - va[to] - branches.shift[branch] * RADIANS_PER_DEGREE);
      power[2 * from] += flows[4 * branch] = flow;
      power[2 * to] += flows[4 * branch + 2] = -flow;
    });
    return { flows, power };
  }

  /** Scheduled less actual active power, in the layout of the AC model's. */
  mismatchAt(va: Float64Array, injection = this.schedule.injection): Float64Array {
    const { role } = this.schedule;
    const isGiven = (index: number): boolean => index % 2 === 0 && (role[index >> 1] === PQ || role[index >> 1] === PV);
    return this.flowsAt(va).power.map((actual, index) => (isGiven(index) ? injection[index] - actual : 0));
  }

  /** The angles that balance every bus. The model is linear, so one step from any start reaches them. */
  async solve(solver: StepSolver, start: Float64Array, injection?: Float64Array): Promise<Float64Array> {
    const { portSlot, pattern } = this.network;
    const role = this.schedule.role.map(own => (own === PQ ? PV : own));
    const blocks = solver.blocks.fill(0);
    this.susceptance.forEach((susceptance, branch) => {
      [1, -1, -1, 1].forEach((sign, port) => (blocks[4 * portSlot[4 * branch + port]] += sign * susceptance));
    });
    role.forEach((own, bus) => {
      const diagonal = 4 * pattern.rowStart[bus];
      if (own !== PV) blocks.fill(0, diagonal, 4 * pattern.rowStart[bus + 1])[diagonal] = 1;
      blocks[diagonal + 3] = 1;
    });
    const step = await solver.solve(this.mismatchAt(start, injection), role);
    return start.map((angle, bus) => (role[bus] === PV ? angle + step[2 * bus] : angle));
  }
}
