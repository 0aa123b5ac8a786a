// What the graph suite measures. Each task gives one number, which the peers must agree with.
import { shortestPaths, type Graph, type VertexId } from '../../src/index.js';

export const ROUNDS = 20;

export interface Task {
  title: string;
  compute(graph: Graph<number, number>, source: number): Graph<VertexId, number>;
  answer(vertices: Graph<VertexId, number>['vertices']): Promise<number>;
}

const greatest: Task['answer'] = vertices =>
  vertices.map(([, value]) => Number(value)).reduce((a, b) => Math.max(a, b));
const finiteSum: Task['answer'] = vertices =>
  vertices.map(([, value]) => (value === Infinity ? 0 : Number(value))).reduce((a, b) => a + b);

/** PageRank as a user of GraphX would write it. */
function withClosures(graph: Graph<number, number>): Graph<number, number> {
  let ranks = graph
    .outerJoinVertices(graph.outDegrees, (_id, _attr, degree) => degree ?? 0)
    .mapTriplets(edge => 1 / edge.srcAttr)
    .mapVertices(() => 1);
  for (let round = 0; round < ROUNDS / 2; round++) {
    const inflow = ranks.aggregateMessages<number>(
      edge => edge.sendToDst(edge.srcAttr * edge.attr),
      (a, b) => a + b,
    );
    ranks = ranks.mapVertices(() => 0.15).joinVertices(inflow, (_id, jump, sum) => jump + 0.85 * sum);
  }
  return ranks;
}

export const TASKS = {
  pagerank: {
    title: `PageRank, ${ROUNDS} rounds`,
    compute: graph => graph.pageRank({ iterations: ROUNDS }),
    answer: greatest,
  },
  closures: { title: `PageRank with closures, ${ROUNDS / 2} rounds`, compute: withClosures, answer: greatest },
  components: {
    title: 'components',
    compute: graph => graph.connectedComponents(),
    answer: vertices => vertices.filter(([id, label]) => id === label).count(),
  },
  paths: { title: 'shortest paths', compute: shortestPaths, answer: finiteSum },
  triangles: {
    title: 'triangles',
    compute: graph => graph.triangleCount(),
    answer: async vertices => (await finiteSum(vertices)) / 3,
  },
} satisfies Record<string, Task>;

export type TaskName = keyof typeof TASKS;

export const ACTIVE = 100;

/** Vertices with edges, spread evenly over the ids and so over the partitions. */
export async function someVertices(graph: Graph<number, number>): Promise<VertexId[]> {
  const ids = await graph.outDegrees.keys().collect();
  return Array.from({ length: ACTIVE }, (_, index) => ids[Math.floor(((index + 0.5) * ids.length) / ACTIVE)]);
}

/** In every round each active vertex reads all its neighbours, changes, and stays active. */
export function pregelRounds(graph: Graph<number, number>, ids: VertexId[], rounds: number): Promise<unknown> {
  const active = new Set(ids);
  return graph
    .pregel<number>({
      initiallyActive: id => active.has(id),
      vertexProgram: (_id, _attr, most) => most + 1,
      sendMessage: edge => edge.sendToSrc(Math.max(edge.srcAttr, edge.dstAttr)),
      mergeMessages: (a, b) => Math.max(a, b),
      activeDirection: 'out',
      maxIterations: rounds,
    })
    .outcome();
}

/** The same as a loop on the driver, with a job every round. */
export async function operatorRounds(graph: Graph<number, number>, ids: VertexId[], rounds: number): Promise<void> {
  let active = graph.context.parallelize(ids.map((id): [VertexId, number] => [id, 0]));
  for (let round = 0; round < rounds; round++) {
    active = graph.aggregateMessages<number>(
      edge => edge.sendToSrc(Math.max(edge.srcAttr, edge.dstAttr)),
      (a, b) => Math.max(a, b),
      { active, direction: 'out' },
    );
    graph = graph.joinVertices(active, (_id, _attr, most) => most + 1);
    if ((await active.count()) !== ACTIVE) throw new Error('the number of active vertices has changed');
  }
}
