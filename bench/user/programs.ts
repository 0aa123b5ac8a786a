// Six graph jobs as a user would write them. Each gives its vertices, and says how to boil one down to a number.
import type { Graph, RDD, VertexId } from '../../src/index.js';

export const ROUNDS = 10;
export const LABEL_ROUNDS = 20;
export const PATH_ROUNDS = 600;
export const CORE = 7;

export type Input = Graph<number, number>;

export interface Program<Start, V> {
  /** What is made before the clock starts. The hand-written loop has the same at hand. */
  prepare(graph: Input): Graph<Start, number>;
  run(graph: Graph<Start, number>, source: VertexId): Graph<V, number> | Promise<Graph<V, number>>;
  value(attr: V): number;
}

const program = <Start, V>(definition: Program<Start, V>): Program<Start, V> => definition;
const withDegrees = (graph: Input): Input =>
  graph.outerJoinVertices(graph.outDegrees, (_id, _attr, degree) => degree ?? 0);

/** PageRank over any kind of vertex that has a rank and a degree. */
function pageRank<V extends { rank: number; degree: number }>(
  create: (id: VertexId, degree: number) => V,
  withRank: (vertex: V, rank: number) => V,
): Program<V, V> {
  return {
    prepare: graph => withDegrees(graph).mapVertices(create),
    run(graph) {
      for (let round = 0; round < ROUNDS; round++) {
        const inflow = graph.aggregateMessages<number>(
          edge => edge.sendToDst(edge.srcAttr.rank / edge.srcAttr.degree),
          (a, b) => a + b,
        );
        graph = graph.outerJoinVertices(inflow, (_id, vertex, sum) => withRank(vertex, 0.15 + 0.85 * (sum ?? 0)));
      }
      return graph;
    },
    value: vertex => vertex.rank,
  };
}

const spreading = <V>(vertex: V, rank: number): V => ({ ...vertex, rank });

class Page {
  constructor(
    readonly name: string,
    readonly rank: number,
    readonly degree: number,
  ) {}

  withRank(rank: number): Page {
    return new Page(this.name, rank, this.degree);
  }
}

export const PROGRAMS = {
  pagerank: pageRank((_id, degree) => ({ rank: 1, degree }), spreading),

  components: program({
    prepare: graph => graph.mapVertices(id => Number(id)),
    run: graph =>
      graph.pregel<number>({
        vertexProgram: (_id, label, offer) => Math.min(label, offer),
        sendMessage(edge) {
          if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.srcAttr);
          else if (edge.dstAttr < edge.srcAttr) edge.sendToSrc(edge.dstAttr);
        },
        mergeMessages: Math.min,
        maxIterations: LABEL_ROUNDS,
      }),
    value: label => label,
  }),

  paths: program({
    prepare: graph => graph,
    run: (graph, source) => shortestPathsByPregel(graph, source, { maxIterations: PATH_ROUNDS }),
    value: distance => (distance === Infinity ? 0 : distance),
  }),

  'k-core': program({
    prepare: graph => graph.outerJoinVertices(graph.degrees, (_id, _attr, degree = 0) => ({ degree, isOut: false })),
    async run(graph) {
      for (let round = 0; round < ROUNDS; round++) {
        const losses = graph.aggregateMessages<number>(
          ({ srcAttr, dstAttr, sendToSrc, sendToDst }) => {
            if (srcAttr.isOut || dstAttr.isOut) return;
            if (srcAttr.degree < CORE) sendToDst(1);
            if (dstAttr.degree < CORE) sendToSrc(1);
          },
          (a, b) => a + b,
        );
        graph = graph.outerJoinVertices(losses, (_id, { degree, isOut }, lost = 0) => ({
          degree: degree - lost,
          isOut: isOut || degree < CORE,
        }));
      }
      return graph;
    },
    value: ({ degree, isOut }) => (isOut ? 0 : degree),
  }),

  heat: program({
    prepare: graph => graph.mapVertices(id => Number(id) % 100),
    run(graph) {
      const conductivity = 1e-7;
      for (let round = 0; round < ROUNDS; round++) {
        const gains = graph.aggregateMessages<number>(
          edge => {
            const flow = conductivity * edge.attr * (edge.srcAttr - edge.dstAttr);
            edge.sendToDst(flow);
            edge.sendToSrc(-flow);
          },
          (a, b) => a + b,
        );
        graph = graph.joinVertices(gains, (_id, heat, gain) => heat + gain);
      }
      return graph;
    },
    value: heat => heat * heat,
  }),

  records: program({
    prepare: graph => graph.mapVertices(id => ({ mean: Number(id) % 100, peak: 0 })),
    run(graph) {
      for (let round = 0; round < ROUNDS; round++) {
        const heard = graph.aggregateMessages<{ sum: number; weight: number; most: number }>(
          edge => edge.sendToDst({ sum: edge.srcAttr.mean * edge.attr, weight: edge.attr, most: edge.srcAttr.mean }),
          (a, b) => ({ sum: a.sum + b.sum, weight: a.weight + b.weight, most: Math.max(a.most, b.most) }),
        );
        graph = graph.joinVertices(heard, (_id, _old, { sum, weight, most }) => ({ mean: sum / weight, peak: most }));
      }
      return graph;
    },
    value: ({ mean, peak }) => mean + peak,
  }),
};

/** PageRank again, with a field that it does not need. */
export const VARIANTS = {
  'a string field': pageRank((id, degree) => ({ name: `page ${id}`, rank: 1, degree }), spreading),
  'a class instance': pageRank(
    (id, degree) => new Page(`page ${id}`, 1, degree),
    (page, rank) => page.withRank(rank),
  ),
  'a Date': pageRank((id, degree) => ({ seen: new Date(1000 * Number(id)), rank: 1, degree }), spreading),
  'a short typed array': pageRank(
    (id, degree) => ({ place: Float64Array.of(Number(id), 1, 2), rank: 1, degree }),
    spreading,
  ),
};

export function shortestPathsByPregel(graph: Input, source: VertexId, options: object): Input {
  return graph
    .mapVertices(id => (id === source ? 0 : Infinity))
    .pregel<number>({
      initiallyActive: id => id === source,
      vertexProgram: (_id, distance, offer) => Math.min(distance, offer),
      sendMessage: edge => edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr),
      mergeMessages: Math.min,
      activeDirection: 'out',
      ...options,
    });
}

export function totalOf<V>(vertices: RDD<[VertexId, V]>, value: (attr: V) => number): Promise<number> {
  return vertices.map(([, attr]) => value(attr)).sum();
}
