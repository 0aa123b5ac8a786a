import { createContext, Graph } from 'arcflow';
const ctx = await createContext();
const roads = ctx.parallelize([
  { src: 1, dst: 2, attr: 5 },
  { src: 2, dst: 3, attr: 2 },
  { src: 1, dst: 3, attr: 9 },
]);
const distances = Graph.fromEdges(roads, 0)
  .mapVertices(id => (id === 1 ? 0 : Infinity))
  .pregel({
    vertexProgram: (id, distance, offer) => Math.min(distance, offer),
    sendMessage(edge) {
      if (edge.srcAttr + edge.attr < edge.dstAttr) edge.sendToDst(edge.srcAttr + edge.attr);
    },
    mergeMessages: Math.min,
  });
console.log(await distances.vertices.collect());
await ctx.close();
