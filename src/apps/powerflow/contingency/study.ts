// What an executor does for each outage: find the islands, solve those with generation, and judge them.
import type { GridCase } from '../../../core.js';
import { rowsWhere } from '../../arrays.js';
import { PowerEquations } from '../model/equations.js';
import { Network } from '../model/network.js';
import { DEAD, REFERENCE, Schedule } from '../model/schedule.js';
import { BUS_TYPE, islandsOf, NO_ISLAND, type Islands } from '../model/topology.js';
import { givenStart } from '../newton/starts.js';
import { newtonSettings, powerFlow, type PowerFlowOptions } from '../power-flow.js';
import { islandCase } from './island-case.js';
import type { OutageIslands } from './island-counts.js';
import {
  LimitCheck,
  severityOf,
  unsolvedState,
  type IslandState,
  type LimitViolation,
  type OperatingPoint,
} from './limits.js';
import { WarmSolver } from './warm-solver.js';

export type StudyOptions = Pick<PowerFlowOptions, 'qLimits' | 'tolerance' | 'maxIterations'>;

/** An island that an outage touches, other than that of the reference bus. */
export interface OtherIsland extends IslandState {
  buses: number;
  /** The bus that balances it, or null if it has no generator and so is lost. */
  reference: number | null;
  loadMw: number;
  /** The sum of its running generators' maximum outputs. */
  capacityMw: number;
}

/** The fields of `IslandState` are of the reference bus's island. */
export interface OutageResult extends OutageIslands, IslandState {
  otherIslands: OtherIsland[];
  /** How many islands have generation and yet no solution, the reference bus's included. */
  unsolvedIslands: number;
  /** The load of the islands that are left without a generator. */
  lostLoadMw: number;
  /** By how much the load of the other islands exceeds their capacity. Their references cover it in the solution. */
  shortfallMw: number;
  /** The sum of what the outage adds to each violation, in all islands. */
  severity: number;
}

export class OutageStudy {
  private readonly network: Network;
  private readonly schedule: Schedule;
  private readonly equations: PowerEquations;
  private readonly baseRoles: Uint8Array;
  private readonly base: OperatingPoint;
  private readonly limits: LimitCheck;
  private readonly now: OperatingPoint;
  /** The reference bus of the base case's largest island that has one. */
  private readonly reference: number;
  private warm: WarmSolver | undefined;

  /** The voltages in `grid` must be its solution. */
  constructor(
    private readonly grid: GridCase,
    private readonly options: StudyOptions,
  ) {
    const network = (this.network = new Network(grid));
    const schedule = (this.schedule = new Schedule(network));
    this.baseRoles = schedule.role.slice();
    const sizeAt = (bus: number): number => schedule.islands.sizes[schedule.islands.islandOf[bus]];
    this.reference = schedule.references.filter(bus => bus >= 0).reduce((a, b) => (sizeAt(b) > sizeAt(a) ? b : a));

    // Under reactive limits a generator may have let go of its setpoint, so the base case is taken as it is.
    const equations = (this.equations = new PowerEquations(network, schedule));
    const { vm, va } = givenStart(schedule);
    schedule.role.forEach((role, bus) => role !== DEAD && equations.setVoltage(bus, vm[bus], va[bus]));
    this.now = { vm: equations.vm, flows: network.branchFlows() };
    this.base = { vm: this.now.vm.slice(), flows: this.now.flows.slice() };
    this.limits = new LimitCheck(network, this.base);
  }

  baseViolations(): LimitViolation[] {
    const live = Int32Array.from(this.baseRoles, role => Number(role !== DEAD));
    return new LimitCheck(this.network, this.base, true).judge(this.base, live, 1).violations;
  }

