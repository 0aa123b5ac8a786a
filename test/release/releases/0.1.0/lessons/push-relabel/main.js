// Push-relabel in three styles, none of which calls cache() or checkpoint(): node examples/push-relabel/main.js
import { createContext, Graph, maxFlow, writeStepper } from 'arcflow';
import { isLarge, stepsFile, watching } from '../flags.js';
import { randomNetwork } from './network.js';
import { stepperOf } from './steps.js';
import { styleA } from './style-a.js';
import { styleB } from './style-b.js';
import { styleC } from './style-c.js';

const ctx = await createContext(watching);
const network = randomNetwork(isLarge ? {} : { vertices: 14, edges: 36 });
const graph = Graph.fromEdges(ctx.parallelize(network.edges, 1), 0);
const { value } = await maxFlow(graph, { sources: network.source, sinks: network.sink });
console.log(`${network.vertices} vertices and ${network.edges.length} edges; maxFlow() says ${value}`);

for (const style of [styleA, styleB, styleC]) {
  const ends = [performance.now()];
  const flow = await style(ctx, network, { partitions: 1, onRound: () => ends.push(performance.now()) });
  const rounds = ends.length - 1;
  const quarter = rounds >> 2;
  const costs = [0, 1, 2, 3].map(part => ((ends[(part + 1) * quarter] - ends[part * quarter]) / quarter).toFixed(1));
  console.log(`${style.name}: flow ${flow} after ${rounds} rounds; ms a round, by quarter: ${costs.join(', ')}`);
}
if (stepsFile) await writeStepper(stepsFile, await stepperOf(ctx));
await ctx.close();
