import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { certification } from '../../../src/apps/maxflow/certify.js';
import { buildNetwork } from '../../../src/apps/maxflow/build-network.js';
import { createContext, Graph, gridGraph, InputError, maxFlow, rmfNetwork } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { killAt } from '../../fleet/processes.js';
import { recorded, sharedContext } from '../../shared-context.js';
import { expectAgreement, networks } from './brute-force.js';

const ctx = await sharedContext();
const ALGORITHMS = ['pseudoflow', 'push-relabel', 'edmonds-karp'];

const graphOf = (edges, partitions = 2) =>
  Graph.fromEdges(
    ctx.parallelize(
      edges.map(([src, dst, attr]) => ({ src, dst, attr })),
      partitions,
    ),
    0,
  );

describe.each(ALGORITHMS)('%s', algorithm => {
  const solve = (edges, options) => maxFlow(graphOf(edges), { sources: 's', sinks: 't', algorithm, ...options });

  test('agrees with brute force on value, cut and flow, for any partition count and under faults', () =>
    fc.assert(
      fc.asyncProperty(networks, fc.integer({ min: 1, max: 4 }), fc.nat(), async (network, partitions, seed) => {
        await simulate(fleet => expectAgreement(fleet, network, { partitions, algorithm }), {
          seed,
          snapshotInterval: 3,
        });
      }),
      { numRuns: Number(process.env.FLOW_RUNS ?? 75) / (algorithm === 'edmonds-karp' ? 3 : 1) },
    ));

  test('0.1 and 0.2 are exactly 0.3, so the cut nearest the source is found', async () => {
    const { value, cut } = await solve([
      ['s', 'a', 0.1],
      ['s', 'a', 0.2],
      ['a', 't', 0.3],
    ]);
    expect(value).toBe(0.3);
    expect(cut.map(({ src }) => src)).toEqual(['s', 's']);
  });

  test('no crumb of excess is left to circle', async () => {
    const edges = [
      ['s', 'a', 0.7],
      ['s', 'b', 0.1],
      ['b', 'a', 0.1],
      ['a', 'b', 1e-16],
      ['a', 't', 0.7999999999999999],
    ];
    expect((await solve(edges)).exactValue).toBe('0.7999999999999999');
  });

  test.each([Infinity, 2 ** 63, Number.MAX_VALUE])('terminal arcs of %d do not hide a small cut', async huge => {
    const { value, cut } = await solve([
      ['s', 'a', huge],
      ['s', 'b', huge],
      ['a', 'c', 1],
      ['b', 'c', 2],
      ['c', 't', huge],
    ]);
    expect([value, cut.length]).toEqual([3, 2]);
  });

  test('sums beyond 2^53 and 2^64 are exact', async () => {
    const edges = [['s', 't', 1], ...Array(3000).fill(['s', 't', 2 ** 53 - 1])];
    expect((await solve(edges)).exactValue).toBe(String(3000n * (2n ** 53n - 1n) + 1n));
  });

  test('a billionth decides between two cuts of 10^15', async () => {
    const { exactValue, cut } = await solve([
      ['s', 'a', 1e15],
      ['s', 'a', 2e-9],
      ['a', 't', 1e15],
      ['a', 't', 1e-9],
    ]);
    expect(exactValue).toBe('1000000000000000.000000001');
    expect(cut.map(({ src }) => src)).toEqual(['a', 'a']);
  });

  test('an unbounded flow is reported as such', async () => {
    const result = await solve([
      ['s', 'a', Infinity],
      ['a', 't', Infinity],
      ['s', 't', 1],
    ]);
    expect(result).toMatchObject({ value: Infinity, exactValue: 'Infinity', cut: [] });
  });
});

test.each(ALGORITHMS)('%s takes a path of 100,000 vertices in a few supersteps', async algorithm => {
  const path = ctx
    .range(0, 99_999, { partitions: 4 })
    .map(src => ({ src, dst: src + 1, attr: src === 70_000 ? 2 : 5 }));
  const { value, of } = await recorded(ctx, () =>
    maxFlow(Graph.fromEdges(path, 0), { sources: 0, sinks: 99_999, algorithm }),
  );
  expect(value.value).toBe(2);
  expect(value.cut).toEqual([{ src: 70_000, dst: 70_001, capacity: 2 }]);
  expect(of('superstep').length).toBeLessThan(algorithm === 'edmonds-karp' ? 200 : 50);
});

test('on graphs that need global relabelling, all methods and partition counts find the same cut', async () => {
  const side = 60;
  const terminals = { sources: id => id % side === 0, sinks: id => id % side === side - 1 };
  const cuts = [];
  for (const [algorithm, partitions] of [
    ['push-relabel', 1],
    ['pseudoflow', 1],
    ['push-relabel', 3],
    ['pseudoflow', 7],
  ]) {
    const grid = gridGraph(ctx, { rows: side, columns: side, twoWay: true, weights: { min: 1, max: 100 }, partitions });
    cuts.push((await maxFlow(grid, { ...terminals, algorithm })).cut);
  }
  expect(cuts[0].length).toBeGreaterThanOrEqual(side);
  expect(cuts.slice(1)).toEqual([cuts[0], cuts[0], cuts[0]]);
});

