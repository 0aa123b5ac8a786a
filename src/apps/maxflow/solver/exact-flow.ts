import { sharedArray } from '../../../advanced.js';
import { INNER, SINK, SOURCE, type Amounts, type NetworkPart } from '../network.js';
import type { Capacities } from './residual-network.js';

/** One pass of the solver counts in multiples of `unit`, and lets no edge carry more than `limit` of them. */
export interface Pass {
  unit: bigint;
  limit: number;
}

/**
 * The exact flow on a partition's edges. The solver works in doubles, so when capacities are too wide for that,
 * it runs in passes of ever finer units, which are added up here in bigints.
 */
export class ExactFlow {
  flow: Amounts | undefined;

  constructor(
    private readonly network: NetworkPart,
    private readonly undirected: boolean,
  ) {}

  /** Flow into a source or out of a sink is never needed, so those arcs get no capacity. */
  capacities(role: Uint8Array, pass: Pass): Capacities & { atTerminals: [atSources: number, atSinks: number] } {
    const { offsets, targets } = this.network.adjacency;
    const { forward, backward } = this.unusedCapacities(pass);
    let atSources = 0;
    let atSinks = 0;
    for (let source = 0; source + 1 < offsets.length; source++) {
      const sourceRole = role[source];
      for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
        const targetRole = role[targets[edge]];
        if (sourceRole === INNER && targetRole === INNER) continue;
        if (targetRole === SOURCE || sourceRole === SINK) forward[edge] = 0;
        if (targetRole === SINK || sourceRole === SOURCE) backward[edge] = 0;
        if (sourceRole === SOURCE || targetRole === SOURCE) atSources += forward[edge] + backward[edge];
        if (sourceRole === SINK || targetRole === SINK) atSinks += forward[edge] + backward[edge];
      }
    }
    return { forward, backward, atTerminals: [atSources, atSinks] };
  }

  /** `fill` writes a pass's flow into the column that it is given. */
  record({ unit }: Pass, fill: (flow: Float64Array) => void): void {
    const { capacity } = this.network;
    const found = sharedArray(Float64Array, capacity.length);
    fill(found);
    const before = this.flow as bigint[] | undefined;
    this.flow = Array.isArray(capacity)
      ? Array.from(found, (amount, edge) => (before?.[edge] ?? 0n) + BigInt(amount) * unit)
      : found;
  }

  private unusedCapacities({ unit, limit }: Pass): Capacities {
    const { capacity } = this.network;
    if (!Array.isArray(capacity)) {
      const forward = new Float64Array(capacity);
      return { forward, backward: this.undirected ? forward.slice() : new Float64Array(capacity.length) };
    }
    const flow = this.flow as bigint[] | undefined;
    const inPassUnits = (amount: bigint): number => Math.min(Number(amount / unit), limit);
    return {
      forward: Float64Array.from(capacity, (full, edge) => inPassUnits(full - (flow?.[edge] ?? 0n))),
      backward: Float64Array.from(capacity, (full, edge) =>
        inPassUnits((this.undirected ? full : 0n) + (flow?.[edge] ?? 0n)),
      ),
    };
  }
}
