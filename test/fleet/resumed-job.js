// Runs a job with a checkpoint folder, and prints how it went. With KILL_AT, it is killed at that many saves,
// counted from the first stage called KILL_IN. Those made while the graph is assembled do not count.
import { readFileSync } from 'node:fs';
import {
  analyseContingencies,
  createContext,
  Graph,
  maxFlow,
  gridCase,
  maximumWeightClique,
} from '../../dist/index.js';

const [name, variant, options, casePath] = process.argv.slice(2);

function randomEdges(vertices, share) {
  let state = Number(variant);
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const edges = [];
  for (let src = 0; src < vertices; src++) {
    for (let dst = src + 1; dst < vertices; dst++) {
      if (random() < share) edges.push({ src, dst, attr: 1 + Math.floor(50 * random()) });
    }
  }
  return edges;
}

const graphOf = (ctx, edges) => Graph.fromEdges(ctx.parallelize(edges), 0);

const jobs = {
  async maxflow(ctx) {
    const { value, cut } = await maxFlow(graphOf(ctx, randomEdges(300, 0.05)), { sources: [0, 1], sinks: 299 });
    return { value, cut };
  },
  async pregel(ctx) {
    const visits = ctx.accumulator();
    const path = Array.from({ length: 60 }, (_, place) => ({
      src: (place * 31) % 61,
      dst: ((place + 1) * 31) % 61,
      attr: Number(variant),
    }));
    const distances = graphOf(ctx, path)
      .mapVertices(id => (id === 0 ? 0 : Infinity))
      .pregel({
        vertexProgram: (_id, old, offer) => (visits.add(1), Math.min(old, offer)),
        sendMessage: edge => edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr),
        mergeMessages: Math.min,
      });
    return [await distances.vertices.collect(), visits.value];
  },
  async clique(ctx) {
    const graph = graphOf(ctx, randomEdges(180, 0.9)).mapVertices(id => 1 + ((id * 37) % 50));
    const { weight, optimal, subproblems } = await maximumWeightClique(graph, { splitAfter: 0.1 });
    return { weight, optimal, open: subproblems.open };
  },
  async contingency(ctx) {
    const options = { partitions: 24, tolerance: 1e-8 / variant };
    return (await analyseContingencies(ctx, gridCase(JSON.parse(readFileSync(casePath))), options)).outages;
  },
};

const ctx = await createContext({ threads: 2, snapshotAfter: 0, snapshotInterval: 4, ...JSON.parse(options) });
const events = [];
let saves = 0;
let isArmed = !process.env.KILL_IN;
ctx.onEvent(event => {
  events.push(event);
  if (event.type === 'stageStarted' && event.operator === process.env.KILL_IN) isArmed = true;
  if (isArmed && event.type === 'saved' && event.operator !== 'assemble' && ++saves === Number(process.env.KILL_AT))
    process.kill(process.pid, 'SIGKILL');
});
try {
  const answer = await jobs[name](ctx);
  const resumed = events.filter(event => event.type === 'resumed').map(event => event.operator);
  const work = events.filter(event => /superstep|taskEnded/.test(event.type)).length;
  console.log(JSON.stringify({ answer, resumed, work }));
} finally {
  await ctx.close();
}
