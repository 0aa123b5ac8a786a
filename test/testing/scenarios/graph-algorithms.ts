// The library's graph algorithms, whose results must have the reference's bits and order.
import * as arcflow from '../../../src/index.js';
import { between, connectedEdges, partitionCount, pick } from '../draws.js';

const ALGORITHMS = {
  pageRank: graph => arcflow.pageRank(graph, { iterations: 4 }),
  personalizedPageRank: graph => arcflow.pageRank(graph, { iterations: 3, sources: [0] }),
  connectedComponents: graph => arcflow.connectedComponents(graph),
  stronglyConnectedComponents: graph => arcflow.stronglyConnectedComponents(graph),
  breadthFirstSearch: graph => arcflow.breadthFirstSearch(graph, 0),
  shortestPaths: graph => arcflow.shortestPaths(graph, 0),
  landmarkDistances: graph => arcflow.landmarkDistances(graph, [0, 1], { weighted: true }),
  triangleCount: graph => arcflow.triangleCount(graph),
  clusteringCoefficient: graph => arcflow.clusteringCoefficient(graph),
  labelPropagation: graph => arcflow.labelPropagation(graph, { iterations: 3 }),
  coreNumbers: graph => arcflow.coreNumbers(graph),
  kCore: graph => arcflow.kCore(graph, 2),
  // The count of updates shows the order in which they came, which faults must not change.
  pregelByPriority: graph =>
    graph
      .mapVertices(id => ({ distance: id === 0 ? 0 : Infinity, updates: 0 }))
      .pregel({
        priority: (id, { distance }) => distance,
        sendMessage: edge =>
          edge.srcAttr.distance + edge.attr < edge.dstAttr.distance &&
          edge.sendToDst(edge.srcAttr.distance + edge.attr),
        mergeMessages: Math.min,
        vertexProgram: (id, old, distance) => ({
          distance: Math.min(distance, old.distance),
          updates: old.updates + 1,
        }),
      }),
};

export const drawGraph = (random, vertices, chords, weight) => ({
  edges: connectedEdges(random, vertices, chords, weight),
  partitions: partitionCount(random),
});

export const graphOf = (ctx, { edges, partitions }) =>
  arcflow.Graph.fromEdges(ctx.parallelize(edges, 2), 0, { partitions });

export const graphAlgorithms = {
  weight: 10,
  draw: random => ({
    algorithm: pick(random, Object.keys(ALGORITHMS)),
    ...drawGraph(random, between(random, 2, 20), between(random, 0, 30), () => random.next()),
  }),
  job: (ctx, input) => ALGORITHMS[input.algorithm](graphOf(ctx, input)).vertices.collect(),
};
