// The power balance of every bus in polar form, and its derivatives.
//
// Each bus has two equations, for P and Q, and two unknowns, the change of its angle and the relative change of its
// magnitude. Where an unknown is given, its equation says that it does not change. So the Jacobian always has the
// pattern of the admittance matrix, in blocks of 2 x 2, whatever roles the buses have.
import type { Network } from './network.js';
import { DEAD, PQ, PV, type Schedule } from './schedule.js';

/** Magnitudes in p.u. and angles in radians. */
export interface Voltages {
  vm: Float64Array;
  va: Float64Array;
}

/** Up to this turn, four terms of the series for the sine and cosine are exact to rounding. */
const SMALL_TURN = 0.02;

export class PowerEquations implements Voltages {
  readonly vm: Float64Array;
  readonly va: Float64Array;
  /** The same voltages in rectangular form. */
  readonly phasor: Float64Array;
  /** P and Q that flow from each bus into the network, as of the last `evaluate`. */
  readonly power: Float64Array;
  /** Scheduled less actual power, and 0 where the power is free. */
  readonly mismatch: Float64Array;

  constructor(
    readonly network: Network,
    readonly schedule: Schedule,
  ) {
    const size = schedule.role.length;
    this.vm = new Float64Array(size);
    this.va = new Float64Array(size);
    this.phasor = new Float64Array(2 * size);
    this.power = new Float64Array(2 * size);
    this.mismatch = new Float64Array(2 * size);
  }

  get voltages(): Voltages {
    return { vm: this.vm.slice(), va: this.va.slice() };
  }

  /** Takes the given voltages, but for the magnitudes that generators hold. */
  startFrom({ vm, va }: Voltages): void {
    const { role, setpoint } = this.schedule;
    for (let bus = 0; bus < role.length; bus++) {
      if (role[bus] === DEAD) this.setVoltage(bus, 0, 0);
      else this.setVoltage(bus, role[bus] === PQ ? vm[bus] : setpoint[bus], va[bus]);
    }
  }

  setVoltage(bus: number, magnitude: number, angle: number): void {
    this.vm[bus] = Math.abs(magnitude);
    this.va[bus] = magnitude < 0 ? angle + Math.PI : angle;
    this.phasor[2 * bus] = magnitude * Math.cos(angle);
    this.phasor[2 * bus + 1] = magnitude * Math.sin(angle);
  }

  /** Updates `power` and `mismatch` for a range of buses, and gives the largest mismatch there. */
  evaluate(first = 0, end = this.vm.length): number {
    const { phasor, power, mismatch } = this;
    const { role, injection } = this.schedule;
    const { admittance } = this.network;
    const { rowStart, columnOf } = this.network.pattern;
    let largest = 0;
    for (let bus = first, slot = rowStart[first]; bus < end; bus++) {
      let currentReal = 0;
      let currentImaginary = 0;
      for (const rowEnd = rowStart[bus + 1]; slot < rowEnd; slot++) {
        const real = phasor[2 * columnOf[slot]];
        const imaginary = phasor[2 * columnOf[slot] + 1];
        currentReal += admittance[2 * slot] * real - admittance[2 * slot + 1] * imaginary;
        currentImaginary += admittance[2 * slot] * imaginary + admittance[2 * slot + 1] * real;
      }
      const p = (power[2 * bus] = phasor[2 * bus] * currentReal + phasor[2 * bus + 1] * currentImaginary);
      const q = (power[2 * bus + 1] = phasor[2 * bus + 1] * currentReal - phasor[2 * bus] * currentImaginary);
      const lackingP = (mismatch[2 * bus] = role[bus] === PQ || role[bus] === PV ? injection[2 * bus] - p : 0);
      const lackingQ = (mismatch[2 * bus + 1] = role[bus] === PQ ? injection[2 * bus + 1] - q : 0);
      if (!(Math.abs(lackingP) <= largest && Math.abs(lackingQ) <= largest)) {
        largest = Math.max(largest, Math.abs(lackingP), Math.abs(lackingQ));
      }
    }
    return largest;
  }

  /** Writes the Jacobian's rows for a range of buses, whose `power` must be up to date. */
  writeJacobian(blocks: Float64Array, first = 0, end = this.vm.length): void {
    const { phasor, power } = this;
    const { role } = this.schedule;
    const { admittance, diagonalSlot } = this.network;
    const { rowStart, columnOf } = this.network.pattern;
    for (let bus = first; bus < end; bus++) {
      const hasP = role[bus] === PQ || role[bus] === PV ? 1 : 0;
      const hasQ = role[bus] === PQ ? 1 : 0;
      const ownReal = phasor[2 * bus];
      const ownImaginary = phasor[2 * bus + 1];
      for (let slot = rowStart[bus], rowEnd = rowStart[bus + 1]; slot < rowEnd; slot++) {
        const real = phasor[2 * columnOf[slot]];
        const imaginary = phasor[2 * columnOf[slot] + 1];
        const currentReal = admittance[2 * slot] * real - admittance[2 * slot + 1] * imaginary;
        const currentImaginary = admittance[2 * slot] * imaginary + admittance[2 * slot + 1] * real;
        // This neighbour's term of the bus's power. It scales with the neighbour's magnitude and turns with its angle.
        const p = ownReal * currentReal + ownImaginary * currentImaginary;
        const q = ownImaginary * currentReal - ownReal * currentImaginary;
        blocks[4 * slot] = hasP * q;
        blocks[4 * slot + 1] = hasQ * -p;
        blocks[4 * slot + 2] = hasP * p;
        blocks[4 * slot + 3] = hasQ * q;
      }
      const own = 4 * diagonalSlot[bus];
      blocks[own] += hasP ? -power[2 * bus + 1] : 1;
      blocks[own + 1] += hasQ * power[2 * bus];
      blocks[own + 2] += hasP * power[2 * bus];
      blocks[own + 3] += hasQ ? power[2 * bus + 1] : 1;
    }
  }

  /** Moves the voltages by `share` of a solution of the linearised equations. */
  advance(step: Float64Array, share = 1): void {
    const { vm, va, phasor } = this;
    const { role } = this.schedule;
    for (let bus = 0; bus < role.length; bus++) {
      if (role[bus] !== PQ && role[bus] !== PV) continue;
      const turn = share * step[2 * bus];
      const stretch = role[bus] === PQ ? 1 + share * step[2 * bus + 1] : 1;
      if (!(Math.abs(turn) <= SMALL_TURN && stretch > 0)) {
        this.setVoltage(bus, vm[bus] * stretch, va[bus] + turn);
        continue;
      }
      const square = turn * turn;
      const cos = stretch * (1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720))));
      const sin = stretch * turn * (1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040))));
      const real = phasor[2 * bus];
      phasor[2 * bus] = real * cos - phasor[2 * bus + 1] * sin;
      phasor[2 * bus + 1] = real * sin + phasor[2 * bus + 1] * cos;
      vm[bus] *= stretch;
      va[bus] += turn;
    }
  }

  /** Whether every mismatch is within the tolerance, or within what rounding its bus's voltage would cause. */
  isBalancedButForRounding(tolerance: number): boolean {
    const { admittance, diagonalSlot } = this.network;
    return this.mismatch.every((lacking, index) => {
      const slot = diagonalSlot[index >> 1];
      const stiffness = Math.abs(admittance[2 * slot]) + Math.abs(admittance[2 * slot + 1]);
      return Math.abs(lacking) <= Math.max(tolerance, 4 * Number.EPSILON * stiffness);
    });
  }
}
