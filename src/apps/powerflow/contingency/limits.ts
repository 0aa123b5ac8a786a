// The state of an island, judged against its limits and against the base case.
import type { Network } from '../model/network.js';
import { squaredFlow } from '../results.js';

interface Excess {
  /** In p.u. for a voltage, and in percent of the rating for an overload. */
  value: number;
  limit: number;
  /** The base case breaks this limit too, with `baseValue`. */
  inBaseCase: boolean;
  baseValue: number;
}

export type LimitViolation =
  | ({ kind: 'undervoltage' | 'overvoltage'; bus: number } & Excess)
  | ({ kind: 'overload'; branch: number; from: number; to: number } & Excess);

/** The figures are null unless the island's power flow has converged. */
export interface IslandState {
  converged: boolean;
  minVm: number | null;
  maxVm: number | null;
  /** In percent. Also null if no branch has a rating. */
  maxLoading: number | null;
  maxFlowMva: number | null;
  lossMw: number | null;
  /** Those that are new, and those of the base case that have become worse. */
  violations: LimitViolation[];
  /** How many of the base case's violations remain without having become worse. */
  standingViolations: number;
}

/** Setpoints often lie exactly on a limit, so a violation must pass it by more than rounding does. */
const ROUNDING = 1e-6;
/** How much further than in the base case a violation must go to count as worse. */
const WORSE = { vm: 0.001, loading: 1 };

export function unsolvedState(): IslandState {
  const figures = { minVm: null, maxVm: null, maxLoading: null, maxFlowMva: null, lossMw: null };
  return { converged: false, ...figures, violations: [], standingViolations: 0 };
}

/** Magnitudes and branch flows in p.u., as `PowerEquations` and `Network` lay them out. */
export interface OperatingPoint {
  vm: Float64Array;
  flows: Float64Array;
}

export class LimitCheck {
  constructor(
    private readonly network: Network,
    private readonly base: OperatingPoint,
    /** List the base case's violations even where they are no worse. */
    private readonly listsAll = false,
  ) {}

  /** The state of the buses whose `islandOf` is `island`, and of the branches in service between them. */
  judge({ vm, flows }: OperatingPoint, islandOf: Int32Array, island: number): IslandState {
    const state = { ...unsolvedState(), converged: true };
    this.judgeBuses(state, vm, islandOf, island);
    this.judgeBranches(state, flows, islandOf, island);
    return state;
  }

  private judgeBuses(state: IslandState, vm: Float64Array, islandOf: Int32Array, island: number): void {
    const { id, vMin, vMax } = this.network.grid.buses;
    let lowest = Infinity;
    let highest = 0;
    for (let bus = 0; bus < vm.length; bus++) {
      if (islandOf[bus] !== island) continue;
      const value = vm[bus];
      if (value < lowest) lowest = value;
      if (value > highest) highest = value;
      const isLow = value < vMin[bus] - ROUNDING;
      if (!isLow && !(value > vMax[bus] + ROUNDING && vMax[bus] > 0)) continue;
      const excess = this.excess(state, value, isLow ? vMin[bus] : vMax[bus], this.base.vm[bus], WORSE.vm);
      if (excess) state.violations.push({ kind: isLow ? 'undervoltage' : 'overvoltage', bus: id[bus], ...excess });
    }
    state.minVm = lowest;
    state.maxVm = highest;
  }

  private judgeBranches(state: IslandState, flows: Float64Array, islandOf: Int32Array, island: number): void {
    const { grid, inService } = this.network;
    const { fromRow, toRow, rating } = grid.branches;
    const { baseMva } = grid;
    let loss = 0;
    let largestSquared = 0;
    let notable = 0;
    let largestLoading = -1;
    for (let branch = 0; branch < inService.length; branch++) {
      if (!inService[branch] || islandOf[fromRow[branch]] !== island) continue;
      loss += flows[4 * branch] + flows[4 * branch + 2];
      const squared = squaredFlow(flows, branch);
      if (squared > largestSquared) largestSquared = squared;
      // Most branches are neither overloaded nor the fullest, and need no root and no division.
      if (!(rating[branch] > 0) || squared < notable * rating[branch] * rating[branch]) continue;
      const mva = baseMva * Math.sqrt(squared);
      const loading = (100 * mva) / rating[branch];
      if (loading > largestLoading) largestLoading = loading;
      notable = (Math.min(largestLoading, 100) / (100 * baseMva)) ** 2;
      if (loading <= 100 + ROUNDING) continue;
      const before = (100 * (baseMva * Math.sqrt(squaredFlow(this.base.flows, branch)))) / rating[branch];
      const excess = this.excess(state, loading, 100, before, WORSE.loading);
      const [from, to] = [grid.buses.id[fromRow[branch]], grid.buses.id[toRow[branch]]];
      if (excess) state.violations.push({ kind: 'overload', branch: branch + 1, from, to, ...excess });
    }
    state.maxLoading = largestLoading < 0 ? null : largestLoading;
    state.maxFlowMva = baseMva * Math.sqrt(largestSquared);
    state.lossMw = loss * baseMva;
  }

  /** Describes a violation, or only counts it if it stands as in the base case. */
  private excess(
    state: IslandState,
    value: number,
    limit: number,
    baseValue: number,
    worse: number,
  ): Excess | undefined {
    const direction = Math.sign(value - limit);
    const inBaseCase = direction * (baseValue - limit) > ROUNDING;
    if (this.listsAll || !inBaseCase || direction * (value - baseValue) > worse)
      return { value, limit, inBaseCase, baseValue };
    state.standingViolations++;
    return undefined;
  }
}

/** What an outage adds to the violations. A tenth over a rating weighs as much as 0.01 p.u. beyond a voltage limit. */
export function severityOf(violations: LimitViolation[]): number {
  return violations.reduce((sum, { kind, value, limit, inBaseCase, baseValue }) => {
    return sum + Math.abs(value - (inBaseCase ? baseValue : limit)) * (kind === 'overload' ? 0.01 : 10);
  }, 0);
}
