// The power balance of every bus in polar form, and its derivatives.
//
// Each bus has two equations, for P and Q, and two unknowns, the change of its angle and the relative change of its
// magnitude. Where an unknown is given, its equation says that it does not change. So the Jacobian always has the
// pattern of the admittance matrix, in blocks of 2 x 2, whatever roles the buses have.
import type { Network } from './network.js';
import { DEAD, PQ, type Schedule } from './schedule.js';

/** Magnitudes in p.u. and angles in radians. */
export interface Voltages {
  vm: Float64Array;
  va: Float64Array;
}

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
    ({ vm: this.vm, va: this.va, phasor: this.phasor, power: this.power, mismatch: this.mismatch } = network.memory);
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
    this.network.memory.run.setVoltage(bus, magnitude, angle);
  }

  /** Updates `power` and `mismatch` for a range of buses, and gives the largest mismatch there. */
  evaluate(first = 0, end = this.vm.length): number {
    return this.network.memory.run.evaluate(first, end);
  }

  /** Writes the Jacobian's rows for a range of buses, whose `power` must be up to date. */
  writeJacobian(blocks: Float64Array, first = 0, end = this.vm.length): void {
    const { run, jacobian, rowStart } = this.network.memory;
    run.writeJacobian(jacobian.byteOffset, first, end);
    blocks.set(jacobian.subarray(4 * rowStart[first], 4 * rowStart[end]), 4 * rowStart[first]);
  }

  /** Moves the voltages by `share` of a solution of the linearised equations. */
  advance(step: Float64Array, share = 1): void {
    const { memory } = this.network;
    memory.step.set(step);
    memory.run.advance(memory.step.byteOffset, share, this.vm.length);
  }

  /** Whether every mismatch is within the tolerance, or within what rounding its bus's voltage would cause. */
  isBalancedButForRounding(tolerance: number): boolean {
    const { admittance, pattern } = this.network;
    return this.mismatch.every((lacking, index) => {
      const slot = pattern.rowStart[index >> 1];
      const stiffness = Math.abs(admittance[2 * slot]) + Math.abs(admittance[2 * slot + 1]);
      return Math.abs(lacking) <= Math.max(tolerance, 4 * Number.EPSILON * stiffness);
    });
  }
}
