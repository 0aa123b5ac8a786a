// Which edges can a graph do without? node examples/sparsify/main.js
import { compareSpectra, createContext, effectiveResistances, Graph, sparsify } from 'arcflow';
import { watching } from '../flags.js';

// A dumbbell: two cliques of 100 vertices, and one bridge between them.
const SIZE = 100;
const edges = [{ src: 0, dst: SIZE, attr: 1 }];
for (let src = 0; src < 2 * SIZE; src++) {
  for (let dst = src + 1; dst % SIZE !== 0; dst++) edges.push({ src, dst, attr: 1 });
}
const isBridge = ({ src, dst }) => src < SIZE !== dst < SIZE;

const ctx = await createContext(watching);
const graph = Graph.fromEdges(ctx.parallelize(edges, 2), 0);

const resistances = effectiveResistances(graph, { projections: 256, seed: 1 }).edges;
const meanOf = async some => (await some.map(({ attr }) => attr).mean()).toFixed(2);
console.log(`resistance across the bridge: ${await meanOf(resistances.filter(isBridge))}`);
console.log(`resistance across any other edge: ${await meanOf(resistances.filter(edge => !isBridge(edge)))}\n`);

async function describe(name, sparse, { lambdaMin, lambdaMax }) {
  const bridge = (await sparse.edges.filter(isBridge).isEmpty()) ? 'lost' : 'kept';
  const ratios = `${lambdaMin.toFixed(2)} to ${lambdaMax.toFixed(2)}`;
  console.log(`${name}: ${await sparse.edges.count()} of ${edges.length} edges, bridge ${bridge}, ratios ${ratios}`);
}

// Keep each edge with a chance of 1 in 5, and make it 5 times as heavy.
const drawn = ctx
  .parallelize(edges, 2)
  .sample(0.2, { seed: 1 })
  .map(edge => ({ ...edge, attr: 5 }));
const blind = Graph.from(graph.vertices, drawn, 0);
await describe('uniformly', blind, await compareSpectra(graph, blind));

for (const keep of [0.2, 0.5]) {
  const sparsifier = await sparsify(graph, { keep, seed: 1 });
  await describe('by resistance', sparsifier.graph, sparsifier);
}
await ctx.close();
