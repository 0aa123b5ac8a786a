import { INNER, type Terminal } from '../network.js';
import type { DischargeSet } from './discharge-set.js';
import type { ResidualNetwork } from './residual-network.js';

const UNREACHED = -1;

/**
 * Global relabelling across regions. A vertex's tier is the least number of borders on a residual path between it
 * and a terminal. One superstep finds one whole tier, however many edges deep it is.
 */
export class Tiers {
  readonly tier: Int32Array;
  /** The vertices found so far, tier by tier, each tier starting with its seeds. */
  private readonly order: Int32Array;
  private found = 0;
  private spans: { start: number; seeds: number; end: number }[] = [];

  /** @param role the role of each owned vertex. The network's other vertices are ghosts. */
  constructor(
    private readonly network: ResidualNetwork,
    private readonly role: Uint8Array,
  ) {
    this.tier = new Int32Array(network.excess.length);
    this.order = new Int32Array(network.excess.length);
  }

  /** Forgets all tiers, and seeds tier 0 with the terminals of one kind. */
  restart(terminal: Terminal): void {
    const { role } = this;
    this.tier.fill(UNREACHED);
    this.spans = [];
    this.found = 0;
    for (let vertex = 0; vertex < role.length; vertex++) if (role[vertex] === terminal) this.seed(vertex, 0);
  }

  /** Adds a terminal, or a ghost whose vertex is in the tier before, to the seeds of the next tier. */
  seed(vertex: number, itsTier: number): void {
    this.tier[vertex] = itsTier;
    this.order[this.found++] = vertex;
  }

  /** Completes the next tier: all that can reach its seeds, or with `outwards`, all that they can reach. */
  spread(outwards: boolean): void {
    const { tier, order, role } = this;
    const { firstArc, arcHead, mate, residual } = this.network;
    const number = this.spans.length;
    const start = this.spans.at(-1)?.end ?? 0;
    const owned = role.length;
    let end = this.found;
    for (let index = start; index < end; index++) {
      const vertex = order[index];
      const last = firstArc[vertex + 1];
      for (let arc = firstArc[vertex]; arc < last; arc++) {
        const other = arcHead[arc];
        if (tier[other] !== UNREACHED || other >= owned || role[other] !== INNER) continue;
        if (residual[outwards ? arc : mate[arc]] === 0) continue;
        tier[other] = number;
        order[end++] = other;
      }
    }
    this.spans.push({ start, seeds: this.found - start, end });
    this.found = end;
  }

  /** A tier's vertices, with its seeds as sinks. */
  setOf(number: number): DischargeSet {
    const { start, seeds, end } = this.spans[number];
    return { members: this.order.subarray(start, end), sinks: seeds, size: end - start, relabellings: 0 };
  }

  /** Every inner vertex, with the terminals of one kind as sinks. A lone region needs no tiers. */
  wholeSet(terminal: Terminal): DischargeSet {
    const { role, order } = this;
    this.restart(terminal);
    let size = this.found;
    for (let vertex = 0; vertex < role.length; vertex++) if (role[vertex] === INNER) order[size++] = vertex;
    return { members: order, sinks: this.found, size, relabellings: 0 };
  }
}
