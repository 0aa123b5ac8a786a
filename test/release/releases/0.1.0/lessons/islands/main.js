// The islands of a grid, found on its graph and from its matrix: node examples/islands/main.js
import { createContext, findIslands, Graph } from 'arcflow';
import { watching } from '../flags.js';

// A ring of 12 buses, with a feeder of 4 more that hangs from bus 3.
const ring = Array.from({ length: 12 }, (_, bus) => [bus + 1, ((bus + 1) % 12) + 1]);
const lines = [...ring, [3, 13], [13, 14], [14, 15], [15, 16]].map(([src, dst]) => ({
  src,
  dst,
  attr: `${src}-${dst}`,
}));

const ctx = await createContext(watching);
const grid = Graph.fromEdges(ctx.parallelize(lines, 2), 0);
const show = islands => islands.map(buses => `{${buses.join(' ')}}`).join(' ');

for (const outage of [['1-2'], ['13-14'], ['1-2', '7-8']]) {
  const damaged = grid.subgraph({ edge: ({ attr: line }) => !outage.includes(line) });
  console.log(`without ${outage.join(' and ')}`);
  console.log(`  by graph:  ${show(await findIslands(damaged, { method: 'graph' }))}`);
  console.log(`  by matrix: ${show(await findIslands(damaged, { method: 'matrix' }))}`);
}

// The matrix method by hand, on the last outage. A pair [a, b] is a one in row a and column b.
const standing = grid.edges.filter(({ attr: line }) => line !== '1-2' && line !== '7-8');
let reach = standing
  .flatMap(({ src, dst }) => [
    [src, dst],
    [dst, src],
    [src, src],
    [dst, dst],
  ])
  .distinct();
for (let hops = 1, before = 0, ones; (ones = await reach.count()) > before; hops *= 2, before = ones) {
  console.log(`within ${hops} ${hops === 1 ? 'line' : 'lines'}: ${ones} pairs`);
  // The matrix is symmetric, so two buses that both reach a third are a one of its square.
  reach = reach.join(reach).values().distinct();
}
await ctx.close();
