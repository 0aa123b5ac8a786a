import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Graph, sparsify } from '../../../src/index.js';
import { recorded, sharedContext } from '../../shared-context.js';
import { componentLabels, denseSpectrum } from './dense.js';
import {
  canonical,
  clusters,
  denseRandom,
  disjoint,
  edgesOf,
  expectSameSpectrum,
  grid,
  toGraph,
  twelveOrders,
} from './graphs.js';

const ctx = await sharedContext();

/** Sparsifies, and checks all that every result promises. */
async function checked(input, options, partitions = 1) {
  const result = await sparsify(toGraph(ctx, input, partitions), options);
  const edges = await edgesOf(result.graph);
  const pairs = new Set(canonical(input.edges).flatMap(([a, b, weight]) => (a !== b && weight > 0 ? `${a} ${b}` : [])));
  expect([result.edgesBefore, result.edgesAfter]).toEqual([pairs.size, edges.length]);
  expect(edges.filter(([a, b, weight]) => !pairs.delete(`${a} ${b}`) || !(weight > 0))).toEqual([]);
  expect(componentLabels(input.size, edges)).toEqual(componentLabels(input.size, input.edges));
  if (edges.length > 0) expectSameSpectrum(result, denseSpectrum(input.size, input.edges, edges));
  expect(result.epsilon).toBe(Math.max(1 - result.lambdaMin, result.lambdaMax - 1));
  return { ...result, edges };
}

const HARD = {
  'cliques joined by two edges each': clusters({ count: 4, members: 36, links: 2 }),
  'cliques joined by faint edges': clusters({ count: 3, members: 40, links: 5, linkWeight: () => 1e-12 }),
  'clusters at different scales': clusters({ count: 3, members: 40, links: 3, weight: (_, cluster) => 1e6 ** cluster }),
  'weights over twelve orders': denseRandom(100, 0.8, twelveOrders),
  'several components': disjoint(denseRandom(60, 0.9), { size: 2, edges: [] }, denseRandom(50, 1), grid(3)),
};

describe.each(['resistance', 'spielman-teng'])('by %s', method => {
  test.each(Object.keys(HARD))('meets epsilon, as a dense solver confirms, on %s', async name => {
    for (const partitions of [1, 3]) {
      const { epsilon, edgesAfter, edgesBefore } = await checked(HARD[name], { epsilon: 0.5, method }, partitions);
      expect(epsilon).toBeLessThanOrEqual(0.5);
      expect(edgesAfter / edgesBefore).toBeLessThan(method === 'resistance' ? 0.4 : 0.6);
    }
  });

  test('keeps exactly the share asked for', async () => {
    const input = denseRandom(80, 1);
    expect((await checked(input, { keep: 0.25, method }, 1)).edgesAfter).toBe(790);
    expect((await checked(input, { keep: 0.101, method }, 4)).edgesAfter).toBe(319);
  });

  test('keeps every bridge with its weight', async () => {
    const input = disjoint(denseRandom(40, 1), denseRandom(40, 1), { size: 2, edges: [] });
    const bridges = [
      [3, 47, 1e-9],
      [5, 80, 1e3],
      [80, 81, 0.25],
    ];
    input.edges.push(...bridges);
    for (const [keep, partitions] of [
      [0.2, 1],
      [0.06, 3],
    ]) {
      expect((await checked(input, { keep, method }, partitions)).edges).toEqual(expect.arrayContaining(bridges));
    }
  });

  test('gives the same graph for a seed, and another for another', async () => {
    const graph = toGraph(ctx, denseRandom(40, 1), 2);
    const run = async seed => edgesOf((await sparsify(graph, { keep: 0.3, method, seed })).graph);
    const first = await run(5);
    expect(await run(5)).toEqual(first);
    expect(await run(6)).not.toEqual(first);
  });
});

test('is right on any small multigraph with loops and zeros', async () => {
  const vertex = fc.nat(11);
  const edges = fc.array(fc.tuple(vertex, vertex, fc.constantFrom(0, 1, 1, 2.5, 1e-6, 1e6)), {
    maxLength: 70,
    size: 'max',
  });
  const method = fc.constantFrom('resistance', 'spielman-teng');
  const property = fc.asyncProperty(
    edges,
    method,
    fc.integer({ min: 1, max: 3 }),
    async (edges, method, partitions) => {
      expect((await checked({ size: 12, edges }, { epsilon: 0.6, method }, partitions)).epsilon).toBeLessThanOrEqual(
        0.6,
      );
    },
  );
  await fc.assert(property, { numRuns: 15, seed: 1 });
});

