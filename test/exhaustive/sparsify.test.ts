import { expect, test } from 'vitest';
import { connectedGraphs, expectTrueError, goalsFor, relabelled } from '../apps/sparsify/small-graphs.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext();
const FIRST_SEED = 100_000 * Number(process.env.ARCFLOW_TEST_SEED ?? 0);

// The counts are OEIS A001349. Fewer vertices get more seeds, since an unlucky start is likelier there.
test.each([
  { size: 2, count: 1, rounds: 2 },
  { size: 3, count: 2, rounds: 20 },
  { size: 4, count: 6, rounds: 10 },
  { size: 5, count: 21, rounds: 4 },
  { size: 6, count: 112, rounds: 2 },
])('the reported error is the true one on all connected graphs of $size vertices', async ({ size, count, rounds }) => {
  const graphs = connectedGraphs(size);
  expect(graphs).toHaveLength(count);
  let seed = FIRST_SEED;
  for (const graph of graphs) {
    const runs = ['resistance', 'spielman-teng'].flatMap(method => goalsFor(graph).map(goal => ({ ...goal, method })));
    for (let round = 0; round < rounds; round++) {
      await Promise.all(
        runs.map(options => {
          seed++;
          return expectTrueError(ctx, relabelled(graph, seed), { ...options, seed }, seed % 41 === 0 ? 2 : 1);
        }),
      );
    }
  }
});
