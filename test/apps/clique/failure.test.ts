import { expect, test } from 'vitest';
import { createContext, maximumWeightClique, maximumWeightIndependentSet } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { complement, fixedPoint, graphOf, heaviestClique, isClique, randomModel } from './graphs.js';

test('an executor that publishes the only optimum and dies does not take it along', async () => {
  // Distinct powers of two: no two cliques weigh the same, so a retry that prunes by the weight finds nothing.
  const model = randomModel(24, 0.5, 1, vertex => 2 ** vertex);
  const optimum = heaviestClique(model);
  let diedAfterPublishing = 0;
  // A kill after each message in turn, and again with other latencies until one falls between the offer and the result.
  for (let seed = 0, after = 0, hasStruck = true; hasStruck || (diedAfterPublishing === 0 && seed < 1000); seed++) {
    after = hasStruck ? after + 1 : 0;
    const job = async ctx => {
      const running = new Set();
      let publishers = [];
      ctx.onEvent(event => {
        if (event.type === 'taskStarted') running.add(event.attempt);
        if (event.type === 'taskEnded') running.delete(event.attempt);
        if (event.type === 'executorLost') running.clear();
        if (event.type === 'taskEnded') publishers = publishers.filter(attempt => attempt !== event.attempt);
      });
      const onImproved = weight => fixedPoint(weight) === optimum && (publishers = [...running]);
      const result = await maximumWeightClique(graphOf(ctx, model), { onImproved });
      return { result, neverReturned: publishers.length > 0 };
    };
    const { value, faults } = await simulate(job, { executors: 1, seed, faults: [{ kind: 'kill', after }] });
    expect(fixedPoint(value.result.weight)).toBe(optimum);
    expect([value.result.optimal, isClique(model, value.result.vertices)]).toEqual([true, true]);
    hasStruck = faults.length > 0;
    if (value.neverReturned) diedAfterPublishing++;
  }
  expect(diedAfterPublishing).toBeGreaterThan(0);
});

test('seeded faults change neither the optimum nor its proof', async () => {
  let struck = 0;
  for (let seed = 0; seed < 12; seed++) {
    const model = randomModel(seed % 2 ? 70 : 36, 0.5, seed);
    const job = ctx =>
      seed % 2
        ? maximumWeightIndependentSet(graphOf(ctx, complement(model), 3), { splitAfter: 0 })
        : maximumWeightClique(graphOf(ctx, model, 3), { splitAfter: 0 });
    const { value, faults } = await simulate(job, { seed, snapshotInterval: 3 });
    expect([fixedPoint(value.weight), value.optimal]).toEqual([heaviestClique(model), true]);
    struck += faults.length;
  }
  expect(struck).toBeGreaterThan(12);
});

test('a fleet shares one dense graph, and survives the kill of an executor in mid-search', async () => {
  // Joining every vertex of each graph to every vertex of the others adds their optima, and multiplies the work.
  const parts = [1, 2, 3].map(seed => randomModel(48, 0.6, seed));
  const missing = parts.flatMap((part, index) => complement(part).edges.map(ends => ends.map(end => end + 48 * index)));
  const joined = complement({ weights: parts.flatMap(part => part.weights), edges: missing });
  const ctx = await createContext({ executors: 2, threads: 1 });
  try {
    const stages = new Set();
    const searchers = new Set();
    let lost = 0;
    ctx.onEvent(event => {
      if (event.type === 'stageStarted' && event.operator === 'searchBranches') stages.add(event.stage);
      if (event.type === 'executorLost') lost++;
      if (event.type !== 'taskEnded' || !stages.has(event.stage) || searchers.size === 2) return;
      if (searchers.add(event.executor).size === 2) process.kill(ctx.executors()[0].pid, 'SIGKILL');
    });
    const result = await maximumWeightClique(graphOf(ctx, joined), { splitAfter: 0.01 });
    expect([fixedPoint(result.weight), result.optimal]).toEqual([
      parts.map(heaviestClique).reduce((a, b) => a + b),
      true,
    ]);
    expect([searchers.size, lost]).toEqual([2, 1]);
  } finally {
    await ctx.close();
  }
});
