import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { LevelMemory } from '../../src/graph/algorithms/shortest-paths/level-memory.js';
import * as arcflow from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { sharedContext } from '../shared-context.js';
import * as oracle from './oracles.js';
import { anyInput, anyStep, OPERATORS, sortedPairs, waysOf } from './scripts.js';

const RUNS = Number(process.env.ARCFLOW_PROPERTY_RUNS ?? 1);
const ctx = await sharedContext();
const { Graph, InputError } = arcflow;

/** Weights from 0 to 10^12, so that some lie far beyond the buckets of a search. */
const spread = graph => graph.mapEdges(({ attr }) => (attr % 7 === 0 ? attr * 1e10 : attr % 5));

/** Each is run with Arcflow's algorithms and with the oracles. `ids` are a few vertices of the graph. */
const CASES = {
  pageRank: (run, graph) => run.pageRank(graph, { iterations: 6, damping: 0.7 }),
  'personalized pageRank': (run, graph, ids) => run.pageRank(graph, { iterations: 6, damping: 0.85, sources: ids }),
  connectedComponents: (run, graph) => run.connectedComponents(graph),
  stronglyConnectedComponents: (run, graph) => run.stronglyConnectedComponents(graph),
  breadthFirstSearch: (run, graph, ids) => run.breadthFirstSearch(graph, ids),
  shortestPaths: (run, graph, ids) => run.shortestPaths(spread(graph), ids),
  landmarkDistances: (run, graph, ids) => run.landmarkDistances(graph, ids, { weighted: ids.length > 1 }),
  triangleCount: (run, graph) => run.triangleCount(graph),
  clusteringCoefficient: (run, graph) => run.clusteringCoefficient(graph, { directed: false }),
  'directed clusteringCoefficient': (run, graph) => run.clusteringCoefficient(graph, { directed: true }),
  labelPropagation: (run, graph) => run.labelPropagation(graph, { iterations: 4 }),
  coreNumbers: (run, graph) => run.coreNumbers(graph),
  kCore: (run, graph) => run.kCore(graph, 2),
};

const approximately = pairs =>
  pairs.map(([id, value]) => [id, typeof value === 'number' && value % 1 ? expect.closeTo(value, 12) : value]);

test.each(Object.keys(CASES))('%s agrees with its definition, under any placement and faults', async name => {
  const anyPlacement = fc.array(anyStep(['partitionBy', 'reverse', 'keepVertices']), { maxLength: 2 });
  const property = fc.asyncProperty(anyInput, anyPlacement, fc.nat(), async (drawn, script, seed) => {
    const input = { ...drawn, values: 'number' };
    const prepare = ways => script.reduce((graph, [operator, k]) => OPERATORS[operator](graph, k, ways), ways.build());
    const model = prepare(waysOf(input));
    const ids = model.vertices.slice(0, 1 + (seed % 3)).map(([id]) => id);
    fc.pre(ids.length > 0);
    const job = simulated => sortedPairs(CASES[name](arcflow, prepare(waysOf(input, simulated)), ids).vertices);
    const { value } = await simulate(job, { seed, snapshotInterval: 2 });
    const expected = await sortedPairs(CASES[name](oracle, model, ids).vertices);
    expect(value).toEqual(
      name.includes('pageRank') ? expected.map(([id, rank]) => [id, expect.closeTo(rank, 12)]) : expected,
    );
  });
  await fc.assert(property, { numRuns: RUNS * 8 });
});

test.each(Object.keys(CASES))('%s agrees with its definition on a graph with hubs', async name => {
  const graph = arcflow.rmatGraph(ctx, {
    scale: 7,
    edges: name.includes('pageRank') ? 9000 : 900,
    weights: { min: 0, max: 96 },
    partitions: 3,
  });
  const model = oracle.modelOf(await graph.vertices.collect(), await graph.edges.collect());
  const ids = model.edges.slice(0, 1).map(edge => edge.src);
  const expected = await sortedPairs(CASES[name](oracle, model, ids).vertices);
  expect(await sortedPairs(CASES[name](arcflow, graph, ids).vertices)).toEqual(approximately(expected));
});

