import type { Superstep } from '../../program/program.js';
import { mix } from '../../random.js';
import type { Exchange } from '../exchange/exchange.js';
import type { Adjacency, Layout } from '../storage/fragment.js';

/** A vertex moves only if it has at most this many edges out, so no hub does. */
const MOST_EDGES = 32;

/**
 * Borders that follow cells are ragged, and an algorithm pays a superstep each time that a path crosses one. Here each
 * vertex on a border moves to the region that most of its edges lead to, round after round.
 */
export class Smoothing {
  /** The owned vertices that may have to move. */
  private queue: number[] = [];
  private readonly isQueued: Uint8Array;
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
    private readonly exchange: Exchange,
    readonly region: Int32Array,
  ) {
    const { offsets, targets } = adjacency;
    this.isQueued = new Uint8Array(layout.owned);
    for (let vertex = 0; vertex < layout.owned; vertex++) {
      for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
        if (region[targets[edge]] === region[vertex]) continue;
        this.cutEdges++;
        this.enqueue(vertex);
      }
    }
  }

  /** Applies the moves that the owners of mirrors have made. */
  receiveMoves(step: Superstep): void {
    this.exchange.receive(step, this.region, (_, region, mirror) => this.move(mirror, region));
  }

  /** One round. Returns how many of this partition's edges were cut before it. */
  smooth(step: Superstep): number {
    this.receiveMoves(step);
    const moved: number[] = [];
    const salt = mix(++this.round * step.partitions + step.partition);
    const { cutEdges } = this;
    for (const vertex of this.queue.splice(0)) {
      this.isQueued[vertex] = 0;
      const wanted = this.majorityRegion(vertex);
      if (wanted === this.region[vertex]) continue;
      // Neighbours in two partitions that always moved at once could swap regions for ever.
      if ((mix(vertex ^ salt) & 3) === 0) {
        this.enqueue(vertex);
        continue;
      }
      this.move(vertex, wanted);
      moved.push(vertex);
    }
    this.exchange.toMirrors(step, this.region, { only: moved });
    return cutEdges;
  }

  /** The region that more than half of a vertex's edges lead to, or its own. With fewer than three, it would only be dragged along. */
  private majorityRegion(vertex: number): number {
    const { region } = this;
    const { offsets, targets } = this.adjacency;
    const ends = targets.subarray(offsets[vertex], offsets[vertex + 1]);
    if (ends.length < 3 || ends.length > MOST_EDGES) return region[vertex];
    const isMajority = (one: number): boolean =>
      2 * ends.reduce((count, other) => count + Number(region[other] === region[one]), 0) > ends.length;
    return region[ends.find(isMajority) ?? vertex];
  }

  private move(vertex: number, to: number): number {
    const { offsets, targets } = this.neighbours;
    const { region } = this;
    for (let edge = offsets[vertex]; edge < offsets[vertex + 1]; edge++) {
      const other = targets[edge];
      if (other === vertex) continue;
      this.cutEdges += Number(region[other] !== to) - Number(region[other] !== region[vertex]);
      this.enqueue(other);
    }
    return (region[vertex] = to);
  }

  private enqueue(vertex: number): void {
    if (vertex >= this.layout.owned || this.isQueued[vertex]) return;
    this.isQueued[vertex] = 1;
    this.queue.push(vertex);
  }
}
