// Core numbers by local updates, after Montresor, De Pellegrini and Miorandi, "Distributed k-core decomposition" (2013).
//
//   core(v) = the greatest k such that at least k neighbours u of v have core(u) >= k
//
// Estimates start at the degrees and only fall. Each partition applies the formula until nothing changes, and then
// sends the estimates that fell to their mirrors.
import { requireInteger } from '../../../errors.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import { Exchange } from '../../exchange/exchange.js';
import type { Graph } from '../../graph.js';
import { numberColumn } from '../../storage/column.js';
import { incomingOf, type Adjacency, type Fragment, type VertexColumn } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { undirected } from '../undirected.js';

/**
 * For each vertex, the greatest k whose k-core it is in. Direction, loops and parallel edges are ignored.
 * @example await coreNumbers(graph).vertices.collect()
 */
export function coreNumbers<V, E, Id extends VertexId = VertexId>(graph: Graph<V, E, Id>): Graph<number, E, Id> {
  return graph.withVertices(undirected(graph).groupEdges().program('coreNumbers', program, undefined));
}

/**
 * The largest subgraph in which every vertex has at least `k` neighbours, with its attributes.
 * @example await kCore(graph, 3).size()
 */
export function kCore<V, E, Id extends VertexId = VertexId>(graph: Graph<V, E, Id>, k: number): Graph<V, E, Id> {
  requireInteger('kCore(): k', k, 0);
  return graph.mask(coreNumbers(graph).subgraph({ vertex: (_, core) => core >= k }));
}

const program = {
  start: (fragment: Fragment<unknown, unknown>): Cores => new Cores(fragment),

  async drive(cores: Coordinator<Cores>): Promise<void> {
    await cores.step('begin');
    while ((await cores.step('settle')).includes(true));
  },

  finish: ({ estimate, fragment: { layout, vertices } }: Cores): VertexColumn<number>[] => [
    { values: numberColumn(new Float64Array(estimate.subarray(0, layout.owned))), present: vertices.present },
  ],
};

const UNKNOWN = 2 ** 31 - 1;

class Cores {
  readonly estimate: Int32Array;
  /** How many neighbours of an owned vertex have at least its estimate. */
  private readonly support: Int32Array;
  /** The owned neighbours of each local vertex. */
  private readonly dependants: Adjacency;
  private readonly exchange: Exchange;
  /** The vertices with less support than their estimate needs. */
  private readonly weak: number[] = [];
  private readonly hasFallen: Uint8Array;

  constructor(readonly fragment: Fragment<unknown, unknown>) {
    const { layout, adjacency } = fragment;
    const { offsets, targets } = incomingOf(adjacency);
    this.dependants = { offsets, targets };
    this.exchange = new Exchange(layout);
    this.hasFallen = new Uint8Array(layout.owned);
    this.estimate = new Int32Array(layout.ids.length).fill(UNKNOWN);
    this.support = new Int32Array(layout.owned).map(
      (_, vertex) => adjacency.offsets[vertex + 1] - adjacency.offsets[vertex],
    );
  }

  begin(step: Superstep): void {
    const degrees = this.support.slice();
    this.estimate.set(degrees);
    degrees.forEach((degree, vertex) => this.withdraw(vertex, UNKNOWN, degree));
    this.exchange.toMirrors(step, degrees);
  }

  /** Says whether it sent any estimates. */
  settle(step: Superstep): boolean {
    const { adjacency } = this.fragment;
    this.exchange.receive(step, this.estimate, (_, estimate, mirror) => this.lower(mirror, estimate));
    const fallen: number[] = [];
    let histogram = new Int32Array(0);
    while (this.weak.length > 0) {
      for (const vertex of this.weak.splice(0)) {
        let core = this.estimate[vertex];
        histogram = histogram.length > core ? histogram.fill(0, 0, core + 1) : new Int32Array(2 * core + 1);
        for (let edge = adjacency.offsets[vertex]; edge < adjacency.offsets[vertex + 1]; edge++) {
          histogram[Math.min(core, this.estimate[adjacency.targets[edge]])]++;
        }
        let support = histogram[core];
        while (support < core) support += histogram[--core];
        this.support[vertex] = support;
        this.lower(vertex, core);
        if (!this.hasFallen[vertex]) fallen.push(vertex);
        this.hasFallen[vertex] = 1;
      }
    }
    for (const vertex of fallen) this.hasFallen[vertex] = 0;
    return this.exchange.toMirrors(step, this.estimate, { only: fallen });
  }

  private lower(vertex: number, estimate: number): number {
    this.withdraw(vertex, this.estimate[vertex], estimate);
    return (this.estimate[vertex] = estimate);
  }

  /** Takes a vertex's support from the neighbours whose estimates it has fallen below. */
  private withdraw(vertex: number, before: number, after: number): void {
    const { estimate, support } = this;
    const { offsets, targets } = this.dependants;
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
      const neighbour = targets[edge];
      const needed = estimate[neighbour];
      if (after < needed && needed <= before && support[neighbour]-- === needed) this.weak.push(neighbour);
    }
  }
}
