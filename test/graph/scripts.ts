// Random graphs and scripts of operators, which run on a Graph and on the model alike.
import fc from 'fast-check';
import { Graph } from '../../src/index.js';
import { byEnds, ModelGraph, order } from './model.js';

/** Ways to name the vertex of an index, and to find the index again. */
export const ID_KINDS = {
  small: { name: index => index, indexOf: id => id },
  spread: { name: index => ((index * 7) % 16) * 1e12 - 0.5, indexOf: id => (((id + 0.5) / 1e12) * 7) % 16 },
  bigint: { name: index => 2n ** 70n + BigInt(index), indexOf: id => Number(id - 2n ** 70n) },
  mixed: {
    name: index => [Number, BigInt, String][index % 3](Math.floor(index / 3)),
    indexOf: id => 3 * Number(id) + ['number', 'bigint', 'string'].indexOf(typeof id),
  },
};

/** Ways to hold a whole number as an attribute or a message, one for each kind of column. */
export const VALUE_KINDS = {
  number: { box: value => value, unbox: value => value },
  record: { box: value => ({ value, half: value / 2 }), unbox: record => record.value },
  map: { box: value => new Map([['value', [value]]]), unbox: map => map.get('value')[0] },
  mixed: {
    box: value => (value === 0 ? NaN : [value, { value }, String(value)][value % 3]),
    unbox: held => Number(held.value ?? held) || 0,
  },
};

const DIRECTIONS = ['out', 'in', 'either', 'both'];
export const STRATEGIES = [
  'locality',
  'EdgePartition1D',
  'EdgePartition2D',
  'RandomVertexCut',
  'CanonicalRandomVertexCut',
];
const range = length => Array.from({ length }, (_, index) => index);

/** Each takes the graph, a number that varies it, and the ways of this run. */
export const OPERATORS = {
  mapVertices: (graph, k, { box, unbox, indexOf }) =>
    graph.mapVertices((id, attr) => box((unbox(attr) * k + indexOf(id)) % 97)),
  mapEdges: (graph, k, { box, unbox, indexOf }) =>
    graph.mapEdges(edge => box((unbox(edge.attr) + k * indexOf(edge.src) + indexOf(edge.dst)) % 97)),
  mapTriplets: (graph, k, { box, unbox }) =>
    graph.mapTriplets(
      [
        edge => box((unbox(edge.srcAttr) + 2 * unbox(edge.dstAttr) + unbox(edge.attr)) % 97),
        edge => edge.srcAttr,
        edge => edge.dstAttr,
      ][k % 3],
    ),
  reverse: graph => graph.reverse(),
  keepVertices: (graph, k, { unbox, indexOf }) =>
    graph.subgraph({ vertex: (id, attr) => (unbox(attr) + indexOf(id) + k) % 5 > 0 }),
  keepEdges: (graph, k, { unbox }) =>
    graph.subgraph({ edge: edge => (unbox(edge.attr) + unbox(edge.dstAttr) + k) % 4 > 0 }),
  maskByRelative: (graph, k, ways) => graph.mask(OPERATORS.keepEdges(OPERATORS.keepVertices(graph, k, ways), k, ways)),
  maskByReverse: graph => graph.mask(graph.reverse()),
  maskByStranger: (graph, k, ways) => graph.mask(OPERATORS.keepVertices(ways.build(1 + (k % 3)), k, ways)),
  removeSelfEdges: graph => graph.removeSelfEdges(),
  groupEdges: (graph, k, { box, unbox }) =>
    graph.groupEdges(k % 3 ? (a, b) => box((3 * unbox(a) + unbox(b)) % 97) : undefined),
  canonical: (graph, k, { box, unbox }) =>
    graph.convertToCanonicalEdges(k % 3 ? (a, b) => box((3 * unbox(a) + unbox(b)) % 97) : undefined),
  symmetrize: graph => graph.symmetrize(),
  partitionBy: (graph, k) =>
    graph.partitionBy(STRATEGIES[k % 5], [undefined, undefined, 1, 2, 5][Math.floor(k / 5) % 5]),

  joinVertices(graph, k, { box, unbox, name, dataset }) {
    const updates = dataset(range(6).map(index => [name((index * k) % 16), box(index)]));
    return graph.joinVertices(updates, (id, attr, update) => box((2 * unbox(attr) + unbox(update)) % 97));
  },

  outerJoinVertices(graph, k, { box, unbox, name, dataset }) {
    const others = k % 2 ? graph.outDegrees : dataset(range(6).map(index => [name((index * k) % 16), index]));
    return graph.outerJoinVertices(others, (id, attr, other) => box((unbox(attr) + (other ?? 50)) % 97));
  },

  joinEdges(graph, k, { box, unbox, name, dataset }) {
    const listed = range(40).map(index => ({ src: name((index * k) % 7), dst: name(index % 9), attr: box(index) }));
    const updates = k % 2 ? graph.groupEdges().reverse().edges : dataset(listed);
    return graph.joinEdges(updates, (edge, update) => box((2 * unbox(edge.attr) + unbox(update)) % 97));
  },

  aggregate(graph, k, ways) {
    const { box, unbox } = ways;
    const { send, merge } = messaging(k, ways);
    return graph.joinVertices(graph.aggregateMessages(send, merge), (id, attr, sum) =>
      box((unbox(attr) + unbox(sum) + 1) % 97),
    );
  },

  activeRounds(graph, k, ways) {
    const { box, unbox, name, dataset } = ways;
    const { send, merge } = messaging(k >> 2, ways);
    let active = dataset([k % 7, k % 11, k % 7].map(index => [name(index), true]));
    for (let round = 0; round < 3; round++) {
      active = graph.aggregateMessages(send, merge, { active, direction: DIRECTIONS[k % 4] });
      graph = graph.joinVertices(active, (id, attr, sum) => box((unbox(attr) + unbox(sum)) % 97));
      if (k % 5 === round) graph = OPERATORS.joinEdges(OPERATORS.joinVertices(graph, k, ways), 2 * k, ways);
    }
    return graph;
  },

  pregel(graph, k, ways) {
    const { box, unbox, indexOf, outcomes } = ways;
    const { send, merge } = messaging(k >> 2, ways);
    const result = graph.pregel({
      ...(k % 3 > 0 && { initialMessage: box(k) }),
      ...(k % 5 > 1 && { initiallyActive: id => indexOf(id) % 5 === k % 5 }),
      vertexProgram(id, attr, message, round) {
        round.aggregate('mail', unbox(message));
        return box((unbox(attr) + unbox(message) + round.aggregated.mail + round.iteration) % 97);
      },
      sendMessage: send,
      mergeMessages: merge,
      activeDirection: DIRECTIONS[k % 4],
      maxIterations: k % 7,
      aggregators: { mail: { zero: 0, merge: (a, b) => a + b } },
      until: ({ mail }) => mail % 11 === 1,
    });
    outcomes.push(result);
    return result;
  },
};

