import type { EdgeList } from '../core/edges.js';

const NONE = -1;

/**
 * A multigraph that vertices are removed from. Edge `e` has the ends `2e` and `2e + 1`, each in the linked list of
 * its vertex. Removing a vertex frees one edge a neighbour, and these are reused, so the graph never grows.
 */
export class EliminationGraph {
  /** The number of edges at each vertex, counting parallel ones. */
  readonly counts: Int32Array;
  /** The star of the vertex last removed: its distinct neighbours, and the weight of each, lightest first. */
  readonly neighbours: Int32Array;
  readonly starWeights: Float64Array;
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  /** The vertex at the other side of each end. */
  private readonly opposite: Int32Array;
  /** 0 for an edge that is gone. */
  private readonly weights: Float64Array;
  /** For each neighbour in the star, the removed vertex's end of their edge. */
  private readonly endTowards: Int32Array;

  constructor(size: number, { sources, targets, weights }: EdgeList) {
    this.counts = new Int32Array(size);
    this.neighbours = new Int32Array(size);
    this.starWeights = new Float64Array(size);
    this.first = new Int32Array(size).fill(NONE);
    this.next = new Int32Array(2 * weights.length);
    this.opposite = new Int32Array(2 * weights.length);
    this.weights = new Float64Array(weights);
    this.endTowards = new Int32Array(size).fill(NONE);
    for (let edge = 0; edge < weights.length; edge++) {
      this.attach(2 * edge, sources[edge], targets[edge]);
      this.attach(2 * edge + 1, targets[edge], sources[edge]);
    }
  }

  /** Takes a vertex out, and gives the size of its star. Each neighbour must then be given to `rewire` or `release`. */
  remove(vertex: number): number {
    const { counts, neighbours, starWeights, next, opposite, weights, endTowards } = this;
    let size = 0;
    for (let end = this.first[vertex]; end !== NONE; end = next[end]) {
      const weight = weights[end >> 1];
      if (weight === 0) continue;
      const neighbour = opposite[end];
      if (endTowards[neighbour] === NONE) {
        endTowards[neighbour] = end;
        neighbours[size++] = neighbour;
      } else {
        weights[endTowards[neighbour] >> 1] += weight;
        weights[end >> 1] = 0;
        counts[neighbour]--;
      }
    }
    for (let index = 0; index < size; index++) starWeights[index] = weights[endTowards[neighbours[index]] >> 1];
    sortTogether(starWeights, neighbours, size);
    return size;
  }

  /** Turns the edge from `neighbour` to the removed vertex into one from `neighbour` to `other`. */
  rewire(neighbour: number, other: number, weight: number): void {
    const end = this.endTowards[neighbour];
    this.endTowards[neighbour] = NONE;
    this.weights[end >> 1] = weight;
    this.opposite[end ^ 1] = other;
    this.attach(end, other, neighbour);
  }

  release(neighbour: number): void {
    this.weights[this.endTowards[neighbour] >> 1] = 0;
    this.endTowards[neighbour] = NONE;
    this.counts[neighbour]--;
  }

  /** The edges that are left. */
  remainder(): EdgeList {
    const alive = Int32Array.from(this.weights.keys()).filter(edge => this.weights[edge] > 0);
    return {
      sources: alive.map(edge => this.opposite[2 * edge]),
      targets: alive.map(edge => this.opposite[2 * edge + 1]),
      weights: this.weights.filter(weight => weight > 0),
    };
  }

  private attach(end: number, vertex: number, neighbour: number): void {
    this.opposite[end] = neighbour;
    this.next[end] = this.first[vertex];
    this.first[vertex] = end;
    this.counts[vertex]++;
  }
}

/** Shell sort of the first `length` keys, with their companions. Most stars have a few dozen edges. */
function sortTogether(keys: Float64Array, companions: Int32Array, length: number): void {
  let gap = 1;
  while (gap < length / 6) gap = 3 * gap + 1;
  for (; gap >= 1; gap = (gap / 3) | 0) {
    for (let index = gap; index < length; index++) {
      const key = keys[index];
      const companion = companions[index];
      let place = index;
      for (; place >= gap && keys[place - gap] > key; place -= gap) {
        keys[place] = keys[place - gap];
        companions[place] = companions[place - gap];
      }
      keys[place] = key;
      companions[place] = companion;
    }
  }
}
