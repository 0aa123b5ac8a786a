import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Deadline, Search } from '../../../src/apps/clique/search.js';
import { verify } from '../../../src/apps/clique/verify.js';
import { InputError, maximumWeightClique, mod200Weight } from '../../../src/index.js';
import { sharedContext } from '../../shared-context.js';
import { anyModel, fixedPoint, graphOf, heaviestClique, isClique, randomModel, weightOf } from './graphs.js';

const ctx = await sharedContext({ threads: 2 });
const STRATEGIES = ['degree', 'whole', 'id', 'fixed-bound'];
const solve = (weights, edges, options) => maximumWeightClique(graphOf(ctx, { weights, edges }), options);

/**
 * The model's vertices come first, and after them a decoy that has the higher degrees and bounds but no triangle.
 * The first clique is looked for there, so the sub-problems have the real work to do.
 */
function behindDecoy({ weights, edges }) {
  const side = [...Array(260).keys()].map(vertex => weights.length + vertex);
  const links = side.flatMap((a, index) => side.slice(0, 90).map((_, step) => [a, side[(index + step) % 260] + 260]));
  return { weights: [...weights, ...Array(520).fill(250)], edges: [...edges, ...links] };
}

function expectOptimum(model, result, optimum = heaviestClique(model)) {
  expect(fixedPoint(result.exactWeight)).toBe(optimum);
  expect(weightOf(model, result.vertices)).toBe(optimum);
  expect(isClique(model, result.vertices)).toBe(true);
  expect(result).toMatchObject({ optimal: true, stopped: false, upperBound: result.weight, subproblems: { open: 0 } });
}

describe('against brute force', () => {
  test('any graph, weights, strategy and partition count', async () => {
    const settings = [fc.constantFrom(...STRATEGIES), fc.integer({ min: 1, max: 4 }), fc.constantFrom(0, 4)];
    await fc.assert(
      fc.asyncProperty(anyModel(14), ...settings, async (model, strategy, partitions, splitAfter) =>
        expectOptimum(model, await maximumWeightClique(graphOf(ctx, model, partitions), { strategy, splitAfter })),
      ),
      { numRuns: 100 },
    );
  });

  test.each(STRATEGIES)('strategy %s finds what the first clique missed, however far it splits', async strategy => {
    const model = randomModel(60, 0.55, STRATEGIES.indexOf(strategy));
    const hidden = behindDecoy(model);
    const graph = graphOf(ctx, hidden, 3);
    for (const splitAfter of [0, Infinity]) {
      const improvements = [];
      const onImproved = weight => improvements.push(weight);
      const bounds = [];
      const onBound = bound => bounds.push(bound);
      const result = await maximumWeightClique(graph, { strategy, splitAfter, onImproved, onBound });
      expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => b - a));
      expect([bounds.length > 2, bounds.at(-1)]).toEqual([true, result.weight]);
      expectOptimum(hidden, result, heaviestClique(model));
      expect(improvements).toContain(500);
      expect(improvements.at(-1)).toBe(result.weight);
      expect(improvements).toEqual([...new Set(improvements)].sort((a, b) => a - b));
      expect(result.subproblems.split > 0).toBe(splitAfter === 0 && ['degree', 'id'].includes(strategy));
    }
  });

  test('the heuristic returns a clique and a valid bound, and claims no proof that it lacks', async () => {
    const model = randomModel(60, 0.6, 5);
    const result = await maximumWeightClique(graphOf(ctx, behindDecoy(model), 2), { heuristic: true });
    expect(isClique(model, result.vertices)).toBe(true);
    expect(fixedPoint(result.weight) * 10n).toBeGreaterThan(heaviestClique(model) * 9n);
    expect(fixedPoint(result.upperBound)).toBeGreaterThan(heaviestClique(model));
    expect(result).toMatchObject({ optimal: false, stopped: false });
  });

  test.each(['whole', 'id'])('strategy %s takes apart a sub-problem too large for a matrix', async strategy => {
    const weights = Array.from({ length: 6000 }, (_, vertex) => (vertex >= 20 && vertex < 23 ? 11 : 10));
    const edges = weights.slice(3).flatMap((_, index) => [
      [0, index + 1],
      [index + 1, index + 2],
      [index + 1, index + 3],
    ]);
    expect(await solve(weights, edges, { strategy })).toMatchObject({ vertices: [0, 20, 21, 22], optimal: true });
  });
});

