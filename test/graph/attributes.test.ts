import { expect, test } from 'vitest';
import { Graph, InputError } from '../../src/index.js';
import { sharedContext } from '../shared-context.js';
import { sortedPairs } from './scripts.js';

const ctx = await sharedContext({ threads: 1 });
const EDGES = [
  [1, 2],
  [1, 3],
  [2, 3],
  [3, 1],
].map(([src, dst]) => ({ src, dst, attr: 1 }));
const graphOf = (defaultAttr, partitions = 2) => Graph.fromEdges(ctx.parallelize(EDGES, partitions), defaultAttr);
const kindsOf = graph => graph.fragments.map(({ vertices, edges }) => [vertices.values.kind, edges.kind]).collect();

test('numbers and records of numbers are in typed columns, before and after joins', async () => {
  const graph = graphOf(0, 1)
    .mapVertices(id => ({ height: id, excess: 0 }))
    .mapEdges(edge => edge.src / 2);
  expect(await kindsOf(graph)).toEqual([['record', 'number']]);
  const joinedWith = attr => graph.joinVertices(ctx.parallelize([[2, attr]]), (id, old, update) => update);
  expect(await kindsOf(joinedWith({ height: 9, excess: 1 }))).toEqual([['record', 'number']]);
  expect(await kindsOf(joinedWith('gone'))).toEqual([['any', 'number']]);
  expect(await kindsOf(joinedWith('gone').mapVertices(id => id))).toEqual([['number', 'number']]);
});

test('any value survives as an attribute and as a message', async () => {
  class Point {
    constructor(x) {
      this.x = x;
    }
    twice() {
      return 2 * this.x;
    }
  }
  const cyclic = { name: 'loop', self: null };
  cyclic.self = cyclic;
  for (const value of [
    undefined,
    null,
    NaN,
    -0,
    5n,
    new Date(7),
    new Point(4),
    Float32Array.of(1),
    new Set([[1]]),
    cyclic,
  ]) {
    const graph = graphOf(0).mapVertices(id => (id === 1 ? value : id));
    const heard = graph.aggregateMessages(
      edge => edge.src === 1 && edge.sendToDst(edge.srcAttr),
      first => first,
    );
    expect(await sortedPairs(graph.joinVertices(heard, (id, old, message) => message).vertices)).toEqual(
      [1, 2, 3].map(id => [id, value]),
    );
  }
  expect(await sortedPairs(graphOf(new Point(4)).mapVertices((id, point) => point.twice()).vertices)).toEqual([
    [1, 8],
    [2, 8],
    [3, 8],
  ]);
});

test.each([1, 2])(
  'functions that write to an attribute change no other vertex or graph (%i partitions)',
  async partitions => {
    const graph = graphOf(new Map([['seen', []]]), partitions);
    const see = (attr, item) => (attr.get('seen').push(item), attr);
    const seen = async derived =>
      (await sortedPairs(derived.vertices)).map(([, attr]) => attr.get('seen').toSorted().join(''));

    const named = graph.mapVertices((id, attr) => see(attr, id));
    const union = (a, b) => b.get('seen').reduce(see, a);
    const heard = named.aggregateMessages(edge => edge.sendToDst(edge.srcAttr), union);
    const joined = named.joinVertices(heard, (id, attr, message) => union(attr, message));
    const spread = named.pregel({
      vertexProgram: (id, attr, message) => union(attr, message),
      sendMessage: edge => edge.sendToDst(edge.srcAttr),
      mergeMessages: union,
      maxIterations: 1,
    });
    await named.aggregateMessages(edge => see(edge.dstAttr, 'x'), union).count();
    await named.subgraph({ vertex: (id, attr) => see(attr, 'x'), edge: edge => see(edge.srcAttr, 'x') }).size();
    await named.triplets.map(edge => see(edge.srcAttr, 'x')).count();
    await named.vertices.map(([, attr]) => see(attr, 'x')).count();

    expect(await seen(joined)).toEqual(['13', '12', '123']);
    expect(await seen(spread)).toEqual(['13', '12', '123']);
    expect(await seen(named)).toEqual(['1', '2', '3']);
    expect(await seen(graph)).toEqual(['', '', '']);
  },
);

test('a function that throws leaves no mail behind for the next scan', async () => {
  const graph = graphOf(0, 1);
  const failing = graph.aggregateMessages(edge => (edge.sendToDst(100), edge.src === 3 && edge.attr.no.such), Math.max);
  await expect(failing.count()).rejects.toThrow('such');
  expect(await sortedPairs(graph.inDegrees)).toEqual([
    [1, 1],
    [2, 1],
    [3, 2],
  ]);
});

test.each([
  [graph => graph.mapVertices(5), 'mapVertices(): needs a function, not number'],
  [graph => graph.joinVertices([[1, 2]], Math.max), 'joinVertices(): needs a dataset'],
  [() => Graph.fromEdges(EDGES, 0), 'Graph.fromEdges(): needs a dataset'],
  [graph => Graph.from([], graph.edges, 0), 'Graph.from(): needs a dataset'],
  [graph => graph.subgraph(edge => edge.attr > 0), 'subgraph(): takes its predicates as { vertex, edge }'],
  [graph => graph.subgraph({ edge: async () => false }), 'subgraph(): the predicate cannot be async'],
  [graph => graph.partitionBy('hash'), 'must be one of locality, EdgePartition1D'],
  [graph => graph.collectEdges('both'), 'must be one of out, in, either, not both'],
  [graph => graph.pregel({ vertexProgram: Math.max }), 'the option sendMessage must be a function'],
])('a wrong argument is refused at the call: %s', (call, message) => {
  expect(() => call(graphOf(0))).toThrow(InputError);
  expect(() => call(graphOf(0))).toThrow(message);
});

test.each([
  [() => Graph.fromEdges(ctx.parallelize([[1, 2]]), 0), 'an edge must be { src, dst, attr }, not [ 1, 2 ]'],
  [
    () => Graph.fromEdges(ctx.parallelize([{ src: 1, dst: NaN }]), 0),
    'a vertex id must be a number, a bigint or a string',
  ],
  [() => Graph.from(ctx.parallelize([7]), ctx.parallelize(EDGES), 0), 'a vertex must be a pair [id, value], not 7'],
  [
    () => graphOf(0, 2).joinVertices(ctx.parallelize([null]), Math.max),
    'a vertex must be a pair [id, value], not null',
  ],
  [() => graphOf(0, 2).joinEdges(ctx.parallelize([null]), Math.max), 'an edge must be { src, dst, attr }, not null'],
])('a wrong record is named: %s', async (make, message) => {
  await expect(make().size()).rejects.toThrow(message);
});
