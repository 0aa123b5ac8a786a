import { expect, test } from 'vitest';
import { orderedComplementOf } from '../../src/apps/clique/independent/complement.js';
import { Deadline, Search } from '../../src/apps/clique/search.js';
import { breakTie } from '../../src/apps/clique/solving/tie-break.js';
import { randomNumbers } from '../apps/clique/graphs.js';
import { recorded, sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 3 });

const SIZE = 500;
const PLANTED = 18;
const CLIQUES = 4;

/** A random graph with cliques among its vertices of lowest degree, where local search does not look. */
function plantedCliques() {
  const random = randomNumbers(12345);
  const cliqueOf = vertex => (vertex < CLIQUES * PLANTED ? Math.floor(vertex / PLANTED) : undefined);
  const strangers = Array.from({ length: SIZE }, () => []);
  for (let a = 0; a < SIZE; a++) {
    for (let b = 0; b < a; b++) {
      const density = cliqueOf(b) === undefined ? 0.6 : cliqueOf(a) === cliqueOf(b) ? 1 : 0.53;
      if (random() < density) continue;
      strangers[a].push(b);
      strangers[b].push(a);
    }
  }
  return orderedComplementOf({ rows: strangers, weights: Array(SIZE).fill(1n) });
}

test('a tie that takes many rounds to break is broken the same way by any number of copies', async () => {
  const graph = plantedCliques();
  const answers = new Set();
  for (const count of [1, 2, 5]) {
    const deadline = new Deadline(ctx, {});
    const search = new Search(ctx, deadline, graph.table.scale, { ids: [], exact: BigInt(PLANTED) }, {}, () => {});
    const copies = ctx.parallelize(Array(count).fill(graph), count).cache();
    const { of } = await recorded(ctx, () => breakTie(copies, [], search));
    deadline.close();
    expect(of('taskEnded').length).toBeGreaterThan(1);
    expect(search.incumbent.ids).toHaveLength(PLANTED);
    answers.add(search.incumbent.ids.toSorted().join());
  }
  expect(answers.size).toBe(1);
});