describe('weights', () => {
  test('decimal fractions add up without error', async () => {
    expect(await solve([0.1, 0.2, 0.25], [[0, 1]])).toMatchObject({
      weight: 0.3,
      exactWeight: '0.3',
      weights: [0.1, 0.2],
    });
  });

  test('sums that a double cannot tell apart are still ranked', async () => {
    const result = await solve(
      [2 ** 53, 1, 2 ** 53, 0.5],
      [
        [0, 1],
        [2, 3],
      ],
    );
    expect(result).toMatchObject({ exactWeight: '9007199254740993', vertices: [0, 1], optimal: true });
  });

  test('a vertex without positive weight is never taken', async () => {
    const triangle = [
      [0, 1],
      [1, 2],
      [0, 2],
    ];
    expect(await solve([4, 0, -1], triangle)).toMatchObject({ weight: 4, vertices: [0] });
    expect(await solve([-4, 0, -1], triangle)).toMatchObject({ weight: 0, vertices: [], optimal: true });
  });

  test('an isolated vertex can be the optimum, and the empty graph has the empty clique', async () => {
    expect(
      await solve(
        [1, 2, 9],
        [
          [0, 1],
          [2, 2],
        ],
      ),
    ).toMatchObject({ weight: 9, vertices: [2] });
    expect(await solve([], [])).toMatchObject({ weight: 0, vertices: [], optimal: true, subproblems: { total: 0 } });
  });

  test.each([NaN, Infinity, 'heavy'])('a weight of %s is refused by name', async weight => {
    await expect(solve([1, weight], [[0, 1]])).rejects.toThrow(/vertex 1 is not a finite number/);
  });

  test('mod200 goes by the id as written', () => {
    const ids = [0, 1, 199, 200, -1, '007', '18446744073709551617', 401n];
    expect(ids.map(mod200Weight)).toEqual([1, 2, 200, 1, 200, 8, 18, 2]);
    expect(() => mod200Weight('a')).toThrow(InputError);
  });
});

test('string ids, reversed edges and left-out vertices change nothing', async () => {
  const model = randomModel(30, 0.5, 1);
  const graph = graphOf(ctx, model, 3, vertex => `v${vertex}`).subgraph({ vertex: (_, weight) => weight < 150 });
  const { exactWeight, graph: facts } = await maximumWeightClique(graph.reverse());
  const weights = model.weights.map(weight => (weight < 150 ? weight : 0));
  expect(fixedPoint(exactWeight)).toBe(heaviestClique({ ...model, weights }));
  expect(facts.vertices).toBe(weights.filter(Boolean).length);
});

test.each([1, 3])("the statistics follow the thesis's definitions on %i partitions", async partitions => {
  // A hub with five spokes, of which 1 and 2 are joined, with one edge repeated and a loop.
  const edges = [
    [0, 1],
    [0, 2],
    [0, 3],
    [0, 4],
    [0, 5],
    [1, 2],
    [2, 1],
    [3, 3],
  ];
  const graph = graphOf(ctx, { weights: [1, 1, 1, 1, 1, 1], edges }, partitions);
  expect(await maximumWeightClique(graph)).toMatchObject({
    graph: { vertices: 6, edges: 6, maxDegree: 5, meanDegree: 2 },
    subproblems: { total: 6, pruned: 6, prunedBefore: 6, solved: 0, maxSize: 2, meanSize: 1 },
  });
  expect((await maximumWeightClique(graph, { strategy: 'id' })).subproblems.maxSize).toBe(5);
  expect((await maximumWeightClique(graph, { strategy: 'whole' })).subproblems).toMatchObject({ total: 1, solved: 1 });
});

test('the live bound prunes sub-problems that the fixed one has to solve', async () => {
  const graph = graphOf(ctx, behindDecoy(randomModel(60, 0.55, 2)));
  const live = await maximumWeightClique(graph);
  const fixed = await maximumWeightClique(graph, { strategy: 'fixed-bound' });
  expect(live.subproblems.solved).toBeLessThan(fixed.subproblems.solved);
});