  async run(outage: OutageIslands): Promise<OutageResult> {
    const { grid, network, baseRoles } = this;
    // It takes the base case from the equations, so it is made before anything goes out.
    this.warm ??= new WarmSolver(this.equations, newtonSettings(this.options));
    const rows = (outage.branches ?? [outage.index]).map(index => index - 1);
    const ends = rows.flatMap(row => [grid.branches.fromRow[row], grid.branches.toRow[row]]);
    const reconnect = network.disconnect(rows);

    const splits = outage.islands > this.schedule.islands.sizes.length;
    const islands = splits ? islandsOf(grid, network.inService) : this.schedule.islands;
    const { islandOf } = islands;
    const anchored = this.islandsWithReference(islands);
    const dropped = splits
      ? rowsWhere(islandOf.length, bus => islandOf[bus] !== NO_ISLAND && !anchored.has(islandOf[bus]))
      : [];
    const isWarm = !this.options.qLimits && this.warm.solve(ends, dropped);
    if (isWarm) network.branchFlows();
    const stateOf = async (island: number, newReference?: number): Promise<IslandState> => {
      const isSolved = (isWarm && anchored.has(island)) || (await this.solveAlone(islandOf, island, newReference));
      return isSolved ? this.limits.judge(this.now, islandOf, island) : unsolvedState();
    };

    const main = await stateOf(islandOf[this.reference]);
    const otherIslands: OtherIsland[] = [];
    for (const island of new Set(ends.filter(bus => baseRoles[bus] !== DEAD).map(bus => islandOf[bus]))) {
      if (island === islandOf[this.reference]) continue;
      const { strongest, ...supply } = this.supplyOf(islandOf, island);
      const reference = anchored.get(island) ?? strongest;
      const state = reference === undefined ? unsolvedState() : await stateOf(island, reference);
      otherIslands.push({ ...supply, reference: reference === undefined ? null : grid.buses.id[reference], ...state });
    }
    reconnect();

    const total = (part: (island: OtherIsland) => number): number =>
      otherIslands.reduce((sum, island) => sum + part(island), 0);
    return {
      ...outage,
      ...main,
      otherIslands,
      unsolvedIslands:
        Number(!main.converged) + total(({ reference, converged }) => Number(reference !== null && !converged)),
      lostLoadMw: total(({ reference, loadMw }) => (reference === null ? loadMw : 0)),
      shortfallMw: total(({ reference, loadMw, capacityMw }) =>
        reference === null ? 0 : Math.max(0, loadMw - capacityMw),
      ),
      severity: severityOf(main.violations) + total(({ violations }) => severityOf(violations)),
    };
  }

  dispose(): void {
    this.warm?.dispose();
    this.network.memory.release();
  }

  /** The islands that hold a reference bus of the base case, each with one such bus. */
  private islandsWithReference({ islandOf }: Islands): Map<number, number> {
    const found = new Map<number, number>();
    for (let bus = this.baseRoles.indexOf(REFERENCE); bus >= 0; bus = this.baseRoles.indexOf(REFERENCE, bus + 1)) {
      if (!found.has(islandOf[bus])) found.set(islandOf[bus], bus);
    }
    return found;
  }

  private supplyOf(
    islandOf: Int32Array,
    island: number,
  ): Pick<OtherIsland, 'buses' | 'loadMw' | 'capacityMw'> & { strongest?: number } {
    const { buses, generators } = this.grid;
    const members = rowsWhere(islandOf.length, bus => islandOf[bus] === island);
    const capacityAt = (bus: number): number =>
      this.schedule.generatorsAt.get(bus)!.reduce((sum, generator) => sum + Math.max(0, generators.pMax[generator]), 0);
    const sources = members.filter(bus => this.schedule.generatorsAt.has(bus));
    return {
      buses: members.length,
      loadMw: members.reduce((sum, bus) => sum + Math.max(0, buses.pd[bus]), 0),
      capacityMw: sources.reduce((sum, bus) => sum + capacityAt(bus), 0),
      strongest: sources.length > 0 ? sources.reduce((a, b) => (capacityAt(b) > capacityAt(a) ? b : a)) : undefined,
    };
  }

  /** A whole power flow for one island, written into `now`. Says whether it converged. */
  private async solveAlone(islandOf: Int32Array, island: number, reference = this.reference): Promise<boolean> {
    const { part, busRows, branchRows } = islandCase(this.grid, this.network.inService, islandOf, island);
    part.buses.type[busRows.indexOf(reference)] = BUS_TYPE.reference;
    const flow = await powerFlow(part, this.options);
    if (!flow.converged) return false;
    flow.buses.forEach(({ vm }, row) => (this.now.vm[busRows[row]] = vm));
    flow.branches.forEach(({ pf, qf, pt, qt }, row) => {
      this.now.flows.set(
        [pf, qf, pt, qt].map(power => power / part.baseMva),
        4 * branchRows[row],
      );
    });
    return true;
  }
}

/** Studies the outages of one partition. */
export async function studyOutages(
  [input]: [Iterable<readonly OutageIslands[]>],
  { grid, options }: { grid: GridCase; options: StudyOptions },
): Promise<OutageResult[][]> {
  const study = new OutageStudy(grid, options);
  const results: OutageResult[] = [];
  for (const batch of input) for (const outage of batch) results.push(await study.run(outage));
  study.dispose();
  return [results];
}
