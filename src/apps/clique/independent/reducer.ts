// Rules that shrink an independent set problem without changing its optimum, and the way back from its solution.
import { rowsWhere } from '../../arrays.js';
import type { Piece } from './piece.js';

/** What is left when no rule applies. */
export interface ReducedGraph {
  /** The weight that the rules have secured. */
  secured: bigint;
  /** The connected components, smallest first. `vertices` are their numbers in the graph that was reduced. */
  pieces: (Piece & { vertices: number[] })[];
  size: number;
  /** Each entry is some neighbours, a vertex, and then the number of those neighbours or `FOLD`. */
  journal: Int32Array;
}

const FOLD = -1;
/** Rows longer than this are not searched for the neighbours of a neighbour. */
const HUB_DEGREE = 1024;
/** Doubles only pick out the cases that are worth an exact test. */
const SLACK = 1 + 1e-9;

export class Reducer {
  private readonly rows: number[][];
  private readonly weights: bigint[];
  private readonly rough: number[];
  /** Rows keep vertices that are gone until they are next read. */
  private readonly isGone: Uint8Array;
  private readonly isQueued: Uint8Array;
  /** One more than a vertex's position in the row being examined, or 0. */
  private readonly slots: Int32Array;
  private readonly queue: number[] = [];
  /** Folding adds edges, so it waits until nothing else applies. A forest or a chordal graph is gone by then. */
  private readonly foldable: number[] = [];
  private readonly journal: number[] = [];
  private secured = 0n;

  constructor({ rows, weights }: Piece) {
    this.rows = [...rows];
    this.weights = [...weights];
    this.rough = weights.map(Number);
    this.isGone = new Uint8Array(rows.length);
    this.isQueued = new Uint8Array(rows.length);
    this.slots = new Int32Array(rows.length);
  }

  /** Without this, only the surroundings of what is taken or removed are examined. */
  examineAll(): this {
    for (let vertex = 0; vertex < this.rows.length; vertex++) this.enqueue(vertex);
    return this;
  }

  /** Puts vertices in the set. */
  take(vertices: number[]): this {
    for (const vertex of vertices) {
      const neighbours = this.neighboursOf(vertex);
      this.secure(vertex, [], 0);
      for (const neighbour of neighbours) this.remove(neighbour);
    }
    return this;
  }

  /** Keeps a vertex out of the set. */
  remove(vertex: number): this {
    this.isGone[vertex] = 1;
    for (const neighbour of this.rows[vertex]) this.enqueue(neighbour);
    return this;
  }

  reduce(): ReducedGraph {
    while (this.queue.length > 0 || this.foldable.length > 0) {
      if (this.queue.length === 0) for (const vertex of this.foldable.splice(0)) this.fold(vertex);
      for (const vertex of this.queue.splice(0)) {
        this.isQueued[vertex] = 0;
        if (!this.isGone[vertex]) this.examine(vertex);
      }
    }
    const pieces = this.components().sort((a, b) => a.rows.length - b.rows.length);
    return { secured: this.secured, pieces, size: this.rows.length, journal: Int32Array.from(this.journal) };
  }

  private enqueue(vertex: number): void {
    if (this.isGone[vertex] || this.isQueued[vertex]) return;
    this.isQueued[vertex] = 1;
    this.queue.push(vertex);
  }

  /** Rows are replaced and never changed, since they are shared with the piece that was given. */
  private neighboursOf(vertex: number): number[] {
    const { isGone } = this;
    const row = this.rows[vertex];
    return row.some(other => isGone[other]) ? (this.rows[vertex] = row.filter(other => !isGone[other])) : row;
  }

  /** Removes a vertex whose weight is won in any case, by itself or by those of its neighbours that stand in for it. */
  private secure(vertex: number, neighbours: number[], kind: number): void {
    for (const neighbour of neighbours) this.journal.push(neighbour);
    this.journal.push(vertex, kind);
    this.secured += this.weights[vertex];
    this.remove(vertex);
  }

  private reweigh(vertex: number, weight: bigint): void {
    this.weights[vertex] = weight;
    this.rough[vertex] = Number(weight);
    if (weight <= 0n) this.remove(vertex);
    else if (this.rows[vertex].length <= HUB_DEGREE) for (const other of this.rows[vertex]) this.enqueue(other);
    this.enqueue(vertex);
  }

  private examine(vertex: number): void {
    const { rough } = this;
    const neighbours = this.neighboursOf(vertex);
    const around = neighbours.reduce((sum, neighbour) => sum + rough[neighbour], 0);
    if (rough[vertex] * SLACK >= around && this.outweighs(vertex, neighbours)) return void this.take([vertex]);
    if (neighbours.length > HUB_DEGREE) return;

    const { edges, sharedWeight } = this.edgesAmong(neighbours);
    if (2 * edges === neighbours.length * (neighbours.length - 1)) return this.transfer(vertex, neighbours);
    if (neighbours.length === 2) this.foldable.push(vertex);

    // A set that has the neighbour loses nothing by giving it up for the vertex, along with what else is in the way.
    for (const [position, neighbour] of neighbours.entries()) {
      if ((rough[vertex] + sharedWeight[position]) * SLACK < around) continue;
      if (this.outweighs(vertex, this.without(neighbours, neighbour))) return void this.remove(neighbour);
    }
  }

