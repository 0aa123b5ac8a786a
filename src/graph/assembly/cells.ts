import { gather } from '../../arrays/gather.js';
import type { Superstep } from '../../program/program.js';
import { mix } from '../../random.js';
import { hashKey } from '../../rdd/keys/equality.js';
import { Exchange } from '../exchange/exchange.js';
import { bothWays, type Adjacency, type Layout } from '../storage/fragment.js';
import { hubsOf } from './cut-statistics.js';
import { Smoothing } from './smoothing.js';

/** One partition's share of the graph of cells. */
export interface CellSummary {
  /** Cell and weight in turn. */
  weights: number[];
  /** Cell, cell and number of edges in turn. */
  links: number[];
}

/** A graph in which cells have more neighbours than this on average has no regions to find. */
const LINKS_PER_CELL = 48;

/**
 * Grows cells around random seeds, all at once. Every cell is small, so this takes few supersteps even when the
 * vertices are scattered over the partitions at random.
 */
export class Cells {
  /** The cell of each local vertex, or -1. A mirror may disagree with its owner until `settle`. */
  readonly cell: Int32Array;
  private readonly neighbours: Adjacency;
  private readonly exchange: Exchange;
  /** A hub is near everything, so no cell grows through one, and its edges count for nothing. */
  private readonly isHub: Uint8Array;
  private frontier: number[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly adjacency: Adjacency,
    private readonly cellCount: number,
  ) {
    this.cell = new Int32Array(layout.ids.length).fill(-1);
    this.neighbours = bothWays(adjacency);
    this.exchange = new Exchange(layout);
    this.isHub = hubsOf(adjacency);
  }

  /** Seeds the cells from `first` to `end` on vertices picked by their ids alone. */
  seed(first: number, end: number): void {
    const { ids, owned } = this.layout;
    for (let cell = first; cell < end && owned > 0; cell++) {
      const vertex = mix(hashKey(ids[0]) + cell) % owned;
      if (this.cell[vertex] >= 0) continue;
      this.cell[vertex] = cell;
      this.frontier.push(vertex);
    }
  }

  /** Extends every cell by one edge, and returns how many vertices were on the frontier. */
  grow(step: Superstep): number {
    const { cell, exchange, frontier } = this;
    const { offsets, targets } = this.neighbours;
    exchange.receive(step, cell, (current, arrived, vertex) => {
      if (current < 0) frontier.push(vertex);
      return current < 0 ? arrived : current;
    });

    const growing = frontier.filter(vertex => !this.isHub[vertex]);
    this.frontier = [];
    for (const vertex of growing) {
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
        if (cell[targets[edge]] >= 0) continue;
        cell[targets[edge]] = cell[vertex];
        this.frontier.push(targets[edge]);
      }
    }
    exchange.toOwners(step, cell, { only: growing });
    exchange.toMirrors(step, cell, { only: growing });
    return frontier.length;
  }

  /** Puts what no cell has reached into this partition's spare cell. The owner's choice overrides its mirrors'. */
  settle(step: Superstep): void {
    const { cell, layout } = this;
    const spare = this.cellCount + layout.partition;
    for (let vertex = 0; vertex < layout.owned; vertex++) if (cell[vertex] < 0) cell[vertex] = spare;
    this.exchange.toMirrors(step, cell);
  }

  /** Undefined if the cells have too many neighbours to be worth sending. */
  summarise(step: Superstep): CellSummary | undefined {
    const { cell, layout, isHub } = this;
    const { offsets, targets } = this.adjacency;
    this.exchange.receive(step, cell);
    const cells = this.cellCount + layout.partitions;
    const weights = new Float64Array(cells);
    const links = new Map<number, number>();
    for (let vertex = 0; vertex < layout.owned; vertex++) {
      weights[cell[vertex]]++;
      if (isHub[vertex]) continue;
      weights[cell[vertex]] += offsets[vertex + 1] - offsets[vertex];
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
        if (cell[targets[edge]] === cell[vertex] || isHub[targets[edge]]) continue;
        const pair = cell[vertex] * cells + cell[targets[edge]];
        links.set(pair, (links.get(pair) ?? 0) + 1);
      }
      if (links.size > LINKS_PER_CELL * cells) return undefined;
    }
    return {
      weights: Array.from(weights).flatMap((weight, index) => (weight > 0 ? [index, weight] : [])),
      links: [...links].flatMap(([pair, edges]) => [Math.floor(pair / cells), pair % cells, edges]),
    };
  }

  /** Gives every vertex the region of its cell, to begin with. */
  toRegions(regionOfCell: Int32Array): Smoothing {
    return new Smoothing(this.layout, this.adjacency, this.neighbours, this.exchange, gather(regionOfCell, this.cell));
  }
}
