import type { Superstep } from '../../program/program.js';
import { mix } from '../../random.js';
import type { Adjacency, Copies, Layout } from '../storage/fragment.js';

/** A vertex moves only if it has at most this many edges out, so no hub does. */
const MOST_EDGES = 32;

/**
 * Borders that follow cells are ragged, and an algorithm pays a superstep each time that a path crosses one. Here each
 * vertex on a border moves to the region that most of its edges lead to, round after round.
 */
export class Smoothing {
  /** The owned vertices that may want to move. */
  private restless: number[] = [];
  private readonly isRestless: Uint8Array;
  private round = 0;
  /** How many of this partition's edges join two regions. */
  private cutEdges = 0;

  /**
   * @param region of each local vertex
   * @param neighbours the edges in both directions
   */
  constructor(
    private readonly layout: Layout,
    private readonly adjacency: Adjacency,
    private readonly neighbours: Adjacency,
    private readonly copies: Copies,
    readonly region: Int32Array,
  ) {
    const { offsets, targets } = adjacency;
    this.isRestless = new Uint8Array(layout.owned);
    for (let vertex = 0; vertex < layout.owned; vertex++) {
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
        if (region[targets[edge]] === region[vertex]) continue;
        this.cutEdges++;
        this.stir(vertex);
      }
    }
  }

  /** Hears of the moves of mirrors, as slot and region in turn. */
  hear({ inbox }: Superstep<number[]>): void {
    for (const { from, message } of inbox) {
      for (let at = 0; at < message.length; at += 2)
        this.move(this.layout.mirrorStart[from] + message[at], message[at + 1]);
    }
  }

  /** One round. Returns how many of this partition's edges were cut before it. */
  smooth(step: Superstep<number[]>): number {
    const { copies } = this;
    this.hear(step);
    const news = this.layout.exports.map((): number[] => []);
    const salt = mix(++this.round * step.partitions + step.partition);
    const { cutEdges } = this;
    for (const vertex of this.restless.splice(0)) {
      this.isRestless[vertex] = 0;
      const wanted = this.favouriteOf(vertex);
      if (wanted === this.region[vertex]) continue;
      // Neighbours in two partitions that always moved at once could swap regions for ever.
      if ((mix(vertex ^ salt) & 3) === 0) {
        this.stir(vertex);
        continue;
      }
      this.move(vertex, wanted);
      for (let copy = copies.start[vertex]; copy < copies.start[vertex + 1]; copy++) {
        news[copies.partition[copy]].push(copies.slot[copy], wanted);
      }
    }
    news.forEach((moves, to) => moves.length > 0 && step.send(to, moves));
    return cutEdges;
  }

  /** The region that more than half of a vertex's edges lead to, or its own. With fewer than three, it would only be dragged along. */
  private favouriteOf(vertex: number): number {
    const { region } = this;
    const { offsets, targets } = this.adjacency;
    const ends = targets.subarray(offsets[vertex], offsets[vertex + 1]);
    if (ends.length < 3 || ends.length > MOST_EDGES) return region[vertex];
    const isMajority = (one: number): boolean =>
      2 * ends.reduce((count, other) => count + Number(region[other] === region[one]), 0) > ends.length;
    return region[ends.find(isMajority) ?? vertex];
  }

  private move(vertex: number, to: number): void {
    const { offsets, targets } = this.neighbours;
    const { region } = this;
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
      const other = targets[edge];
      if (other === vertex) continue;
      this.cutEdges += Number(region[other] !== to) - Number(region[other] !== region[vertex]);
      this.stir(other);
    }
    region[vertex] = to;
  }

  private stir(vertex: number): void {
    if (vertex >= this.layout.owned || this.isRestless[vertex]) return;
    this.isRestless[vertex] = 1;
    this.restless.push(vertex);
  }
}
