// Every small connected graph, and a check of a sparsifier's reported error against the dense solver.
import { expect } from 'vitest';
import { sparsify } from '../../../src/index.js';
import { componentLabels, denseSpectrum } from './dense.js';
import { edgesOf, expectSameSpectrum, randomNumbers, toGraph } from './graphs.js';

/** The dense solver bisects to 1e-4. */
export const EXACT = 3e-4;

function permutations(size) {
  if (size === 0) return [[]];
  return permutations(size - 1).flatMap(rest =>
    Array.from({ length: size }, (_, place) => rest.toSpliced(place, 0, size - 1)),
  );
}

/** One graph of each isomorphism class, with unit weights. */
export function connectedGraphs(size) {
  const pairs = [];
  for (let b = 0; b < size; b++) for (let a = 0; a < b; a++) pairs.push([a, b]);
  const bitOf = (a, b) => (a > b ? bitOf(b, a) : 1 << ((b * (b - 1)) / 2 + a));
  const orders = permutations(size);
  const seen = new Set();
  const graphs = [];
  for (let set = 0; set < 2 ** pairs.length; set++) {
    if (seen.has(set)) continue;
    const edges = pairs.filter(([a, b]) => set & bitOf(a, b)).map(([a, b]) => [a, b, 1]);
    for (const order of orders) seen.add(edges.reduce((image, [a, b]) => image | bitOf(order[a], order[b]), 0));
    if (componentLabels(size, edges).every(label => label === 0)) graphs.push({ size, edges });
  }
  return graphs;
}

/** The same graph with its vertices in another order. */
export function relabelled({ size, edges }, seed) {
  const random = randomNumbers(seed);
  const order = [];
  for (let vertex = 0; vertex < size; vertex++) order.splice(Math.floor(random() * (vertex + 1)), 0, vertex);
  return { size, edges: edges.map(([a, b, weight]) => [order[a], order[b], weight]) };
}

/** A tight and a loose error, a spanning tree, and all edges but one. */
export function goalsFor({ size, edges }) {
  const counts = new Set([size - 1, Math.max(size - 1, edges.length - 1)]);
  return [{ epsilon: 0.1 }, { epsilon: 0.6 }, ...Array.from(counts, count => ({ keep: count / edges.length }))];
}

export async function expectTrueError(ctx, input, options, partitions = 1) {
  const result = await sparsify(toGraph(ctx, input, partitions), options);
  const dense = denseSpectrum(input.size, input.edges, await edgesOf(result.graph));
  try {
    expectSameSpectrum(result, dense, EXACT);
    expect(Math.max(1 - dense.lambdaMin, dense.lambdaMax - 1)).toBeLessThanOrEqual(options.epsilon ?? Infinity);
  } catch (error) {
    error.message += ` with ${JSON.stringify({ ...options, partitions, edges: input.edges })}`;
    throw error;
  }
}
