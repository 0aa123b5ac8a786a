import { requireInteger } from '../../../errors.js';
import type { Coordinator, Superstep } from '../../../program/program.js';
import type { Graph } from '../../graph.js';
import { numberColumn } from '../../storage/column.js';
import {
  copiesOf,
  incomingOf,
  type Adjacency,
  type Copies,
  type Fragment,
  type VertexColumn,
} from '../../storage/fragment.js';
import { undirected } from '../undirected.js';

/**
 * For each vertex, the greatest k whose k-core it is in. Direction, loops and parallel edges are ignored.
 * Each partition lowers its estimates to a fixed point before it tells the others.
 * @example await coreNumbers(graph).vertices.collect()
 */
export function coreNumbers<V, E>(graph: Graph<V, E>): Graph<number, E> {
  return graph.withVertices(undirected(graph).groupEdges().program('coreNumbers', program, undefined));
}

/**
 * The largest subgraph in which every vertex has at least `k` neighbours, with its attributes.
 * @example await kCore(graph, 3).size()
 */
export function kCore<V, E>(graph: Graph<V, E>, k: number): Graph<V, E> {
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

/** An estimate starts at the degree and falls until the vertex has that many neighbours with as high an estimate. */
class Cores {
  readonly estimate: Int32Array;
  /** How many neighbours of an owned vertex have at least its estimate. */
  private readonly support: Int32Array;
  /** The owned neighbours of each local vertex. */
  private readonly dependants: Adjacency;
  private readonly copies: Copies;
  /** The vertices with less support than their estimate needs. */
  private readonly weak: number[] = [];
  private readonly isUntold: Uint8Array;

  constructor(readonly fragment: Fragment<unknown, unknown>) {
    const { layout, adjacency } = fragment;
    const { offsets, targets } = incomingOf(adjacency);
    this.dependants = { offsets, targets };
    this.copies = copiesOf(layout);
    this.isUntold = new Uint8Array(layout.owned);
    this.estimate = new Int32Array(layout.ids.length).fill(UNKNOWN);
    this.support = new Int32Array(layout.owned).map(
      (_, vertex) => adjacency.offsets[vertex + 1] - adjacency.offsets[vertex],
    );
  }

  begin(step: Superstep<number[]>): void {
    const degrees = this.support.slice();
    this.estimate.set(degrees);
    degrees.forEach((degree, vertex) => this.withdraw(vertex, UNKNOWN, degree));
    this.tellMirrors(step, degrees.keys());
  }

  /** Takes slots and estimates in turn. Says whether it sent any. */
  settle(step: Superstep<number[]>): boolean {
    const { layout, adjacency } = this.fragment;
    for (const { from, message } of step.inbox) {
      for (let at = 0; at < message.length; at += 2)
        this.lower(layout.mirrorStart[from] + message[at], message[at + 1]);
    }
    const fallen: number[] = [];
    let tally = new Int32Array(0);
    while (this.weak.length > 0) {
      for (const vertex of this.weak.splice(0)) {
        let core = this.estimate[vertex];
        tally = tally.length > core ? tally.fill(0, 0, core + 1) : new Int32Array(2 * core + 1);
        for (let edge = adjacency.offsets[vertex]; edge < adjacency.offsets[vertex + 1]; edge++) {
          tally[Math.min(core, this.estimate[adjacency.targets[edge]])]++;
        }
        let support = tally[core];
        while (support < core) support += tally[--core];
        this.support[vertex] = support;
        this.lower(vertex, core);
        if (!this.isUntold[vertex]) fallen.push(vertex);
        this.isUntold[vertex] = 1;
      }
    }
    return this.tellMirrors(step, fallen);
  }

  private lower(vertex: number, estimate: number): void {
    this.withdraw(vertex, this.estimate[vertex], estimate);
    this.estimate[vertex] = estimate;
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

  private tellMirrors(step: Superstep<number[]>, vertices: Iterable<number>): boolean {
    const { start, partition, slot } = this.copies;
    const news = Array.from({ length: step.partitions }, (): number[] => []);
    for (const vertex of vertices) {
      this.isUntold[vertex] = 0;
      for (let copy = start[vertex]; copy < start[vertex + 1]; copy++)
        news[partition[copy]].push(slot[copy], this.estimate[vertex]);
    }
    news.forEach((items, to) => items.length > 0 && step.send(to, items));
    return news.some(items => items.length > 0);
  }
}