/** Senders that read neither end, one or both, since that decides what is shipped. */
function messaging(k, { box, unbox, indexOf }) {
  const senders = [
    edge => unbox(edge.attr) % 3 > 0 && edge.sendToDst(edge.attr),
    edge => unbox(edge.srcAttr) % 4 > 0 && edge.sendToDst(edge.srcAttr),
    edge => edge.sendToSrc(box(unbox(edge.dstAttr) + indexOf(edge.dst))),
    ({ srcAttr, dstAttr, sendToSrc, sendToDst }) =>
      unbox(srcAttr) < unbox(dstAttr) ? sendToDst(srcAttr) : sendToSrc(dstAttr),
  ];
  return { send: senders[k % 4], merge: (a, b) => box((unbox(a) + unbox(b)) % 97) };
}

const index = fc.oneof(fc.nat(5), fc.nat(15));

export const anyInput = fc.record({
  ids: fc.constantFrom(...Object.keys(ID_KINDS)),
  values: fc.constantFrom(...Object.keys(VALUE_KINDS)),
  partitions: fc.integer({ min: 1, max: 4 }),
  vertices: fc.array(fc.tuple(index, fc.nat(96)), { maxLength: 12 }),
  edges: fc.array(fc.tuple(index, index, fc.nat(96)), { maxLength: 40, size: 'max' }),
});

export const anyStep = (names = Object.keys(OPERATORS)) => fc.tuple(fc.constantFrom(...names), fc.noBias(fc.nat(96)));

/** How to make datasets and graphs of an input: in a context, or without one for the model. */
export function waysOf(input, ctx = undefined) {
  const { name, indexOf } = ID_KINDS[input.ids];
  const { box, unbox } = VALUE_KINDS[input.values];
  const dataset = records => (ctx ? ctx.parallelize(records, 2) : records);
  const build = (partitions = input.partitions) =>
    (ctx ? Graph : ModelGraph).from(
      dataset(input.vertices.map(([vertex, attr]) => [name(vertex), box(attr)])),
      dataset(input.edges.map(([src, dst, attr]) => ({ src: name(src), dst: name(dst), attr: box(attr) }))),
      box(7),
      { partitions },
    );
  return { name, indexOf, box, unbox, dataset, build, outcomes: [] };
}

export const recordsOf = async dataset => (Array.isArray(dataset) ? [...dataset] : dataset.collect());
export const sortedPairs = async dataset => (await recordsOf(dataset)).sort(([a], [b]) => order(a, b));

/** Runs a script, and gives all that can be seen of the result. Parallel edges keep their order. */
export async function runScript(input, script, ctx = undefined) {
  const ways = waysOf(input, ctx);
  const graph = script.reduce((before, [operator, k]) => OPERATORS[operator](before, k, ways), ways.build());
  const seen = {
    vertices: await sortedPairs(graph.vertices),
    edges: (await recordsOf(graph.edges)).sort(byEnds),
    triplets: (await recordsOf(graph.triplets)).sort(byEnds),
    size: await graph.size(),
    outcomes: await Promise.all(ways.outcomes.map(result => result.outcome())),
  };
  return { graph, seen };
}
