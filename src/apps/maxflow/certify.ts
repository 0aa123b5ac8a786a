import { Exchange, onlyRecord, type Batches, type Coordinator, type Superstep } from '../../advanced.js';
import type { VertexId } from '../../core.js';
import { nearestDouble } from '../decimals.js';
import { INNER, SINK, SOURCE, type NetworkPart, type Problem, type SolutionPart } from './network.js';

export interface CutEdge {
  src: VertexId;
  dst: VertexId;
  capacity: number;
}

export interface Certificate {
  /** The net flow out of the sources, in units. */
  value: bigint;
  cut: CutEdge[];
  /** The first thing that is wrong with the solution, if anything is. */
  fault?: string;
}

interface Findings extends Certificate {
  cutCapacity: bigint;
}

/**
 * Checks one partition of a solution against the input alone, knowing nothing of the algorithm that made it.
 * Amounts are typed as numbers, but may all be bigints: the same additions and comparisons are exact for both.
 */
class Verifier {
  private readonly findings: Findings = { value: 0n, cutCapacity: 0n, cut: [] };
  /** Inflow less outflow of each local vertex. */
  private readonly balance: Float64Array | number[];
  private readonly exchange: Exchange;

  constructor(
    private readonly network: NetworkPart,
    private readonly solution: SolutionPart,
    private readonly problem: Problem,
  ) {
    const { length } = network.layout.ids;
    this.exchange = new Exchange(network.layout);
    this.balance = problem.scale.wide ? new Array(length).fill(0n) : new Float64Array(length);
  }

  shareSides(step: Superstep): void {
    this.exchange.toMirrors(step, this.solution.sourceSide);
  }

  /** Every flow is within its capacity. The edges that leave the source side are the cut. */
  checkEdges(step: Superstep): void {
    const { layout, adjacency } = this.network;
    const { ids, owned } = layout;
    const { offsets, targets } = adjacency;
    const { balance, findings } = this;
    const { undirected, scale } = this.problem;
    const capacity = this.network.capacity as Float64Array;
    const flow = this.solution.flow as Float64Array;
    const sourceSide = new Uint8Array(ids.length);
    sourceSide.set(this.solution.sourceSide);
    this.exchange.receive(step, sourceSide);

    for (let source = 0; source < owned; source++) {
      for (let edge = offsets[source]; edge < offsets[source + 1]; edge++) {
        const target = targets[edge];
        const amount = flow[edge];
        if (amount !== 0) {
          const fits = amount <= capacity[edge] && amount >= (undirected ? -capacity[edge] : 0);
          if (!fits) findings.fault ??= `the flow from ${ids[source]} to ${ids[target]} does not fit its edge`;
          balance[source] -= amount;
          balance[target] += amount;
        }
        if (sourceSide[source] === sourceSide[target] || !(undirected || sourceSide[source])) continue;
        findings.cutCapacity += BigInt(capacity[edge]);
        findings.cut.push({
          src: ids[source],
          dst: ids[target],
          capacity: nearestDouble(capacity[edge], scale.decimals),
        });
      }
    }
    this.exchange.toOwners(step, balance, { copy: false });
  }

  /** Flow is conserved, and the cut has the sources on one side and the sinks on the other. */
  checkVertices(step: Superstep): Findings {
    const { layout, role } = this.network;
    const { balance, findings } = this;
    const { sourceSide } = this.solution;
    this.exchange.receive(step, balance, 'sum');
    for (let vertex = 0; vertex < layout.owned; vertex++) {
      if (role[vertex] === INNER && balance[vertex])
        findings.fault ??= `flow is not conserved at ${layout.ids[vertex]}`;
      if (role[vertex] === SOURCE && balance[vertex]) findings.value -= BigInt(balance[vertex]);
      if (role[vertex] === (sourceSide[vertex] ? SINK : SOURCE)) {
        findings.fault ??= `the terminal ${layout.ids[vertex]} is on the wrong side of the cut`;
      }
    }
    return findings;
  }
}

/** No flow exceeds any cut, so a valid flow and a cut of equal size prove each other optimal. */
export const certification = {
  start([networks, solutions]: [Batches<NetworkPart>, Batches<SolutionPart>], problem: Problem): Verifier {
    return new Verifier(onlyRecord(networks), onlyRecord(solutions), problem);
  },

  async drive(verifiers: Coordinator<Verifier>, { scale }: Problem): Promise<Certificate> {
    if (verifiers.partitions > 1) await verifiers.step('shareSides');
    await verifiers.step('checkEdges');
    const findings = await verifiers.step('checkVertices');
    const value = findings.reduce((sum, part) => sum + part.value, 0n);
    const cutCapacity = findings.reduce((sum, part) => sum + part.cutCapacity, 0n);
    const fault = findings.find(part => part.fault)?.fault;
    // A valid flow beyond all finite capacities together is its own proof that no finite cut exists.
    if (value >= scale.ceiling) return { value, cut: [], fault };
    const gap = value === cutCapacity ? undefined : `the flow is ${value} units, and the cut ${cutCapacity}`;
    return { value, cut: findings.flatMap(part => part.cut), fault: fault ?? gap };
  },

  finish: (): never[] => [],
};
