// Four ways to find the heaviest clique, and what each prunes: node examples/clique-strategies/main.js
import { createContext, maximumWeightClique, mod200Weight, rmatGraph } from 'arcflow';
import { watching } from '../flags.js';

const ctx = await createContext(watching);
// A few vertices have most of the edges, as in a social network.
const graph = rmatGraph(ctx, { scale: 10, edges: 30_000, seed: 1, partitions: 2 }).mapVertices(mod200Weight);

for (const strategy of ['degree', 'whole', 'id', 'fixed-bound']) {
  const { weight, optimal, subproblems } = await maximumWeightClique(graph, { strategy });
  const { total, maxSize, prunedBefore, prunedDuring, solved } = subproblems;
  console.log(`${strategy}: weight ${weight}, ${optimal ? 'proved' : 'not proved'}`);
  console.log(`  sub-problems: ${total}, of up to ${maxSize} vertices`);
  console.log(`  ${prunedBefore} pruned unseen, ${prunedDuring} pruned at first sight, ${solved} searched`);
}
await ctx.close();
