import { createContext, Graph, shortestPaths } from 'arcflow';
const ctx = await createContext();
const roads = ctx.parallelize([
  { src: 'a', dst: 'b', attr: 5 },
  { src: 'b', dst: 'c', attr: 2 },
]);
const graph = Graph.fromEdges(roads, 0);
const inflow = graph.aggregateMessages(
  edge => edge.sendToDst(edge.attr),
  (a, b) => a + b,
);
await graph.joinVertices(inflow, (id, old, sum) => old + sum).vertices.collect();
await shortestPaths(graph, 'a').vertices.collect();
await ctx.close();