test('comes close to the Ramanujan bound on a complete graph, which independent sampling does not', async () => {
  const input = denseRandom(150, 1, () => 1);
  const bound = 2 * Math.sqrt(0.9 / 14.9);
  expect((await checked(input, { keep: 0.1 })).epsilon).toBeLessThan(1.03 * bound);
});

test('finds about as few edges for an error as keeping a share needs', async () => {
  const graph = toGraph(ctx, denseRandom(150, 0.8));
  const { edgesAfter, epsilon } = await sparsify(graph, { keep: 0.2 });
  expect((await sparsify(graph, { epsilon })).edgesAfter).toBeLessThan(1.12 * edgesAfter);
});

test('adds edges up to the whole graph when none can be spared', async () => {
  const input = grid(6);
  expect(await checked(input, { epsilon: 0.05 })).toMatchObject({ epsilon: 0, edges: canonical(input.edges) });
});

test('refuses a share that cannot connect the graph, and names one that can', async () => {
  const input = disjoint(denseRandom(30, 1), denseRandom(20, 1));
  await expect(sparsify(toGraph(ctx, input), { keep: 0.07 })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/48 are needed .* the smallest share that works is 0\.0768$/),
  });
  const forest = await checked(input, { keep: 0.0768 }, 2);
  expect(forest.edgesAfter).toBe(48);
  expect(forest.epsilon).toBeLessThan(1.01);
});

test('refuses a cut too faint for double precision, instead of misjudging it', async () => {
  const input = clusters({ count: 2, members: 20, links: 2, linkWeight: () => 1e-30 });
  await expect(sparsify(toGraph(ctx, input), { keep: 0.5 })).rejects.toThrow(/one of 1e-30.* remove the edges below/);
});

test('preserves ids, attributes and isolated vertices', async () => {
  const ids = [2n ** 70n, -4, 0.5, ...'abcdefghijklmnopqrstuvwxyz'];
  const edges = ids.flatMap((src, index) => ids.slice(0, index).map(dst => ({ src, dst, attr: 1 })));
  const vertices = [...ids, 'alone'].map(id => [id, `was ${id}`]);
  const input = Graph.from(ctx.parallelize(vertices, 2), ctx.parallelize(edges, 2), '');
  const { graph } = await sparsify(input, { keep: 0.5 });
  expect(new Map(await graph.vertices.collect())).toEqual(new Map(vertices));
  expect(new Set((await graph.edges.collect()).flatMap(({ src, dst }) => [src, dst]))).toEqual(new Set(ids));
});

test('adds up both directions of a pair, however the graph is partitioned', async () => {
  const { size, edges } = denseRandom(20, 0.7, () => 1);
  const both = toGraph(
    ctx,
    {
      size,
      edges: edges.flatMap(([a, b]) => [
        [a, b, 1],
        [b, a, 2],
      ]),
    },
    3,
  );
  for (const graph of [both, both.reverse(), both.partitionBy('RandomVertexCut')]) {
    const result = await sparsify(graph, { keep: 1 });
    expect(await edgesOf(result.graph)).toEqual(canonical(edges.map(([a, b]) => [a, b, 3])));
  }
});

test('works in supersteps between the partitions', async () => {
  const graph = toGraph(ctx, denseRandom(60, 1), 4);
  await graph.size();
  const { value, of } = await recorded(ctx, () => sparsify(graph, { keep: 0.3 }));
  expect(of('superstep').filter(({ bytes }) => bytes > 0).length).toBeGreaterThan(100);
  const sizes = await value.graph.fragments.map(({ adjacency }) => adjacency.targets.length).collect();
  expect(sizes.filter(size => size > 0)).toHaveLength(4);
});

test.each([
  [-1, 'has the weight -1'],
  [Infinity, 'has the weight Infinity'],
  [NaN, 'has no weight'],
  [undefined, 'has no weight'],
  ['3', 'has the weight "3"'],
])('refuses the weight %s', async (weight, fault) => {
  const graph = toGraph(ctx, {
    size: 3,
    edges: [
      [0, 1, 1],
      [1, 2, weight],
    ],
  });
  await expect(sparsify(graph, { epsilon: 0.5 })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(`the edge 1 - 2 ${fault}`),
  });
});

test.each([
  [{}, 'either epsilon or keep'],
  [{ epsilon: 0.5, keep: 0.5 }, 'either epsilon or keep'],
  [{ epsilon: 0 }, 'epsilon must be above 0'],
  [{ keep: 10 }, 'at most 1'],
  [{ keep: 0.5, method: 'magic' }, 'resistance or spielman-teng'],
  [{ keep: 0.5, p: 1 }, 'p must be between'],
  [{ keep: 0.5, seed: 0.5 }, 'seed must be a whole number'],
])('refuses the options %j', async (options, message) => {
  await expect(sparsify(toGraph(ctx, grid(2)), options)).rejects.toThrow(message);
});
