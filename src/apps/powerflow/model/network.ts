// The admittances of a grid. Complex numbers are stored as pairs, the real part first.
import { InputError, placeInCase, type GridCase, type SparsePattern } from '../../../core.js';
import { gridMemory, type GridMemory } from './memory.js';
import { branchesInService, endsByBus } from './topology.js';

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** A branch's four admittances, in this order: from-from, from-to, to-from, to-to. */
const PORTS = 4;

/** The bus admittance matrix, and the part that each branch has in it. */
export class Network {
  readonly memory: GridMemory;
  readonly inService: Uint8Array;
  /** Each row begins with its diagonal entry. */
  readonly pattern: SparsePattern;
  /** One complex number for each entry of the pattern. */
  readonly admittance: Float64Array;
  /** Where in the pattern each of a branch's four admittances belongs. */
  readonly portSlot: Int32Array;

  constructor(readonly grid: GridCase) {
    const { buses, branches, baseMva } = grid;
    const inService = branchesInService(grid);
    this.portSlot = new Int32Array(PORTS * inService.length);
    const pattern = (this.pattern = patternOf(grid, inService, this.portSlot));
    const memory = (this.memory = gridMemory(pattern, inService.length));
    ({ inService: this.inService, admittance: this.admittance } = memory);
    this.inService.set(inService);

    for (let bus = 0; bus < pattern.rows; bus++) {
      const slot = pattern.rowStart[bus];
      this.admittance[2 * slot] = buses.gs[bus] / baseMva;
      this.admittance[2 * slot + 1] = buses.bs[bus] / baseMva;
    }
    for (let branch = 0; branch < this.inService.length; branch++) {
      if (!this.inService[branch]) continue;
      memory.ends[2 * branch] = branches.fromRow[branch];
      memory.ends[2 * branch + 1] = branches.toRow[branch];
      this.modelBranch(branch);
      this.stamp(branch, 1);
    }
  }

  /** Takes branches that are in service out. The pattern stays. Gives the function that undoes it, to the bit. */
  disconnect(branches: readonly number[]): () => void {
    const slots = branches.flatMap(branch => Array.from(this.portSlot.subarray(PORTS * branch, PORTS * (branch + 1))));
    const before = slots.map(slot => [this.admittance[2 * slot], this.admittance[2 * slot + 1]]);
    for (const branch of branches) {
      this.inService[branch] = 0;
      this.stamp(branch, -1);
    }
    return () => {
      for (const branch of branches) this.inService[branch] = 1;
      slots.forEach((slot, index) => this.admittance.set(before[index], 2 * slot));
    };
  }

  /**
   * For each branch in service, P and Q into the from end and then into the to end, in p.u., at the voltages of the
   * network's equations. The next call writes to the same array.
   */
  branchFlows(): Float64Array {
    const { run, inService, ends, ports, flows } = this.memory;
    run.branchFlows(inService.length, inService.byteOffset, ends.byteOffset, ports.byteOffset, flows.byteOffset);
    return flows;
  }

  /** A pi section behind an ideal phase-shifting transformer at the from end. */
  private modelBranch(branch: number): void {
    const { r, x, b, tap, shift } = this.grid.branches;
    const impedanceSquared = r[branch] * r[branch] + x[branch] * x[branch];
    if (impedanceSquared === 0)
      throw branchError(this.grid, branch, 'has no impedance; merge its buses, or give it a small reactance');
    const conductance = r[branch] / impedanceSquared;
    const susceptance = -x[branch] / impedanceSquared;
    const ratio = tap[branch] === 0 ? 1 : tap[branch];
    const cos = (shift[branch] === 0 ? 1 : Math.cos(shift[branch] * RADIANS_PER_DEGREE)) / ratio;
    const sin = (shift[branch] === 0 ? 0 : Math.sin(shift[branch] * RADIANS_PER_DEGREE)) / ratio;

    const y = this.memory.ports;
    const at = 2 * PORTS * branch;
    y[at] = conductance / (ratio * ratio);
    y[at + 1] = (susceptance + b[branch] / 2) / (ratio * ratio);
    y[at + 2] = susceptance * sin - conductance * cos;
    y[at + 3] = -susceptance * cos - conductance * sin;
    y[at + 4] = -susceptance * sin - conductance * cos;
    y[at + 5] = conductance * sin - susceptance * cos;
    y[at + 6] = conductance;
    y[at + 7] = susceptance + b[branch] / 2;
  }

  private stamp(branch: number, sign: number): void {
    for (let port = PORTS * branch; port < PORTS * (branch + 1); port++) {
      this.admittance[2 * this.portSlot[port]] += sign * this.memory.ports[2 * port];
      this.admittance[2 * this.portSlot[port] + 1] += sign * this.memory.ports[2 * port + 1];
    }
  }
}

export function branchError({ buses, branches }: GridCase, branch: number, cause: string): InputError {
  const ends = `${buses.id[branches.fromRow[branch]]}-${buses.id[branches.toRow[branch]]}`;
  return new InputError(`${placeInCase(branches, branch)}: branch ${ends} ${cause}`);
}

/** Also fills in `portSlot`. */
function patternOf(grid: GridCase, inService: Uint8Array, portSlot: Int32Array): SparsePattern {
  const { fromRow, toRow } = grid.branches;
  const { firstEnd, nextEnd } = endsByBus(grid, inService);
  const size = firstEnd.length;
  const rowStart = new Int32Array(size + 1);
  const columnOf = new Int32Array(size + nextEnd.length);
  const latestSlot = new Int32Array(size).fill(-1);
  let slots = 0;
  for (let bus = 0; bus < size; bus++) {
    latestSlot[bus] = slots;
    columnOf[slots++] = bus;
    for (let end = firstEnd[bus]; end >= 0; end = nextEnd[end]) {
      const other = fromRow[end >> 1] + toRow[end >> 1] - bus;
      if (latestSlot[other] < rowStart[bus]) {
        latestSlot[other] = slots;
        columnOf[slots++] = other;
      }
      // The from end has ports 0 and 1, its own first. The to end has ports 2 and 3, its own last.
      portSlot[2 * end + (end & 1)] = rowStart[bus];
      portSlot[2 * end + 1 - (end & 1)] = latestSlot[other];
    }
    rowStart[bus + 1] = slots;
  }
  return { rows: size, columns: size, rowStart, columnOf: columnOf.subarray(0, slots) };
}
