import { expect, test } from 'vitest';
import { createContext, Graph } from '../../src/index.js';
import { warningsOf } from '../heard-warnings.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1 });
const numbers = ctx.range(0, 4);
const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2 }]), 0);

test.each([
  ['createContext', 'did you mean "executors"?', async () => (await createContext({ executor: 2 })).close()],
  ['pageRank', 'did you mean "iterations"?', () => graph.pageRank({ maxIter: 1 })],
  ['subgraph', 'it takes vertex, edge', () => graph.subgraph({ vpred: Boolean })],
  ['sample', 'did you mean "seed"?', () => numbers.sample(0.5, { sead: 1 })],
  ['collect', 'did you mean "maxBytes"?', () => numbers.collect({ maxbytes: 1 })],
  ['parallelize', 'did you mean "partitions"?', () => ctx.parallelize([], { slices: undefined, partition: 2 })],
  ['groupBy', 'did you mean "partitions"?', () => numbers.groupBy(String, { numPartitions: 2 })],
])('an unknown option of %s gets one warning: %s', async (operator, advice, call) => {
  const warnings = await warningsOf(() => Promise.all([call(), call()]));
  expect(warnings).toEqual([expect.stringContaining(advice)]);
  expect(warnings[0]).toMatch(
    new RegExp(`^${operator}\\(\\): the unknown option "\\w+".*unknown-options.test.ts:\\d+`),
  );
});

test('known options get none, though they are handed on to operators that take fewer', async () => {
  const { signal } = new AbortController();
  const work = () => Promise.all([numbers.takeSample(2, { seed: 1, signal }), numbers.sortBy(String, false).count()]);
  expect(await warningsOf(work)).toEqual([]);
});
