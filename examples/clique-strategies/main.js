// Four ways to find the heaviest clique, and what each prunes: node examples/clique-strategies/main.js
import { createContext, maximumWeightClique, mod200Weight, rmatGraph } from 'arcflow';
import { watching } from '../flags.js';

const ctx = await createContext(watching);
// A few vertices have most of the edges, as in a social network.
const graph = rmatGraph(ctx, { scale: 11, edges: 16_000, seed: 1, partitions: 2 }).mapVertices(mod200Weight);

const table = {};
for (const strategy of ['degree', 'whole', 'id', 'fixed-bound']) {
  const startedAt = performance.now();
  const { weight, optimal, subproblems } = await maximumWeightClique(graph, { strategy });
  const { total, maxSize: largest, pruned, solved } = subproblems;
  table[strategy] = { weight, optimal, total, largest, pruned, solved, ms: Math.round(performance.now() - startedAt) };
}
console.table(table);
await ctx.close();
