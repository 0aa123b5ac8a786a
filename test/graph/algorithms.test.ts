import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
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
