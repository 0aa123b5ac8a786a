// A solution as records, in the units and numbering of the case.
import { RADIANS_PER_DEGREE, type Network } from './model/network.js';
import type { Schedule } from './model/schedule.js';
import { BUS_TYPE } from './model/topology.js';
import type { PowerFlowRecovery } from './newton/starts.js';

/** `vm` is in p.u. and `va` in degrees. `type` is the role that the bus ended with. A dead bus has a `vm` of 0. */
export interface BusVoltage {
  bus: number;
  vm: number;
  va: number;
  type: 'pq' | 'pv' | 'reference' | 'dead';
}

/** MW and MVAr into the from end and the to end. `index` is the row of the case, from 1. */
export interface BranchFlow {
  index: number;
  from: number;
  to: number;
  pf: number;
  qf: number;
  pt: number;
  qt: number;
  /** The larger end's MVA in percent of the rating, or null without one. */
  loading: number | null;
}

/** In MW and MVAr. `status` is 1 if it runs and else 0. */
export interface GeneratorOutput {
  index: number;
  bus: number;
  status: number;
  pg: number;
  qg: number;
}

/** The MW and MVAr that a bus should inject and does not. */
export interface BusMismatch {
  bus: number;
  p: number;
  q: number;
}

export interface PowerFlow {
  /** If not, the records hold the closest voltages that were found, which are no solution. */
  converged: boolean;
  /** The Newton steps that led to this result, without those of failed attempts. */
  iterations: number;
  /** The largest imbalance of P or Q at any bus, in p.u. */
  mismatch: number;
  /** The losses in branches. Bus shunts count as load. */
  lossMw: number;
  /** The voltages solve the equations, but no grid runs there: one is below 0.5 p.u., or a branch is past 90 degrees. */
  collapsed: boolean;
  recovery?: PowerFlowRecovery;
  /** Without convergence, where the balance is furthest off. */
  worstBuses?: BusMismatch[];
  warnings: string[];
  /** In the order of the case, without isolated buses. */
  buses: BusVoltage[];
  branches: BranchFlow[];
  generators: GeneratorOutput[];
}

const ROLE_NAMES = ['dead', 'pq', 'pv', 'reference'] as const;
const WORST_BUSES = 5;

export function busRecords({ grid, role }: Schedule, vm: Float64Array, va: Float64Array): BusVoltage[] {
  const { id, type } = grid.buses;
  const records: BusVoltage[] = [];
  for (let bus = 0; bus < id.length; bus++) {
    if (type[bus] === BUS_TYPE.isolated) continue;
    records.push({ bus: id[bus], vm: vm[bus], va: va[bus] / RADIANS_PER_DEGREE, type: ROLE_NAMES[role[bus]] });
  }
  return records;
}

export function branchRecords({ grid }: Network, flows: Float64Array): BranchFlow[] {
  const { buses, branches, baseMva } = grid;
  const { fromRow, toRow, rating } = branches;
  const records: BranchFlow[] = [];
  for (let branch = 0; branch < rating.length; branch++) {
    records.push({
      index: branch + 1,
      from: buses.id[fromRow[branch]],
      to: buses.id[toRow[branch]],
      pf: flows[4 * branch] * baseMva,
      qf: flows[4 * branch + 1] * baseMva,
      pt: flows[4 * branch + 2] * baseMva,
      qt: flows[4 * branch + 3] * baseMva,
      loading: rating[branch] > 0 ? (100 * baseMva * Math.sqrt(squaredFlow(flows, branch))) / rating[branch] : null,
    });
  }
  return records;
}

/** The square of a branch's apparent power in p.u., at the end where it is larger. */
export function squaredFlow(flows: Float64Array, branch: number): number {
  const at = 4 * branch;
  const atFrom = flows[at] * flows[at] + flows[at + 1] * flows[at + 1];
  const atTo = flows[at + 2] * flows[at + 2] + flows[at + 3] * flows[at + 3];
  return atFrom > atTo ? atFrom : atTo;
}

export function generatorRecords({ grid, pg, qg }: Schedule): GeneratorOutput[] {
  const { buses, generators } = grid;
  return Array.from(generators.busRow, (bus, row) => {
    const runs = generators.status[row] > 0 && buses.type[bus] !== BUS_TYPE.isolated;
    return { index: row + 1, bus: buses.id[bus], status: Number(runs), pg: runs ? pg[row] : 0, qg: runs ? qg[row] : 0 };
  });
}

export function worstBuses({ grid }: Schedule, mismatch: Float64Array): BusMismatch[] {
  const size = ({ p, q }: BusMismatch): number => Math.max(Math.abs(p), Math.abs(q));
  return Array.from(grid.buses.id, (bus, row) => ({
    bus,
    p: mismatch[2 * row] * grid.baseMva,
    q: mismatch[2 * row + 1] * grid.baseMva,
  }))
    .filter(record => size(record) > 0)
    .sort((a, b) => size(b) - size(a))
    .slice(0, WORST_BUSES);
}
