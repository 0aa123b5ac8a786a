// Runs the same scripts on real GraphX and on Arcflow, and compares after every step.
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Graph, landmarkDistances } from '../../src/index.js';
import { run, temporaryFile } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext();
const DIRECTIONS = ['out', 'in', 'either', 'both'];
const STRATEGIES = ['EdgePartition1D', 'EdgePartition2D', 'RandomVertexCut', 'CanonicalRandomVertexCut'];
const add = (a, b) => a + b;
const joined = items => items.sort().join('/');

const OPERATORS = {
  mapVertices: (graph, k) => graph.mapVertices((id, attr) => (attr * k + id) % 97),
  mapEdges: (graph, k) => graph.mapEdges(edge => (edge.attr + k * edge.src + edge.dst) % 97),
  mapTriplets: graph => graph.mapTriplets(edge => (edge.srcAttr + 2 * edge.dstAttr + edge.attr) % 97),
  reverse: graph => graph.reverse(),
  subgraph: (graph, k) =>
    graph.subgraph({
      edge: edge => (edge.attr + edge.dstAttr + k) % 7 > 0,
      vertex: (id, attr) => (attr + id + k) % 9 > 0,
    }),
  removeSelfEdges: graph => graph.removeSelfEdges(),
  partitionBy: (graph, k) => graph.partitionBy(STRATEGIES[k % 4]),
  groupEdges: graph => graph.groupEdges((a, b) => (a + b) % 97),
  canonical: graph => graph.convertToCanonicalEdges((a, b) => (a + b) % 97),
  mask: (graph, k) =>
    graph.mask(graph.subgraph({ edge: edge => (edge.src + k * edge.dst) % 6 > 0, vertex: id => id !== k % 16 })),
  joinVertices: (graph, k) =>
    graph.joinVertices(
      ctx.range(0, 6).map(n => [(k + 3 * n) % 19, n]),
      (id, attr, n) => (2 * attr + n) % 97,
    ),
  outerJoinVertices: graph =>
    graph.outerJoinVertices(graph.outDegrees, (id, attr, degree) => (attr + (degree ?? 50)) % 97),
  aggregate(graph) {
    const sums = graph.aggregateMessages(edge => {
      if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.attr);
      else if (edge.attr % 2 > 0) edge.sendToSrc(edge.dstAttr);
    }, add);
    return graph.joinVertices(sums, (id, attr, sum) => (attr + sum + 1) % 97);
  },
  pregel: (graph, k) =>
    graph.pregel({
      initialMessage: k,
      maxIterations: 1 + (k % 3),
      activeDirection: DIRECTIONS[k % 4],
      vertexProgram: (id, attr, message) => (attr + message) % 97,
      sendMessage(edge) {
        if ((edge.srcAttr + edge.dstAttr) % 4 === 0) edge.sendToDst(edge.attr);
        if ((edge.srcAttr + edge.dstAttr) % 4 === 1) edge.sendToSrc(edge.dstAttr);
      },
      mergeMessages: add,
    }),
};

const QUERIES = {
  degrees: (graph, k) => [graph.outDegrees, graph.inDegrees, graph.degrees][k % 3],
  collectNeighborIds: (graph, k) => graph.collectNeighborIds(DIRECTIONS[k % 3]).mapValues(ids => ids.join('/')),
  collectNeighbors: (graph, k) =>
    graph.collectNeighbors(DIRECTIONS[k % 3]).mapValues(pairs => joined(pairs.map(pair => pair.join('=')))),
  collectEdges: (graph, k) =>
    graph
      .collectEdges(DIRECTIONS[k % 3])
      .mapValues(edges => joined(edges.map(({ src, dst, attr }) => `${src}>${dst}=${attr}`))),
  components: graph => graph.connectedComponents().vertices,
  strong: graph => graph.stronglyConnectedComponents().vertices,
  triangles: graph => graph.triangleCount().vertices,
  landmarks: async graph =>
    landmarkDistances(graph, await graph.vertices.keys().takeOrdered(2)).vertices.mapValues(map =>
      joined([...map].map(pair => pair.join('='))),
    ),
  pageRank: graph => graph.pageRank({ damping: 0.3 }).vertices,
  personalized: async graph =>
    graph.pageRank({ damping: 0.3, sources: await graph.edges.map(edge => edge.src).min() }).vertices,
};

