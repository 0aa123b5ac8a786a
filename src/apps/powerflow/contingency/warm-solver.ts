// Solves outage after outage, each from the base case's voltages and factors.
//
// An outage changes the Jacobian only in the rows of its ends, so the first Newton step needs only a few rows factored
// anew. Later steps keep those factors for as long as they shrink the mismatch fast. The mismatch is always exact.
import { SingularMatrixError, BlockSparseLU } from '../../../core.js';
import type { PowerEquations } from '../model/equations.js';
import { DEAD } from '../model/schedule.js';
import { signOfCollapse } from '../newton/collapse.js';
import type { NewtonSettings } from '../newton/newton.js';

/** A step that leaves more than this share of the mismatch calls for new factors. */
const SLOW_STEP = 0.25;
/** An outage that needs more new factors than this is left to Newton's method proper. */
const MOST_FACTORINGS = 6;

const STATE = ['vm', 'va', 'phasor', 'power', 'mismatch'] as const;

export class WarmSolver {
  private readonly lu: BlockSparseLU;
  private readonly step: Float64Array;
  private readonly baseState: Float64Array[];
  private readonly baseRoles: Uint8Array;
  /** The rows in which the factored matrix is not the base case's Jacobian. Undefined stands for all. */
  private strayRows: number[] | undefined;

  /** `equations` must hold the base case's solution. */
  constructor(
    private readonly equations: PowerEquations,
    private readonly settings: NewtonSettings,
  ) {
    equations.evaluate();
    this.lu = new BlockSparseLU(equations.network.pattern);
    this.step = new Float64Array(equations.mismatch.length);
    this.baseState = STATE.map(name => equations[name].slice());
    this.baseRoles = equations.schedule.role.slice();
  }

  /**
   * Solves the network as it is now, which differs from the base case at the buses `ends` and lacks those `dropped`.
   * The result does not depend on what was solved before. False means that this quick way has not worked.
   */
  solve(ends: number[], dropped: number[]): boolean {
    const { equations } = this;
    STATE.forEach((name, index) => equations[name].set(this.baseState[index]));
    equations.schedule.role.set(this.baseRoles);
    for (const bus of dropped) equations.schedule.role[bus] = DEAD;
    const changed = [...ends, ...dropped];
    const mismatch = changed.reduce((largest, bus) => Math.max(largest, equations.evaluate(bus, bus + 1)), 0);
    try {
      this.factor(this.strayRows && [...this.strayRows, ...changed]);
      this.strayRows = changed;
      return this.iterate(mismatch);
    } catch (error) {
      if (error instanceof SingularMatrixError) return false;
      throw error;
    }
  }

  dispose(): void {
    this.lu.dispose();
  }

  private iterate(start: number): boolean {
    const { equations, lu, step, settings } = this;
    let factorings = 0;
    let before = Infinity;
    for (let steps = 0, mismatch = start; steps < settings.maxIterations && mismatch < Infinity; steps++) {
      if (mismatch > SLOW_STEP * before) {
        if (settings.toleratesRounding && equations.isBalancedButForRounding(settings.tolerance)) return true;
        if (++factorings > MOST_FACTORINGS) break;
        this.factor();
      }
      equations.advance(lu.solve(equations.mismatch, step));
      before = mismatch;
      mismatch = equations.evaluate();
      if (mismatch <= settings.tolerance) return factorings === 0 || !signOfCollapse(equations);
    }
    return false;
  }

  private factor(rows?: number[]): void {
    const { equations, lu } = this;
    this.strayRows = undefined;
    if (rows) for (const bus of rows) equations.writeJacobian(lu.blocks, bus, bus + 1);
    else equations.writeJacobian(lu.blocks);
    lu.factor(rows);
  }
}
