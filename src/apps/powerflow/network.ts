// The admittances of a grid. Complex numbers are stored as pairs, the real part first.
import { InputError } from '../../errors.js';
import { placeInCase, type GridCase } from '../../io/grid/grid-case.js';
import { SparseMatrix, type SparsePattern } from '../../linalg/sparse/sparse-matrix.js';
import { branchesInService } from './topology.js';

export const RADIANS_A_DEGREE = Math.PI / 180;

/** A branch's four admittances, in this order: from-from, from-to, to-from, to-to. */
const PORTS = 4;

/** The bus admittance matrix, and the part that each branch has in it. */
export class Network {
  readonly inService: Uint8Array;
  readonly pattern: SparsePattern;
  /** One complex number for each entry of the pattern. */
  readonly admittance: Float64Array;
  readonly diagonalSlot: Int32Array;
  /** Where in the pattern each of a branch's four admittances belongs. */
  readonly portSlot: Int32Array;
  private readonly portAdmittance: Float64Array;

  constructor(readonly grid: GridCase) {
    const { buses, branches, baseMva } = grid;
    this.inService = branchesInService(grid);
    const pattern = (this.pattern = patternOf(grid, this.inService));
    this.admittance = new Float64Array(2 * pattern.nonzeros);
    this.diagonalSlot = new Int32Array(pattern.rows);
    this.portSlot = new Int32Array(PORTS * this.inService.length);
    this.portAdmittance = new Float64Array(2 * this.portSlot.length);

    for (let bus = 0; bus < pattern.rows; bus++) {
      const slot = (this.diagonalSlot[bus] = pattern.slotOf(bus, bus));
      this.admittance[2 * slot] = buses.gs[bus] / baseMva;
      this.admittance[2 * slot + 1] = buses.bs[bus] / baseMva;
    }
    for (let branch = 0; branch < this.inService.length; branch++) {
      if (!this.inService[branch]) continue;
      const from = branches.fromRow[branch];
      const to = branches.toRow[branch];
      this.portSlot[PORTS * branch] = this.diagonalSlot[from];
      this.portSlot[PORTS * branch + 1] = pattern.slotOf(from, to);
      this.portSlot[PORTS * branch + 2] = pattern.slotOf(to, from);
      this.portSlot[PORTS * branch + 3] = this.diagonalSlot[to];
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

  /** Writes P and Q into the from end, then P and Q into the to end, in p.u., for each branch in service. */
  branchFlows(phasor: Float64Array, flows: Float64Array): Float64Array {
    const { inService, portAdmittance: y } = this;
    const { fromRow, toRow } = this.grid.branches;
    for (let branch = 0, at = 0; branch < inService.length; branch++, at += 2 * PORTS) {
      if (!inService[branch]) continue;
      const fromReal = phasor[2 * fromRow[branch]];
      const fromImaginary = phasor[2 * fromRow[branch] + 1];
      const toReal = phasor[2 * toRow[branch]];
      const toImaginary = phasor[2 * toRow[branch] + 1];

      let currentReal = y[at] * fromReal - y[at + 1] * fromImaginary + y[at + 2] * toReal - y[at + 3] * toImaginary;
      let currentImaginary =
        y[at] * fromImaginary + y[at + 1] * fromReal + y[at + 2] * toImaginary + y[at + 3] * toReal;
      flows[4 * branch] = fromReal * currentReal + fromImaginary * currentImaginary;
      flows[4 * branch + 1] = fromImaginary * currentReal - fromReal * currentImaginary;

      currentReal = y[at + 4] * fromReal - y[at + 5] * fromImaginary + y[at + 6] * toReal - y[at + 7] * toImaginary;
      currentImaginary =
        y[at + 4] * fromImaginary + y[at + 5] * fromReal + y[at + 6] * toImaginary + y[at + 7] * toReal;
      flows[4 * branch + 2] = toReal * currentReal + toImaginary * currentImaginary;
      flows[4 * branch + 3] = toImaginary * currentReal - toReal * currentImaginary;
    }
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
    const cos = (shift[branch] === 0 ? 1 : Math.cos(shift[branch] * RADIANS_A_DEGREE)) / ratio;
    const sin = (shift[branch] === 0 ? 0 : Math.sin(shift[branch] * RADIANS_A_DEGREE)) / ratio;

    const y = this.portAdmittance;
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
      this.admittance[2 * this.portSlot[port]] += sign * this.portAdmittance[2 * port];
      this.admittance[2 * this.portSlot[port] + 1] += sign * this.portAdmittance[2 * port + 1];
    }
  }
}

export function branchError({ buses, branches }: GridCase, branch: number, cause: string): InputError {
  const ends = `${buses.id[branches.fromRow[branch]]}-${buses.id[branches.toRow[branch]]}`;
  return new InputError(`${placeInCase(branches, branch)}: branch ${ends} ${cause}`);
}

function patternOf({ buses, branches }: GridCase, inService: Uint8Array): SparseMatrix {
  const size = buses.id.length;
  const row = new Int32Array(size + 2 * inService.length);
  const column = new Int32Array(row.length);
  for (let bus = 0; bus < size; bus++) row[bus] = column[bus] = bus;
  // The entries of a branch that is out stay at (0, 0), which is in the pattern anyway.
  for (let branch = 0, entry = size; branch < inService.length; branch++, entry += 2) {
    if (!inService[branch]) continue;
    row[entry] = column[entry + 1] = branches.fromRow[branch];
    column[entry] = row[entry + 1] = branches.toRow[branch];
  }
  return SparseMatrix.fromTriplets(size, size, { row, column, value: new Float64Array(row.length) });
}
