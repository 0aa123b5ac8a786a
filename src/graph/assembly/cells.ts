import type { Superstep } from '../../program/program.js';
import { mix } from '../../random.js';
import { hashKey } from '../../rdd/keys/equality.js';
import { bothWays, copiesOf, ownerOf, type Adjacency, type Copies, type Layout } from '../storage/fragment.js';
import { hubsOf } from './census.js';
import { Smoothing } from './smoothing.js';

/** Cells for some of the receiver's vertices, as slot and cell in turn: for vertices it owns, and for its mirrors. */
export interface CellNews {
  forOwned: number[];
  forMirrors: number[];
}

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
  private readonly copies: Copies;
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
    this.copies = copiesOf(layout);
    this.isHub = hubsOf(adjacency);
  }

  /** Plants the cells from `first` to `end` on vertices picked by their ids alone. */
  plant(first: number, end: number): void {
    const { ids, owned } = this.layout;
    for (let cell = first; cell < end && owned > 0; cell++) {
      const vertex = mix(hashKey(ids[0]) + cell) % owned;
      if (this.cell[vertex] >= 0) continue;
      this.cell[vertex] = cell;
      this.frontier.push(vertex);
    }
  }

  /** Extends every cell by one edge, and returns how many vertices were on its rim. */
  grow(step: Superstep<CellNews>): number {
    const { cell, copies, layout } = this;
    const { offsets, targets } = this.neighbours;
    const rim = this.frontier;
    this.hear(step, (vertex, heard) => {
      if (cell[vertex] >= 0) return;
      cell[vertex] = heard;
      rim.push(vertex);
    });

    const news = layout.exports.map((): CellNews => ({ forOwned: [], forMirrors: [] }));
    this.frontier = [];
    for (const vertex of rim) {
      if (this.isHub[vertex]) continue;
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
        if (cell[targets[edge]] >= 0) continue;
        cell[targets[edge]] = cell[vertex];
        this.frontier.push(targets[edge]);
      }
      if (vertex >= layout.owned) {
        const owner = ownerOf(layout, vertex);
        news[owner].forOwned.push(vertex - layout.mirrorStart[owner], cell[vertex]);
        continue;
      }
      for (let copy = copies.start[vertex]; copy < copies.start[vertex + 1]; copy++) {
        news[copies.partition[copy]].forMirrors.push(copies.slot[copy], cell[vertex]);
      }
    }
    news.forEach((items, to) => items.forOwned.length + items.forMirrors.length > 0 && step.send(to, items));
    return rim.length;
  }

  /** Puts what no cell has reached into this partition's spare cell, and tells the mirrors the final word. */
  settle(step: Superstep<Int32Array>): void {
    const { cell, layout } = this;
    const spare = this.cellCount + layout.partition;
    for (let vertex = 0; vertex < layout.owned; vertex++) if (cell[vertex] < 0) cell[vertex] = spare;
    layout.exports.forEach((vertices, to) =>
      step.send(
        to,
        vertices.map(vertex => cell[vertex]),
      ),
    );
  }

  /** Undefined if the cells are too tangled to be worth sending. */
  summarise(step: Superstep<Int32Array>): CellSummary | undefined {
    const { cell, layout, isHub } = this;
    const { offsets, targets } = this.adjacency;
    for (const { from, message } of step.inbox) cell.set(message, layout.mirrorStart[from]);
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
    const region = this.cell.map(cell => regionOfCell[cell]);
    return new Smoothing(this.layout, this.adjacency, this.neighbours, this.copies, region);
  }

  private hear(step: Superstep<CellNews>, adopt: (vertex: number, cell: number) => void): void {
    const { exports, mirrorStart } = this.layout;
    for (const { from, message } of step.inbox) {
      const { forOwned, forMirrors } = message;
      for (let at = 0; at < forOwned.length; at += 2) adopt(exports[from][forOwned[at]], forOwned[at + 1]);
      for (let at = 0; at < forMirrors.length; at += 2) adopt(mirrorStart[from] + forMirrors[at], forMirrors[at + 1]);
    }
  }
}
