// What is given at each bus: its role, its injection, and the outputs and setpoints of its generators.
import { InputError, placeInCase, type GridCase } from '../../../core.js';
import type { Network } from './network.js';
import { BUS_TYPE, islandsOf, NO_ISLAND, runningGenerators, type Islands } from './topology.js';

/** A bus's role in the equations. A role is a bus type, or `DEAD` for a bus that no generator reaches. */
export const DEAD = 0;
export const PQ = BUS_TYPE.pq;
export const PV = BUS_TYPE.pv;
export const REFERENCE = BUS_TYPE.reference;

export class Schedule {
  readonly grid: GridCase;
  readonly islands: Islands;
  readonly role: Uint8Array;
  /** P and Q for each bus in p.u.: generation less load. */
  readonly injection: Float64Array;
  /** The voltage that a PV or reference bus holds. */
  readonly setpoint: Float64Array;
  /** The rows of the running generators, by the row of their bus. */
  readonly generatorsAt = new Map<number, number[]>();
  /** The output of each generator in MW and MVAr. It is as the case has it until a solution is shared out. */
  readonly pg: Float64Array;
  readonly qg: Float64Array;
  /** For each island, its first reference bus, or -1 if it is dead. */
  readonly references: Int32Array;
  readonly warnings: string[] = [];

  constructor({ grid, inService, memory }: Network) {
    const { buses, generators } = grid;
    const size = buses.id.length;
    this.grid = grid;
    this.islands = islandsOf(grid, inService);
    this.role = memory.role.fill(PQ);
    this.injection = memory.injection;
    this.setpoint = new Float64Array(size);
    this.pg = generators.pg.slice();
    this.qg = generators.qg.slice();
    this.references = new Int32Array(this.islands.sizes.length).fill(-1);
    for (const generator of runningGenerators(grid)) {
      const bus = generators.busRow[generator];
      if (!this.generatorsAt.get(bus)?.push(generator)) this.generatorsAt.set(bus, [generator]);
      this.role[bus] = buses.type[bus];
      // Where generators on one bus disagree, the last one counts.
      this.setpoint[bus] = generators.vg[generator];
    }
    if (this.generatorsAt.size === 0) throw new InputError(`${grid.name}: no generator is in service`);
    this.chooseReferences();
    this.dropDeadBuses();
    this.requireSetpoints();
    this.updateInjections();
  }

  updateInjections(): void {
    const { buses, baseMva } = this.grid;
    for (let bus = 0; bus < this.role.length; bus++) {
      this.injection[2 * bus] = -buses.pd[bus] / baseMva;
      this.injection[2 * bus + 1] = -buses.qd[bus] / baseMva;
    }
    for (const [bus, generators] of this.generatorsAt) {
      for (const generator of generators) {
        this.injection[2 * bus] += this.pg[generator] / baseMva;
        this.injection[2 * bus + 1] += this.qg[generator] / baseMva;
      }
    }
  }

  /** Gives each island that has no reference bus its first bus of the given role that has a generator. */
  promote(role: number): number[] {
    const promoted: number[] = [];
    for (let bus = 0; bus < this.role.length; bus++) {
      const island = this.islands.islandOf[bus];
      if (this.role[bus] !== role || !this.generatorsAt.has(bus)) continue;
      if (this.role[this.references[island]] === REFERENCE) continue;
      this.role[bus] = REFERENCE;
      this.references[island] = bus;
      promoted.push(bus);
    }
    return promoted;
  }

  private chooseReferences(): void {
    const { name, buses } = this.grid;
    this.promote(REFERENCE);
    for (const bus of [...this.promote(PV), ...this.promote(PQ)]) {
      this.warnings.push(
        `${name}: bus ${buses.id[bus]} is the reference, since its island has none with a running generator`,
      );
    }
  }

  private dropDeadBuses(): void {
    const { name, buses } = this.grid;
    const unreached: number[] = [];
    this.islands.islandOf.forEach((island, bus) => {
      if (island !== NO_ISLAND && this.references[island] >= 0) return;
      this.role[bus] = DEAD;
      if (island !== NO_ISLAND) unreached.push(bus);
    });
    if (unreached.length === 0) return;
    const load = unreached.reduce((sum, bus) => sum + Math.max(0, buses.pd[bus]), 0);
    const listed = unreached
      .slice(0, 10)
      .map(bus => buses.id[bus])
      .join(', ');
    const more = unreached.length > 10 ? ` and ${unreached.length - 10} more` : '';
    this.warnings.push(
      `${name}: no generator reaches bus ${listed}${more}, so ${Number(load.toFixed(3))} MW of load is not served`,
    );
  }

  private requireSetpoints(): void {
    for (const [bus, generators] of this.generatorsAt) {
      if (this.role[bus] === PQ || this.setpoint[bus] > 0) continue;
      const place = placeInCase(this.grid.generators, generators.at(-1)!);
      throw new InputError(`${place}: the generator's voltage setpoint must be above 0, not ${this.setpoint[bus]}`);
    }
  }
}
