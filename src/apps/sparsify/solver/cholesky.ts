// Approximate Cholesky factors of a Laplacian (Kyng and Sachdeva). Eliminating a vertex exactly joins all its
// neighbours in a clique; here it joins them in a random tree whose expectation is that clique.
import type { EdgeList } from '../core/edges.js';
import type { RandomStream } from '../core/random.js';
import { EliminationGraph } from './elimination-graph.js';

/** Column `c` eliminated `order[c]`, and has the entries from `starts[c]` to `starts[c + 1]`. */
export interface Factor {
  order: Int32Array;
  starts: Int32Array;
  neighbours: Int32Array;
  /** Each neighbour's part of the vertex's degree. The parts of a column sum to 1. */
  shares: Float64Array;
  /** One over that degree. It is 0 for the last vertex of a component, which grounds it. */
  inversePivots: Float64Array;
}

/** Eliminates all but the `kept` vertices, fewest edges first. `remainder` approximates the Schur complement. */
export function approximateCholesky(
  edges: EdgeList,
  kept: Uint8Array,
  random: RandomStream,
): { factor: Factor; remainder: EdgeList } {
  const graph = new EliminationGraph(kept.length, edges);
  let waiting = random.permutation(kept.length).filter(vertex => !kept[vertex]);
  const factor: Factor = {
    order: new Int32Array(waiting.length),
    starts: new Int32Array(waiting.length + 1),
    neighbours: new Int32Array(kept.length),
    shares: new Float64Array(kept.length),
    inversePivots: new Float64Array(waiting.length),
  };
  const tails = new Float64Array(kept.length + 1);

  // Sweeps under a rising limit come close to the minimum-degree order, without a priority queue.
  for (let column = 0, limit = 1; waiting.length > 0;) {
    let left = 0;
    for (const vertex of waiting) {
      if (graph.counts[vertex] > limit) waiting[left++] = vertex;
      else eliminate(graph, vertex, factor, column++, tails, random);
    }
    if (left > 0.95 * waiting.length) limit = Math.ceil(1.1 * limit);
    waiting = waiting.subarray(0, left);
  }
  resize(factor, factor.starts[factor.order.length]);
  return { factor, remainder: graph.remainder() };
}

function eliminate(
  graph: EliminationGraph,
  vertex: number,
  factor: Factor,
  column: number,
  tails: Float64Array,
  random: RandomStream,
): void {
  const size = graph.remove(vertex);
  const { neighbours, starWeights } = graph;
  const start = factor.starts[column];
  factor.order[column] = vertex;
  factor.starts[column + 1] = start + size;
  if (size === 0) return;

  tails[size] = 0;
  for (let index = size - 1; index >= 0; index--) tails[index] = tails[index + 1] + starWeights[index];
  const degree = tails[0];
  factor.inversePivots[column] = 1 / degree;
  if (start + size > factor.shares.length) resize(factor, 2 * (start + size));
  for (let index = 0; index < size; index++) {
    factor.neighbours[start + index] = neighbours[index];
    factor.shares[start + index] = starWeights[index] / degree;
  }

  // Each neighbour is joined to one heavier neighbour, chosen by weight, and stands in for its edges to them all.
  for (let index = 0; index + 1 < size; index++) {
    const point = random.uniform() * tails[index + 1];
    let low = index + 1;
    for (let high = size - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (tails[middle] > point) low = middle;
      else high = middle - 1;
    }
    graph.rewire(neighbours[index], neighbours[low], starWeights[index] * (tails[index + 1] / degree));
  }
  graph.release(neighbours[size - 1]);
}

function resize(factor: Factor, entries: number): void {
  const { neighbours, shares } = factor;
  (factor.neighbours = new Int32Array(entries)).set(neighbours.subarray(0, entries));
  (factor.shares = new Float64Array(entries)).set(shares.subarray(0, entries));
}
