import { expect, test } from 'vitest';
import { Graph, logNormalGraph, rmfNetwork } from '../../src/index.js';
import { recorded, sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ snapshotInterval: 7 });

function grid(side, name) {
  const edges = [];
  for (let cell = 0; cell < side * side; cell++) {
    if (cell % side > 0) edges.push({ src: name(cell), dst: name(cell - 1), attr: edges.length });
    if (cell >= side) edges.push({ src: name(cell), dst: name(cell - side), attr: edges.length });
  }
  return edges;
}

const scrambled = cell => (cell * 7919) % 10_007;

test.each([
  ['ordered', cell => cell],
  ['scrambled', scrambled],
  ['huge', cell => 2 ** 40 + scrambled(cell) * 1e6],
  ['string', cell => `v${scrambled(cell)}`],
])('a grid with %s ids is split into even parts that cut few edges', async (_, name) => {
  const edges = grid(100, name);
  const graph = Graph.fromEdges(ctx.parallelize(edges, 3), 0, { partitions: 4 });
  const parts = await graph.fragments
    .map(({ layout, adjacency }) => ({
      owned: layout.owned,
      cut: adjacency.targets.filter(v => v >= layout.owned).length,
    }))
    .collect();
  expect(parts.reduce((sum, { cut }) => sum + cut, 0)).toBeLessThan(0.03 * edges.length);
  for (const { owned } of parts) expect(Math.abs(owned - 2500)).toBeLessThan(400);
  expect((await graph.edges.collect()).sort((a, b) => a.attr - b.attr)).toEqual(edges);
  expect(await graph.size()).toEqual({ vertices: 10_000, edges: edges.length });
});

test('a source and a sink that touch a quarter of a grid do not hide its regions', async () => {
  const terminals = Array.from({ length: 2500 }, (_, index) => [
    { src: -1, dst: scrambled(4 * index), attr: -1 },
    { src: scrambled(4 * index + 1), dst: 20_000, attr: -1 },
  ]);
  const graph = Graph.fromEdges(ctx.parallelize([...grid(100, scrambled), ...terminals.flat()], 3), 0, {
    partitions: 4,
  });
  const cut = await graph.fragments
    .map(
      ({ layout, adjacency, edges }) =>
        adjacency.targets.filter((v, edge) => v >= layout.owned && edges.values[edge] >= 0).length,
    )
    .sum();
  expect(cut).toBeLessThan(0.03 * 19_800);
});

test('the borders of regions follow the joints of a chain of frames, whatever the ids', async () => {
  const edges = rmfNetwork(ctx, { side: 12, frames: 64, seed: 1 }).graph.edges;
  const renamed = edges.map(({ src, dst, attr }) => ({ src: scrambled(src), dst: scrambled(dst), attr }));
  const cut = await Graph.fromEdges(renamed, 0, { partitions: 2 })
    .fragments.map(({ layout, adjacency }) => adjacency.targets.filter(v => v >= layout.owned).length)
    .sum();
  // One joint has 144 edges.
  expect(cut).toBeLessThan(2 * 144);
});

test('no regions are looked for in a random graph', async () => {
  const graph = logNormalGraph(ctx, { vertices: 40_000, mu: 2.2, sigma: 0, partitions: 2 });
  const { value, of } = await recorded(ctx, () => graph.size());
  expect(value).toEqual({ vertices: 40_000, edges: 360_000 });
  expect(of('superstep').map(step => step.name)).toEqual([
    'sample',
    'scatter',
    'announceMirrors',
    'build',
    'measureCut',
  ]);
});