describe('stopping early', () => {
  const hard = randomModel(400, 0.92, 1);
  const graph = graphOf(ctx, hard);

  test.each([0, 0.3])('a time limit of %f s gives a clique and a bound', async timeLimit => {
    const result = await maximumWeightClique(graph, { timeLimit });
    expect(result).toMatchObject({ optimal: false, stopped: true });
    expect(isClique(hard, result.vertices)).toBe(true);
    expect(result.upperBound).toBeGreaterThan(result.weight);
    const { total, pruned, solved, open } = result.subproblems;
    expect([open > 0, pruned + solved + open]).toEqual([true, total]);
  });

  test('the bound holds wherever the signal strikes', async () => {
    const model = randomModel(60, 0.6, 9);
    const hidden = graphOf(ctx, behindDecoy(model), 2);
    const optimum = heaviestClique(model);
    const weights = new Set();
    for (let jobs = 1, isProved = false; !isProved; jobs *= 3) {
      const controller = new AbortController();
      let ended = 0;
      const stop = ctx.onEvent(event => event.type === 'jobEnded' && ++ended === jobs && controller.abort());
      const result = await maximumWeightClique(hidden, { signal: controller.signal, splitAfter: 0 }).finally(stop);
      expect(fixedPoint(result.upperBound)).toBeGreaterThanOrEqual(optimum);
      if (result.optimal) expect(fixedPoint(result.weight)).toBe(optimum);
      weights.add(result.weight);
      isProved = result.optimal;
    }
    expect(weights.size).toBeGreaterThan(1);
  });

  test('the bound holds when the tasks are too slow to hand back their work', async () => {
    const model = randomModel(60, 0.6, 9);
    const hidden = graphOf(ctx, behindDecoy(model), 2);
    const optimum = heaviestClique(model);
    let cancelled = 0;
    for (let tasks = 1, isProved = false; !isProved; tasks *= 3) {
      const controller = new AbortController();
      let started = 0;
      const stop = ctx.onEvent(event => {
        if (event.type === 'jobEnded' && event.status === 'cancelled') cancelled++;
        if (event.type !== 'taskStarted' || ++started !== tasks) return;
        // The time that tasks are given after the signal passes at once.
        vi.useFakeTimers({ toFake: ['setTimeout'] });
        controller.abort();
        vi.runOnlyPendingTimers();
        vi.useRealTimers();
      });
      const result = await maximumWeightClique(hidden, { signal: controller.signal, splitAfter: 0 }).finally(stop);
      expect(fixedPoint(result.upperBound)).toBeGreaterThanOrEqual(optimum);
      if (result.optimal) expect(fixedPoint(result.weight)).toBe(optimum);
      isProved = result.optimal;
    }
    expect(cancelled).toBeGreaterThan(0);
  });

  test('a clique that is offered after the tasks were cancelled is not shown', () => {
    const shown = [];
    const deadline = new Deadline(ctx, {});
    const scale = { decimals: 0, unit: 1n };
    const search = new Search(ctx, deadline, scale, { ids: [], exact: 0n }, {}, ({ ids }) => shown.push(ids));
    search.rules.best.offer(1, { ids: ['early'], exact: 1n });
    deadline.close();
    search.rules.best.offer(2, { ids: ['late'], exact: 2n });
    expect([shown, search.incumbent.ids]).toEqual([[['early']], ['early']]);
  });

  test('a dense graph in one partition is searched by every thread', async () => {
    const controller = new AbortController();
    const [stages, copies] = [new Set(), new Set()];
    const stop = ctx.onEvent(({ type, operator, stage, partition }) => {
      if (type === 'stageStarted' && operator === 'searchBranches') stages.add(stage);
      if (type === 'taskEnded' && stages.has(stage) && copies.add(partition).size === 2) controller.abort();
    });
    await maximumWeightClique(graph, { signal: controller.signal }).finally(stop);
    expect(copies).toEqual(new Set([0, 1]));
  });
});

test.each([
  ['clique', [0, 2], 4n, /0 and 2 are not adjacent/],
  ['clique', [0, 1], 4n, /weighs 3, not 4/],
  ['clique', [7], 1n, /7 is listed twice, or is no vertex/],
  ['independent set', [1, 2], 5n, /1 and 2 are adjacent/],
  ['independent set', [0, 0], 2n, /0 is listed twice/],
])('the check refuses a false %s %j', async (kind, ids, exact, message) => {
  const path = graphOf(
    ctx,
    {
      weights: [1, 2, 3],
      edges: [
        [0, 1],
        [1, 2],
      ],
    },
    2,
  );
  await expect(verify(path, kind, { find: { ids, exact }, bound: 0n, decimals: 0 })).rejects.toThrow(message);
});

test.each([{ strategy: 'best' }, { timeLimit: -1 }, { timeLimit: NaN }, { splitAfter: -1 }, { seed: 0.5 }])(
  'the option %j is refused',
  options => expect(solve([1], [], options)).rejects.toThrow(InputError),
);
