import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../src/testing/index.js';
import { anyInput, anyStep, OPERATORS, runScript, sortedPairs } from './scripts.js';

const RUNS = Number(process.env.ARCFLOW_PROPERTY_RUNS ?? 1);
const calm = async job => (await simulate(job, { faults: false, executors: 1 })).value;
const anyPlacement = fc.array(anyStep(['partitionBy', 'reverse', 'keepVertices']), { maxLength: 2 });

test.each(Object.keys(OPERATORS))('%s agrees with the model under any placement', async operator => {
  const property = fc.asyncProperty(anyInput, anyPlacement, anyStep([operator]), async (input, before, step) => {
    const { seen } = await calm(ctx => runScript(input, [...before, step], ctx));
    expect(seen).toEqual((await runScript(input, [...before, step])).seen);
  });
  await fc.assert(property, { numRuns: RUNS * (/pregel|activeRounds/.test(operator) ? 24 : 5) });
});

test('degrees and neighbourhoods agree with the model', async () => {
  const anyDirection = fc.constantFrom('in', 'out', 'either');
  const property = fc.asyncProperty(anyInput, anyPlacement, anyDirection, async (input, script, direction) => {
    const look = async ctx => {
      const { graph } = await runScript(input, script, ctx);
      const lists = [graph.collectNeighborIds(direction), graph.collectNeighbors(direction)];
      // The two entries of a loop lie side by side, so only those of parallel loops depend on the model's order.
      const edges = graph.groupEdges().collectEdges(direction);
      return Promise.all([graph.degrees, graph.inDegrees, graph.outDegrees, edges, ...lists].map(sortedPairs));
    };
    expect(await calm(look)).toEqual(await look(undefined));
  });
  await fc.assert(property, { numRuns: RUNS * 10 });
});

test('scripts of operators agree with the model while executors fail', async () => {
  let faults = 0;
  const anyScript = fc.array(anyStep(), { minLength: 3, maxLength: 7 });
  const property = fc.asyncProperty(anyInput, anyScript, fc.nat(), async (input, script, seed) => {
    const run = await simulate(ctx => runScript(input, script, ctx), {
      seed,
      snapshotInterval: 2,
      checkpointInterval: 12,
    });
    faults += run.faults.length;
    expect(run.value.seen).toEqual((await runScript(input, script)).seen);
  });
  await fc.assert(property, { numRuns: RUNS * 15 });
  expect(faults).toBeGreaterThan(5);
});