test.each([
  [1, 1],
  [2, 1],
  [1, 2 ** 40],
])(
  'a large network with shuffled ids, in %i partitions and scaled by %i, has the cut of the ordered one',
  async (partitions, scale) => {
    const { graph, source, sink } = rmfNetwork(ctx, { side: 8, frames: 600 * partitions, seed: 2, partitions: 1 });
    const shuffled = id => (id * 48_271) % 100_003;
    const edges = graph.edges.map(({ src, dst, attr }) => ({
      src: shuffled(src),
      dst: shuffled(dst),
      attr: attr * scale,
    }));
    const ordered = await maxFlow(graph, { sources: source, sinks: sink });
    const { value, cut } = await maxFlow(Graph.fromEdges(edges, 0, { partitions }), {
      sources: shuffled(source),
      sinks: shuffled(sink),
    });
    expect(value).toBe(ordered.value * scale);
    expect(new Set(cut.map(({ src }) => src))).toEqual(new Set(ordered.cut.map(({ src }) => shuffled(src))));
  },
);

test('an executor killed during a max-flow changes neither the cut nor the flow on any edge', async () => {
  const solveOn = async fleet => {
    const { graph, source, sink } = rmfNetwork(fleet, { side: 12, frames: 24, partitions: 4 });
    const { value, cut, flow } = await maxFlow(graph, { sources: source, sinks: sink, algorithm: 'push-relabel' });
    return { value, cut, flows: await flow.edges.collect() };
  };
  await using fleet = await createContext({ executors: 2, snapshotInterval: 4 });
  killAt(fleet, 2, event => event.type === 'superstep' && event.name === 'drainTier');
  const { value, of } = await recorded(fleet, () => solveOn(fleet));
  expect(of('rollback')[0].toStep).toBeGreaterThan(0);
  expect(value).toEqual(await solveOn(ctx));
});

test('Edmonds-Karp takes the shortest path first, and the widest of equals', async () => {
  const edges = [
    ['s', 'a', 1],
    ['s', 'b', 9],
    ['a', 'c', 9],
    ['b', 'c', 9],
    ['c', 't', 9],
  ];
  const { value, communication } = await maxFlow(graphOf(edges), {
    sources: 's',
    sinks: 't',
    algorithm: 'edmonds-karp',
  });
  expect([value, communication.rounds, communication.broadcastIds]).toEqual([9, 1, 4 * 2]);
});

test('capacities can come from records, on a subgraph of a graph that is cut by vertex', async () => {
  const roads = graphOf(
    [
      [1, 2, { lanes: 2 }],
      [2, 4, { lanes: 3 }],
      [1, 3, { lanes: 5 }],
      [3, 4, { lanes: 5 }],
    ],
    4,
  );
  const open = roads.partitionBy('EdgePartition2D').subgraph({ vertex: id => id !== 3 });
  const { value, flow } = await maxFlow(open, { sources: 1, sinks: 4, capacity: ({ lanes }) => 900 * lanes });
  expect(value).toBe(1800);
  expect((await flow.vertices.collect()).sort()).toEqual([
    [1, true],
    [2, false],
    [4, false],
  ]);
});

test.each([
  [5, { sources: 7, sinks: 2 }, 'the source 7 is not a vertex'],
  [5, { sources: 1, sinks: '2' }, 'the sink "2" is not a vertex'],
  [5, { sources: [1, 2], sinks: 2 }, 'vertex 2 is both a source and a sink'],
  [5, { sources: [], sinks: 2 }, 'no vertex is a source'],
  [-1, { sources: 1, sinks: 2 }, 'the edge from 1 to 2 is negative (-1)'],
  ['5', { sources: 1, sinks: 2 }, 'the edge from 1 to 2 is not a number'],
  [5, { sources: 1, sinks: 2, algorithm: 'guess' }, 'no algorithm "guess"'],
])('capacity %o with %o is an input error', async (capacity, options, message) => {
  const error = await maxFlow(graphOf([[1, 2, capacity]]), options).catch(thrown => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test.each([
  [[2, 2], [1, 1, 0], undefined],
  [[3, 3], [1, 1, 0], /does not fit/],
  [[2, 1], [1, 1, 0], /not conserved at 2/],
  [[1, 1], [1, 1, 0], /the flow is 1 units, and the cut 2/],
  [[2, 2], [1, 0, 0], /the flow is 2 units, and the cut 5/],
  [[0, 0], [1, 1, 1], /terminal 3 is on the wrong side/],
])('the check of flow %j and sides %j finds %s', async (flow, sides, fault) => {
  const { network, problem } = await buildNetwork(
    graphOf(
      [
        [1, 2, 5],
        [2, 3, 2],
      ],
      1,
    ),
    { sources: 1, sinks: 3 },
  );
  const claim = ctx.parallelize([{ flow: Float64Array.from(flow), sourceSide: Uint8Array.from(sides) }], 1);
  const check = ctx.program({ name: 'verify', inputs: [network, claim], program: certification, args: problem });
  expect((await check.result()).fault).toEqual(fault && expect.stringMatching(fault));
});
