// Graphs as `{ size, edges: [[a, b, weight]] }`, and the way to and from a property graph.
import { expect } from 'vitest';
import { Graph } from '../../../src/index.js';

export function randomNumbers(seed) {
  let state = seed + 12345;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Dense clusters in a ring, each joined to the next by `links` edges. Sampling by degree loses those. */
export function clusters({ count, members, links, density = 1, weight = () => 1, linkWeight = () => 1, seed = 1 }) {
  const random = randomNumbers(seed);
  const edges = [];
  const add = (a, b, w) => edges.push(random() < 0.5 ? [a, b, w] : [b, a, w]);
  // Members are dealt out in turn, so that no range of ids is a cluster.
  const vertex = (cluster, member) => member * count + (cluster % count);
  for (let cluster = 0; cluster < count; cluster++) {
    for (let a = 0; a < members; a++) {
      for (let b = 0; b < a; b++)
        if (random() < density) add(vertex(cluster, a), vertex(cluster, b), weight(random, cluster));
    }
    for (let link = 0; link < links; link++)
      add(vertex(cluster, link), vertex(cluster + 1, links + link), linkWeight(random));
  }
  return { size: count * members, edges };
}

export function denseRandom(size, density, weight = random => 0.1 + random(), seed = 1) {
  return clusters({ count: 1, members: size, links: 0, density, weight, seed });
}

export const twelveOrders = random => 10 ** (12 * random() - 6);

export function grid(side, weight = () => 1) {
  const random = randomNumbers(side);
  const edges = [];
  for (let vertex = 0; vertex < side * side; vertex++) {
    if (vertex % side > 0) edges.push([vertex - 1, vertex, weight(random)]);
    if (vertex >= side) edges.push([vertex, vertex - side, weight(random)]);
  }
  return { size: side * side, edges };
}

/** The graphs side by side. */
export function disjoint(...graphs) {
  return graphs.reduce((all, { size, edges }) => ({
    size: all.size + size,
    edges: [...all.edges, ...edges.map(([a, b, weight]) => [a + all.size, b + all.size, weight])],
  }));
}

export function toGraph(ctx, { size, edges }, partitions = 1, attrOf = () => 0) {
  const vertices = Array.from({ length: size }, (_, vertex) => [vertex, attrOf(vertex)]);
  const records = edges.map(([src, dst, attr]) => ({ src, dst, attr }));
  return Graph.from(ctx.parallelize(vertices, partitions), ctx.parallelize(records, partitions), 0, { partitions });
}

/** Sorted, with the lesser end first. */
export function canonical(edges) {
  return edges
    .map(([a, b, weight]) => (a < b ? [a, b, weight] : [b, a, weight]))
    .sort((e, f) => e[0] - f[0] || e[1] - f[1]);
}

export async function edgesOf(graph) {
  return canonical((await graph.edges.collect()).map(({ src, dst, attr }) => [src, dst, attr]));
}

export function expectSameSpectrum(reported, dense, within = 0.02) {
  expect(Math.abs(reported.lambdaMin - dense.lambdaMin), `${reported.lambdaMin} for ${dense.lambdaMin}`).toBeLessThan(
    within,
  );
  expect(Math.abs(reported.lambdaMax - dense.lambdaMax), `${reported.lambdaMax} for ${dense.lambdaMax}`).toBeLessThan(
    within,
  );
}