test('later calls on a graph take nothing but its edges from earlier ones', async () => {
  const graph = arcflow.rmatGraph(ctx, { scale: 5, edges: 300, weights: { min: 0, max: 96 }, partitions: 2 });
  const model = oracle.modelOf(await graph.vertices.collect(), await graph.edges.collect());
  const calls = [
    ...['pageRank', 'personalized pageRank', 'breadthFirstSearch', 'triangleCount'].map(name => CASES[name]),
    (run, graph, ids) => run.shortestPaths(graph, ids),
    CASES.shortestPaths,
    CASES.clusteringCoefficient,
    CASES['directed clusteringCoefficient'],
  ];
  for (const { src } of [model.edges[0], model.edges.at(-1)]) {
    for (const call of calls) {
      const expected = await sortedPairs(call(oracle, model, [src]).vertices);
      expect(await sortedPairs(call(arcflow, graph, [src]).vertices)).toEqual(approximately(expected));
    }
  }
});

test('repeated breadth-first searches go bottom-up, and agree with their definition under faults', async () => {
  const options = { scale: 7, edges: 700, partitions: 3 };
  const local = arcflow.rmatGraph(ctx, options);
  const model = oracle.modelOf(await local.vertices.collect(), await local.edges.collect());
  const sources = [0, 250, 500].map(edge => model.edges[edge].src);
  const expected = await Promise.all(sources.map(id => sortedPairs(oracle.breadthFirstSearch(model, [id]).vertices)));
  const bottomUp = vi.spyOn(LevelMemory.prototype, 'expandBottomUp');
  const job = async simulated => {
    const graph = arcflow.rmatGraph(simulated, options);
    const depths = [];
    for (const id of sources) depths.push(await sortedPairs(arcflow.breadthFirstSearch(graph, id).vertices));
    return depths;
  };
  for (let seed = 0; seed < 4 * RUNS; seed++) {
    expect((await simulate(job, { seed, snapshotInterval: 2 })).value).toEqual(expected);
  }
  expect(bottomUp).toHaveBeenCalled();
  bottomUp.mockRestore();
});

test('PageRank is right where edges run between the tiles of a partition', async () => {
  const count = 270_000;
  const targetsOf = src => [src >> 1, (src * 7919) % count];
  const edges = ctx.range(0, count).flatMap(src => targetsOf(src).map(dst => ({ src, dst, attr: 0 })));
  let expected = new Float64Array(count).fill(1 / count);
  for (let round = 0; round < 3; round++) {
    const next = new Float64Array(count).fill(0.5 / count);
    expected.forEach((rank, src) => targetsOf(src).forEach(dst => (next[dst] += rank / 4)));
    expected = next;
  }
  const { vertices } = Graph.fromEdges(edges, 0, { partitions: 1 }).pageRank({ iterations: 3, damping: 0.5 });
  const errors = (await vertices.collect()).map(([id, rank]) => Math.abs(rank / expected[id] - 1));
  expect(errors.filter(error => error < 1e-12).length).toBe(count);
});

test('components are right in a dense graph that has several large ones', async () => {
  // Vertices are linked where their ids agree modulo 3, each to the next 40 of its kind.
  const edges = ctx
    .range(0, 1200)
    .flatMap(src => Array.from({ length: 40 }, (_, step) => ({ src, dst: src + 3 * (step + 1), attr: 0 })));
  for (const partitions of [1, 2]) {
    expect(await sortedPairs(Graph.fromEdges(edges, 0, { partitions }).connectedComponents().vertices)).toEqual(
      Array.from({ length: 1320 }, (_, id) => [id, id % 3]),
    );
  }
});

