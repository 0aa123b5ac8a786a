import { InputError, requireInteger } from '../../errors.js';
import type { Coordinator, Superstep } from '../../fleet/operation.js';
import { shipByReference } from '../../wire/references.js';
import { sharedArray } from '../../wire/shared-memory.js';
import { numberColumn } from '../column.js';
import type { Adjacency, Fragment, VertexColumn } from '../fragment.js';
import type { ComputedGraph, Graph } from '../graph.js';
import type { VertexId } from '../ids.js';
import { locateSources, requireSources, sourceList } from './sources.js';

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

/**
 * Ranks that sum to 1. A dead end's rank goes where jumps go, and parallel edges each carry a share.
 * One pass over the edges and one superstep a round.
 * @example await pageRank(graph, { tolerance: 1e-6 }).vertices.collect()
 */
export function pageRank<V, E>(
  graph: Graph<V, E>,
  options: PageRankOptions = {},
): ComputedGraph<number, E, PageRankOutcome> {
  const { damping = 0.85, iterations = 1000, tolerance = options.iterations === undefined ? 1e-10 : 0 } = options;
  if (!(damping >= 0 && damping <= 1)) throw new InputError(`pageRank(): damping must be from 0 to 1, not ${damping}`);
  if (!(tolerance >= 0)) throw new InputError(`pageRank(): tolerance must be at least 0, not ${tolerance}`);
  requireInteger('pageRank(): iterations', iterations, 0);
  const sources = options.sources === undefined ? undefined : sourceList('pageRank', options.sources);
  const settings: Settings = { damping, iterations, tolerance, sources };
  return graph.withOutcome(graph.partitionBy('locality').program('pageRank', program, settings));
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

const program = {
  start: (fragment: Fragment<unknown, unknown>, { sources }: Settings): Ranks => new Ranks(fragment, sources),

  async drive(
    ranks: Coordinator<Ranks>,
    { damping, iterations, tolerance, sources }: Settings,
  ): Promise<PageRankOutcome> {
    const censuses = await ranks.step('census');
    if (sources)
      requireSources(
        'pageRank',
        sources,
        censuses.map(census => census.located),
      );
    const landings = sum(censuses.map(census => census.landings));

    let reports = await ranks.step('round', { damping, jump: 1 / landings, isLast: iterations === 0 });
    const outcome = { iterations: 0, change: Infinity, converged: false };
    while (outcome.iterations < iterations && !outcome.converged) {
      const stranded = sum(reports.map(report => report.stranded));
      const jump = (1 - damping + damping * stranded) / landings;
      reports = await ranks.step('round', { damping, jump, isLast: ++outcome.iterations === iterations });
      outcome.change = sum(reports.map(report => report.change));
      outcome.converged = outcome.change < tolerance;
    }
    return outcome;
  },

  finish: ({ rank, fragment }: Ranks): VertexColumn<number>[] => [
    { values: numberColumn(rank), present: fragment.vertices.present },
  ],
};

class Ranks {
  readonly rank: Float64Array;
  /** What each local vertex has been sent along its edges. */
  private readonly inflow: Float64Array;
  /** 1 for each vertex that jumps go to. Undefined if they go to all. */
  private readonly isLanding: Uint8Array | undefined;
  private readonly located: number[] = [];

  constructor(
    readonly fragment: Fragment<unknown, unknown>,
    sources: VertexId[] | undefined,
  ) {
    this.rank = sharedArray(Float64Array, fragment.layout.owned);
    this.inflow = new Float64Array(fragment.layout.ids.length);
    this.isLanding = sources ? new Uint8Array(this.rank.length) : fragment.vertices.present;
    if (sources) this.located = locateSources(fragment, sources);
    for (const vertex of this.located) if (vertex >= 0) this.isLanding![vertex] = 1;
  }

  census(): { landings: number; located: number[] } {
    return {
      landings: this.isLanding?.reduce((count, flag) => count + flag, 0) ?? this.rank.length,
      located: this.located,
    };
  }

  /** Turns the inflow into ranks, and sends those along the edges. `stranded` is the rank of the dead ends. */
  round(
    step: Superstep<Float64Array>,
    { damping, jump, isLast }: { damping: number; jump: number; isLast: boolean },
  ): { change: number; stranded: number } {
    const { inflow } = this;
    const { exports, mirrorStart } = this.fragment.layout;
    for (const { from, message } of step.inbox) addAt(inflow, exports[from], message);
    const change = settle(this.rank, inflow, this.isLanding, damping, jump);
    if (isLast) return { change, stranded: 0 };

    const stranded = spread(this.fragment.adjacency, this.rank, inflow.fill(0));
    for (let owner = 0; owner < step.partitions; owner++) {
      const share = inflow.subarray(mirrorStart[owner], mirrorStart[owner + 1]);
      if (share.length > 0) step.send(owner, share);
    }
    return { change, stranded };
  }
}

function addAt(totals: Float64Array, vertices: Int32Array, addends: Float64Array): void {
  for (let slot = 0; slot < vertices.length; slot++) totals[vertices[slot]] += addends[slot];
}

function settle(
  rank: Float64Array,
  inflow: Float64Array,
  isLanding: Uint8Array | undefined,
  damping: number,
  jump: number,
): number {
  let change = 0;
  for (let vertex = 0; vertex < rank.length; vertex++) {
    const next = damping * inflow[vertex] + (isLanding === undefined ? jump : jump * isLanding[vertex]);
    change += Math.abs(next - rank[vertex]);
    rank[vertex] = next;
  }
  return change;
}

function spread({ offsets, targets }: Adjacency, rank: Float64Array, inflow: Float64Array): number {
  let stranded = 0;
  for (let vertex = 0; vertex < rank.length; vertex++) {
    const first = offsets[vertex];
    const end = offsets[vertex + 1];
    if (first === end) stranded += rank[vertex];
    const share = rank[vertex] / (end - first);
    for (let edge = first; edge < end; edge++) inflow[targets[edge]] += share;
  }
  return stranded;
}

shipByReference(import.meta.url, { program, Ranks });