  private outweighs(vertex: number, others: number[]): boolean {
    return this.weights[vertex] >= others.reduce((sum, other) => sum + this.weights[other], 0n);
  }

  /** Those of `vertices` that are not adjacent to `other`. */
  private without(vertices: number[], other: number): number[] {
    const { rows, slots } = this;
    if (rows[other].length > HUB_DEGREE) return vertices.filter(vertex => !rows[vertex].includes(other));
    for (const vertex of rows[other]) slots[vertex] = 1;
    const rest = vertices.filter(vertex => slots[vertex] === 0);
    for (const vertex of rows[other]) slots[vertex] = 0;
    return rest;
  }

  /**
   * Counts the edges among some vertices, and weighs each one's neighbours among them. An edge is seen from its end
   * with the shorter row, so only those between two hubs are missed.
   */
  private edgesAmong(vertices: number[]): { edges: number; sharedWeight: number[] } {
    const { rows, slots, rough } = this;
    const sharedWeight = vertices.map(() => 0);
    const byDegree = vertices.toSorted((a, b) => rows[a].length - rows[b].length);
    vertices.forEach((vertex, position) => (slots[vertex] = position + 1));
    let edges = 0;
    for (const [index, vertex] of byDegree.entries()) {
      const position = slots[vertex] - 1;
      slots[vertex] = 0;
      if (index === vertices.length - 1 || rows[vertex].length > HUB_DEGREE) continue;
      for (const other of rows[vertex]) {
        if (slots[other] === 0) continue;
        edges++;
        sharedWeight[position] += rough[other];
        sharedWeight[slots[other] - 1] += rough[vertex];
      }
    }
    return { edges, sharedWeight };
  }

  /** The neighbours are a clique, so the set has either the vertex or just one of them, which is worth the excess. */
  private transfer(vertex: number, neighbours: number[]): void {
    this.secure(vertex, neighbours, neighbours.length);
    for (const neighbour of neighbours) this.reweigh(neighbour, this.weights[neighbour] - this.weights[vertex]);
  }

  /**
   * A vertex between two others, of which it outweighs the lighter. That one is then only worth having together with
   * the heavier, so it takes on the heavier's neighbours and stands for the pair.
   */
  private fold(vertex: number): void {
    if (this.isGone[vertex] || this.neighboursOf(vertex).length !== 2) return;
    const { weights, rows } = this;
    const [first, second] = rows[vertex];
    const [light, heavy] = weights[first] <= weights[second] ? [first, second] : [second, first];
    if (weights[vertex] < weights[light] || rows[light].length + rows[heavy].length > HUB_DEGREE) return;
    if (rows[light].includes(heavy)) return;
    this.secure(vertex, [light, heavy], FOLD);
    const added = this.without(this.neighboursOf(heavy), light);
    rows[light] = [...this.neighboursOf(light), ...added];
    for (const other of added) rows[other] = [...rows[other], light];
    const excess = weights[heavy] - weights[vertex];
    this.reweigh(heavy, excess);
    this.reweigh(light, excess < 0n ? weights[light] + excess : weights[light]);
  }

  private components(): ReducedGraph['pieces'] {
    const position = new Int32Array(this.rows.length).fill(-1);
    const pieces: ReducedGraph['pieces'] = [];
    for (let first = 0; first < position.length; first++) {
      if (this.isGone[first] || position[first] >= 0) continue;
      position[first] = 0;
      const vertices = [first];
      const rows: number[][] = [];
      for (const vertex of vertices) {
        const row = this.neighboursOf(vertex);
        for (const neighbour of row) if (position[neighbour] < 0) position[neighbour] = vertices.push(neighbour) - 1;
        rows.push(row.map(neighbour => position[neighbour]));
      }
      pieces.push({ vertices, rows, weights: vertices.map(vertex => this.weights[vertex]) });
    }
    return pieces;
  }
}

/** Turns an independent set of each piece into one of the graph that was reduced, heavier by `secured` at least. */
export function lift({ pieces, size, journal }: ReducedGraph, sets: number[][]): number[] {
  const isChosen = new Uint8Array(size);
  sets.forEach((set, index) => set.forEach(vertex => (isChosen[pieces[index].vertices[vertex]] = 1)));
  for (let end = journal.length; end > 0;) {
    const kind = journal[--end];
    const vertex = journal[--end];
    const start = end - (kind === FOLD ? 2 : kind);
    if (kind === FOLD && isChosen[journal[start]]) isChosen[journal[start + 1]] = 1;
    isChosen[vertex] = 1;
    while (end > start) if (isChosen[journal[--end]]) isChosen[vertex] = 0;
  }
  return rowsWhere(size, vertex => isChosen[vertex]);
}