/** Every operator occurs in several places, pregel with each direction, and each cheap query with each of its own. */
function scripts() {
  const sample = (arbitrary, seed) => fc.sample(fc.noBias(arbitrary), { seed, numRuns: 1 })[0];
  const [operators, queries] = [Object.keys(OPERATORS), Object.keys(QUERIES)];
  return Array.from({ length: 8 }, (_, seed) => {
    const order = sample(fc.shuffledSubarray(operators, { minLength: operators.length }), seed >> 1);
    const half = seed % 2 ? order.slice(7) : order.slice(0, 7);
    const asked = [...(seed < 3 ? queries.slice(0, 4) : []), queries[4 + (seed % 6)]];
    return {
      vertices: sample(fc.uniqueArray(fc.nat(17), { minLength: 8, maxLength: 12 }), seed).map(id => [
        id,
        (id * 31) % 97,
      ]),
      edges: sample(fc.array(fc.tuple(fc.nat(13), fc.nat(15), fc.nat(96)), { minLength: 45, maxLength: 55 }), seed),
      steps: [...half.map((name, index) => [name, 12 * index + 4 + (seed >> 1)]), ...asked.map(name => [name, seed])],
    };
  });
}

/** GraphX's ranks sum to the number of vertices, and it runs a fixed number of rounds. */
function shares(line) {
  const pairs = line.split(' ').map(pair => pair.split(':').map(Number));
  const total = pairs.reduce((sum, [, rank]) => sum + rank, 0);
  return pairs.map(([id, rank]) => [id, rank / total]);
}

test('scripts of operators and algorithms give what GraphX gives', async () => {
  const all = scripts();
  const tuples = list => list.map(tuple => tuple.join()).join(' ');
  const file = temporaryFile(
    'scripts.txt',
    all.map(({ vertices, edges, steps }) => [vertices, edges, steps].map(tuples).join(';')).join('\n'),
  );
  const [runner, program] = ['../../bench/peers/graph/graphx.sh', 'GraphXScripts.scala'].map(path =>
    fileURLToPath(new URL(path, import.meta.url)),
  );
  const env = { ...process.env, GRAPHX_JAVA_FLAGS: '-Xmx1g -XX:TieredStopAtLevel=1 -XX:+UseSerialGC' };
  const { code, stdout, stderr } = await run(runner, [program, file], { env });
  expect(code, stderr).toBe(0);
  const answers = stdout.trimEnd().split('\n');
  expect(answers).toHaveLength(all.flatMap(script => script.steps).length);

  for (const { vertices, edges, steps } of all) {
    const records = edges.map(([src, dst, attr]) => ({ src, dst, attr }));
    let graph = Graph.from(ctx.parallelize(vertices, 2), ctx.parallelize(records, 3), 7);
    for (const [index, [name, k]] of steps.entries()) {
      graph = OPERATORS[name]?.(graph, k) ?? graph;
      const pairs = await (name in QUERIES ? await QUERIES[name](graph, k) : graph.vertices).collect();
      const triplets = name in QUERIES ? [] : await graph.triplets.collect();
      const ours = [
        ...pairs.map(pair => pair.join(':')),
        ...triplets.map(({ src, srcAttr, dst, dstAttr, attr }) => `${src}:${srcAttr}>${dst}:${dstAttr}=${attr}`),
      ]
        .sort()
        .join(' ');
      const [theirs, where] = [answers.shift(), tuples(steps.slice(0, index + 1))];
      if (name !== 'pageRank' && name !== 'personalized') expect.soft(ours, where).toBe(theirs);
      else
        expect.soft(shares(ours), where).toEqual(shares(theirs).map(([id, share]) => [id, expect.closeTo(share, 5)]));
    }
  }
});
