import { expect, test } from 'vitest';
import { compareSpectra, createContext, localCut, sparsify } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { clusters, edgesOf, toGraph } from './graphs.js';

const INPUT = clusters({ count: 2, members: 30, links: 2, weight: random => 0.5 + random() });

async function job(ctx, method, partitions) {
  const { graph, ...result } = await sparsify(toGraph(ctx, INPUT, partitions), { keep: 0.4, method, seed: 3 });
  return { ...result, edges: await edgesOf(graph) };
}

test.each([
  ['resistance', 3],
  ['spielman-teng', 2],
  ['resistance', 1],
])('%s in %i partitions gives the same bits under simulated faults', async (method, partitions) => {
  const run = options => simulate(ctx => job(ctx, method, partitions), options);
  const calm = await run({ faults: false });
  const kill = { kind: 'kill', after: 60 };
  const stormy = [await run({ faults: [kill, kill], snapshotInterval: 7 }), await run({ seed: 2 })];
  for (const { value } of stormy) expect(value).toEqual(calm.value);
  expect(stormy.flatMap(({ faults }) => faults)).not.toEqual([]);
});

test('the toolkit gives the same bits under simulated faults', async () => {
  const work = async ctx => {
    const graph = toGraph(ctx, INPUT, 2);
    return [
      await compareSpectra(
        graph,
        graph.mapEdges(({ attr }) => attr * attr),
      ),
      await localCut(graph, [0]),
    ];
  };
  const stormy = await simulate(work, { seed: 4, snapshotInterval: 3 });
  expect(stormy.value).toEqual((await simulate(work, { faults: false })).value);
  expect(stormy.faults).not.toEqual([]);
});

test('killing an executor changes nothing', async () => {
  const ctx = await createContext({ executors: 2, threads: 1, snapshotInterval: 100 });
  try {
    const lost = [];
    let supersteps = 0;
    ctx.onEvent(event => {
      if (event.type === 'executorLost') lost.push(event.executor);
      if (event.type === 'superstep' && ++supersteps === 350) process.kill(ctx.executors()[0].pid, 'SIGKILL');
    });
    const disturbed = await job(ctx, 'resistance', 2);
    expect(lost).toHaveLength(1);
    expect(disturbed).toEqual((await simulate(calm => job(calm, 'resistance', 2), { faults: false })).value);
  } finally {
    await ctx.close();
  }
});
