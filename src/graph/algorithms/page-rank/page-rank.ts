// PageRank by power iteration, after Page, Brin, Motwani and Winograd, "The PageRank citation ranking" (1999).
//
//   rank'(v) = d * sum(rank(u) / outDegree(u) for each edge u -> v) + (1 - d + d * dangling) * teleport(v)
//
// `d` is the damping, `dangling` the rank of the vertices without edges out, and `teleport` is uniform over the sources,
// or over all vertices. A round is one superstep: each partition pushes along its edges, and owners add up the sums.
import { InputError, requireInteger } from '../../../errors.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import { WasmKernel } from '../../../program/wasm-kernel.js';
import type { ProgramRDD } from '../../../rdd/program-rdd.js';
import { sharedArray } from '../../../wire/shared-memory.js';
import { Exchange } from '../../exchange/exchange.js';
import type { ProgrammableGraph } from '../../graph-program.js';
import { numberColumn } from '../../storage/column.js';
import { countPresent, type Fragment, type VertexColumn } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { keepMemory, takeMemory } from '../kept-memory.js';
import { locateSources, requireSources, sourceList } from '../sources.js';
import { RankMemory } from './rank-memory.js';

export interface PageRankOptions {
  /** The chance of following an edge instead of jumping. The default is 0.85. */
  damping?: number;
  /** The most rounds to run. Without a `tolerance`, exactly so many are run. By default it is 1,000. */
  iterations?: number;
  /** Stops when a round changes the ranks by less than this in sum. Without `iterations`, the default is 1e-10. */
  tolerance?: number;
  /** Personalizes the ranks: all jumps go to these vertices. */
  sources?: VertexId | readonly VertexId[];
}

export interface PageRankOutcome {
  iterations: number;
  /** The sum of the changes of all ranks in the last round. */
  change: number;
  /** Whether that is below the tolerance. */
  converged: boolean;
}

interface Settings extends Required<Omit<PageRankOptions, 'sources'>> {
  sources?: VertexId[];
}

interface Round {
  damping: number;
  /** The rank that each teleport target gets by jumps. */
  jump: number;
  isLast: boolean;
}

export function pageRanks<V, E>(
  graph: ProgrammableGraph<V, E>,
  options: PageRankOptions = {},
): ProgramRDD<VertexColumn<number>, PageRankOutcome> {
  const { damping = 0.85, iterations = 1000, tolerance = options.iterations === undefined ? 1e-10 : 0 } = options;
  if (!(damping >= 0 && damping <= 1)) throw new InputError(`pageRank(): damping must be from 0 to 1, not ${damping}`);
  if (!(tolerance >= 0)) throw new InputError(`pageRank(): tolerance must be at least 0, not ${tolerance}`);
  requireInteger('pageRank(): iterations', iterations, 0);
  const sources = options.sources === undefined ? undefined : sourceList('pageRank', options.sources);
  const settings: Settings = { damping, iterations, tolerance, sources };
  return graph.partitionBy('locality').program('pageRank', program, settings);
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

const program = {
  start: (fragment: Fragment<unknown, unknown>, { sources }: Settings): Ranks => new Ranks(fragment, sources),

  async drive(
    ranks: Coordinator<Ranks>,
    { damping, iterations, tolerance, sources }: Settings,
  ): Promise<PageRankOutcome> {
    const counts = await ranks.step('countVertices');
    const located = counts.map(count => count.located);
    if (sources) requireSources('pageRank', sources, located);
    const teleportTargets = sources?.length ?? Math.max(1, sum(counts.map(count => count.vertices)));

    let reports = await ranks.step('round', { damping, jump: 1 / teleportTargets, isLast: iterations === 0 });
    const outcome = { iterations: 0, change: Infinity, converged: false };
    while (outcome.iterations < iterations && !outcome.converged) {
      const dangling = sum(reports.map(report => report.dangling));
      const jump = (1 - damping + damping * dangling) / teleportTargets;
      reports = await ranks.step('round', { damping, jump, isLast: ++outcome.iterations === iterations });
      outcome.change = sum(reports.map(report => report.change));
      outcome.converged = outcome.change < tolerance;
    }
    return outcome;
  },

  finish: (ranks: Ranks): VertexColumn<number>[] => [
    { values: numberColumn(ranks.finish()), present: ranks.fragment.vertices.present },
  ],
};

class Ranks {
  /** Views of the memory, so that a snapshot has their contents. */
  private rank: Float64Array = new Float64Array(0);
  private inflow: Float64Array = new Float64Array(0);
  private readonly located: number[];
  private readonly exchange: Exchange;

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    sources: VertexId[] | undefined,
  ) {
    this.located = sources ? locateSources(fragment, sources) : [];
    this.exchange = new Exchange(fragment.layout);
  }

  countVertices(): { vertices: number; located: number[] } {
    return { vertices: countPresent(this.fragment.vertices), located: this.located };
  }

  /** Turns what the last round sent into ranks, and sends those along the edges. */
  round(step: Superstep, { damping, jump, isLast }: Round): { change: number; dangling: number } {
    const memory = this.memory();
    this.exchange.receive(step, memory.inflow, 'sum');
    const report = memory.settle(damping, jump);
    if (isLast) return report;

    memory.spread();
    this.exchange.toOwners(step, memory.inflow, { copy: false });
    return report;
  }

  /** The ranks of the owned vertices. It ends the run. */
  finish(): Float64Array {
    const memory = this.memory();
    const ranks = sharedArray(Float64Array, memory.rank.length);
    ranks.set(memory.rank);
    keepMemory([this.fragment.adjacency, RankMemory], memory);
    return ranks;
  }

  private memory(): RankMemory {
    return WasmKernel.resident(this, () => {
      const { fragment, located } = this;
      const memory = takeMemory<RankMemory>([fragment.adjacency, RankMemory]) ?? new RankMemory(fragment);
      const { isTeleportTarget } = memory;
      if (located.length === 0) isTeleportTarget.fill(1).set(fragment.vertices.present ?? []);
      else isTeleportTarget.fill(0);
      for (const vertex of located) if (vertex >= 0) isTeleportTarget[vertex] = 1;
      memory.rank.fill(0).set(this.rank);
      memory.inflow.fill(0).set(this.inflow);
      ({ rank: this.rank, inflow: this.inflow } = memory);
      return memory;
    });
  }
}
