import { createContext, Graph, maxFlow } from 'arcflow';
const ctx = await createContext();
const pipes = ctx.parallelize([
  { src: 's', dst: 'a', attr: 0.3 },
  { src: 'a', dst: 't', attr: 0.2 },
]);
const { value, cut, flow } = await maxFlow(Graph.fromEdges(pipes, 0), { sources: 's', sinks: 't' });
console.log(value, cut, await flow.edges.collect());
await ctx.close();
