import { createContext, Graph, maxFlow } from 'arcflow';
const ctx = await createContext({ executors: 2 });
const lanes = [3, 1, 2];
const roads = ctx.range(0, 1000).flatMap(src => lanes.map((attr, hop) => ({ src, dst: src + hop + 1, attr })));
const graph = Graph.fromEdges(roads, 0);
const { value, cut } = await maxFlow(graph, { sources: 0, sinks: 999 });
console.log(value, cut);
await ctx.close();