test('distances are right when they cross partitions often and far outrun the buckets', async () => {
  const grid = arcflow.gridGraph(ctx, {
    rows: 30,
    columns: 30,
    twoWay: true,
    weights: { min: 0, max: 99 },
    partitions: 4,
  });
  const roads = grid.mapEdges(({ attr }) => (attr < 55 ? attr : 1.4 ** attr));
  const model = oracle.modelOf(await roads.vertices.collect(), await roads.edges.collect());
  expect(await sortedPairs(arcflow.shortestPaths(roads, 17).vertices)).toEqual(
    oracle.shortestPaths(model, [17]).vertices,
  );
});

test('PageRank runs to its tolerance, and says when it did not get there', async () => {
  // 1 -> 2 with a dead end: r1 = (1 - d + d r2) / 2 and r1 + r2 = 1.
  const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 0 }], 2), 0);
  const ranked = graph.pageRank();
  expect(await sortedPairs(ranked.vertices)).toEqual([
    [1, expect.closeTo(1 / 2.85, 9)],
    [2, expect.closeTo(1.85 / 2.85, 9)],
  ]);
  expect(await ranked.outcome()).toMatchObject({ converged: true });
  expect(await graph.pageRank({ tolerance: 1e-9, iterations: 3 }).outcome()).toMatchObject({
    iterations: 3,
    converged: false,
  });
});

test('every algorithm takes a graph with no vertices', async () => {
  const empty = Graph.fromEdges(ctx.parallelize([], 2), 0);
  for (const run of Object.values(CASES).filter(run => run.length === 2)) {
    expect(await run(arcflow, empty).vertices.collect()).toEqual([]);
  }
  const emptied = arcflow.gridGraph(ctx, { rows: 2, columns: 2 }).subgraph({ vertex: () => false });
  expect(await emptied.pageRank().outcome()).toEqual({ iterations: 1, change: 0, converged: true });
});

test('a missing source and a bad weight are named', async () => {
  const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: -3 }], 2), 0);
  const failure = result => result.vertices.collect().catch(error => [error instanceof InputError, error.message]);
  expect(await failure(arcflow.breadthFirstSearch(graph, '1'))).toEqual([
    true,
    expect.stringContaining('no vertex "1"'),
  ]);
  expect(await failure(graph.pageRank({ sources: [1, 7] }))).toEqual([true, expect.stringContaining('no vertex 7')]);
  expect(await failure(arcflow.shortestPaths(graph, 1))).toEqual([
    true,
    expect.stringContaining('from 1 to 2 weighs -3'),
  ]);
  expect(() => graph.pageRank({ damping: 85 })).toThrow('damping must be from 0 to 1');
});

describe('a chain of a million vertices', () => {
  const length = 1_000_000;
  const chain = arcflow.gridGraph(ctx, { rows: 1, columns: length, partitions: 2 });
  const total = graph =>
    graph.fragments
      .map(({ vertices }) => arcflow.numbersOf(vertices.values).reduce((a, b) => a + b))
      .reduce((a, b) => a + b);
  const sumOfIds = (length * (length - 1)) / 2;

  test.each([
    ['weak components', () => chain.connectedComponents(), 0],
    ['strong components', () => chain.stronglyConnectedComponents(), sumOfIds],
    ['strong components both ways', () => chain.symmetrize().stronglyConnectedComponents(), 0],
    ['breadth-first search', () => arcflow.breadthFirstSearch(chain, 0), sumOfIds],
    [
      'shortest paths',
      () =>
        arcflow.shortestPaths(
          chain.mapEdges(() => 2),
          0,
        ),
      2 * sumOfIds,
    ],
    ['core numbers', () => arcflow.coreNumbers(chain), length],
    ['triangles', () => chain.triangleCount(), 0],
    ['label propagation', () => arcflow.labelPropagation(chain, { iterations: 1 }), sumOfIds - length + 2],
    ['PageRank', () => chain.pageRank({ iterations: 3 }), 1],
  ])('has the right %s', async (_, run, expected) => {
    expect(await total(run())).toBeCloseTo(expected, 6);
  });
});
