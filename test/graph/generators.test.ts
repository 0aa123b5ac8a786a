import { expect, test } from 'vitest';
import { gridGraph, InputError, logNormalGraph, rmatGraph, rmfNetwork } from '../../src/index.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext();
const weights = { min: 3, max: 9 };
const mean = values => values.reduce((sum, value) => sum + value, 0) / values.length;
const lines = async graph => (await graph.edges.collect()).map(({ src, dst, attr }) => `${src} ${dst} ${attr}`).sort();

test.each([
  ['log-normal', options => logNormalGraph(ctx, { vertices: 1100, mu: 1, weights, ...options })],
  ['R-MAT', options => rmatGraph(ctx, { scale: 10, edges: 70_000, weights, ...options })],
  ['grid', options => gridGraph(ctx, { rows: 200, columns: 170, keep: 0.2, weights, ...options })],
  ['RMF', options => rmfNetwork(ctx, { side: 4, frames: 5, ...options }).graph],
])('a %s graph depends on its seed and not on the partitions', async (_, make) => {
  const text = async options => (await lines(make(options))).join();
  const one = await text({ seed: 1, partitions: 1 });
  expect(one === (await text({ seed: 1, partitions: 3 }))).toBe(true);
  expect(one === (await text({ seed: 2, partitions: 1 }))).toBe(false);
});

test('log-normal degrees have the asked-for distribution, and are the attributes', async () => {
  const graph = logNormalGraph(ctx, { vertices: 2000, mu: 3, sigma: 0.5, weights });
  const [vertices, edges] = [await graph.vertices.collect(), await graph.edges.collect()];
  const degrees = Array(2000).fill(0);
  for (const { src } of edges) degrees[src]++;
  expect(vertices).toEqual(degrees.map((degree, id) => [id, degree]));
  const logarithms = degrees.map(degree => Math.log(degree + 0.5));
  expect(mean(logarithms)).toBeCloseTo(3, 1);
  expect(Math.sqrt(mean(logarithms.map(value => (value - 3) ** 2)))).toBeCloseTo(0.5, 1);
  expect(new Set(edges.map(edge => edge.attr))).toEqual(new Set([3, 4, 5, 6, 7, 8, 9]));
});

test('R-MAT edges fall into the quadrants by their chances, and scrambling only renames', async () => {
  const options = { scale: 8, edges: 40_000, a: 0.5, b: 0.25, c: 0.15 };
  const plain = await rmatGraph(ctx, { ...options, scramble: false }).edges.collect();
  for (const bit of [0, 7]) {
    const shares = [0, 0, 0, 0];
    for (const { src, dst } of plain) shares[2 * ((src >> bit) & 1) + ((dst >> bit) & 1)] += 1 / plain.length;
    [0.5, 0.25, 0.15, 0.1].forEach((chance, quadrant) =>
      expect(Math.abs(shares[quadrant] - chance)).toBeLessThan(0.01),
    );
  }
  const degrees = edges => edges.reduce((counts, { src }) => (counts[src]++, counts), new Int32Array(256));
  const scrambled = await rmatGraph(ctx, options).edges.collect();
  expect(degrees(scrambled)).not.toEqual(degrees(plain));
  expect(degrees(scrambled).sort()).toEqual(degrees(plain).sort());
});

test('a grid has edges to the right and down, and twins if asked', async () => {
  const expected = ['0 1 1', '0 3 1', '1 2 1', '1 4 1', '2 5 1', '3 4 1', '4 5 1'];
  expect(await lines(gridGraph(ctx, { rows: 2, columns: 3 }))).toEqual(expected);
  const roads = await lines(gridGraph(ctx, { rows: 9, columns: 9, twoWay: true, keep: 0.5, weights }));
  expect(roads.map(line => line.replace(/(\d+) (\d+)/, '$2 $1')).sort()).toEqual(roads);
  expect(await gridGraph(ctx, { rows: 4, columns: 4, keep: 0 }).size()).toEqual({ vertices: 16, edges: 0 });
});

test('RMF frames are grids of wide arcs, joined by matchings', async () => {
  const { graph, source, sink } = rmfNetwork(ctx, { side: 3, frames: 4, capacities: weights });
  const edges = await graph.edges.collect();
  const frameOf = id => Math.floor((id - 1) / 9);
  const between = edges.filter(({ src, dst }) => frameOf(dst) === frameOf(src) + 1);
  expect([source, sink]).toEqual([1, 36]);
  expect(edges.filter(edge => !between.includes(edge)).map(edge => edge.attr)).toEqual(Array(4 * 24).fill(81));
  expect([between.length, new Set(between.map(edge => edge.dst)).size]).toEqual([27, 27]);
  expect(between.every(({ attr }) => attr >= 3 && attr <= 9)).toBe(true);
});

test.each([
  [() => logNormalGraph(ctx, { vertices: 10, mu: 9, sigma: 0.1 }), /lower mu/],
  [() => rmatGraph(ctx, { scale: 31 }), /too many/],
  [() => rmatGraph(ctx, { scale: 4, a: 0.9 }), /add up to at most 1/],
  [() => gridGraph(ctx, { rows: 2, columns: 2, weights: { min: 5, max: 4 } }), /weights: max .* at least 5/],
  [() => rmfNetwork(ctx, { side: 1, frames: 1 }), /at least 2/],
])('impossible parameters are refused: %s', (make, message) => {
  expect(make).toThrow(InputError);
  expect(make).toThrow(message);
});
