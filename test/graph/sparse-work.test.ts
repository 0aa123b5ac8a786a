// Work is measured in the bytes that tasks store and supersteps send, and in calls, so nothing here is timed.
import { expect, test } from 'vitest';
import { Graph, gridGraph } from '../../src/index.js';
import { recorded, sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 2 });
const SIDE = 200;
const grid = gridGraph(ctx, { rows: SIDE, columns: SIDE, partitions: 2 });
const bytesOf = events => events.reduce((sum, { bytes }) => sum + bytes, 0);
const start = graph => graph.mapVertices(id => (id === 0 ? 0 : Infinity));
const offer = edge => edge.srcAttr + 1 < edge.dstAttr && edge.sendToDst(edge.srcAttr + 1);
const hopsTo = id => Math.floor(id / SIDE) + (id % SIDE);

test.each(['locality', 'RandomVertexCut'])(
  'a round on an active set stores and ships little under %s',
  async strategy => {
    const calls = ctx.accumulator();
    let graph = start(grid.partitionBy(strategy));
    let active = graph.vertices.filter(([, distance]) => distance === 0);
    const round = async () => {
      const send = edge => (
        calls.add(1),
        edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr)
      );
      active = graph.aggregateMessages(send, Math.min, { active, direction: 'out' });
      graph = graph.joinVertices(active, (id, old, distance) => distance);
      graph = graph.joinEdges(ctx.parallelize([{ src: 0, dst: 1, attr: 1 }]), (edge, extra) => edge.attr + extra);
      return active.count();
    };
    await round();
    await round();
    const before = calls.value;
    const { value, of } = await recorded(ctx, round);
    // Three vertices were active, with two edges each. A column of the graph has 320,000 bytes.
    expect([value, calls.value - before]).toEqual([4, 6]);
    expect(bytesOf(of('taskEnded'))).toBeLessThan(8000);

    // More rounds than a patch lasts.
    for (let rounds = 3; rounds < 70; rounds++) await round();
    const wrong = graph.vertices.filter(([id, distance]) => distance !== (hopsTo(id) <= 70 ? hopsTo(id) : Infinity));
    expect(await wrong.collect()).toEqual([]);
    expect(await graph.edges.filter(edge => edge.attr !== 1).collect()).toEqual([{ src: 0, dst: 1, attr: 71 }]);
  },
);

test('only values that changed cross partitions', async () => {
  const graph = grid.partitionBy('RandomVertexCut').mapVertices(id => id);
  const [one, all] = [graph.vertices.filter(([id]) => id === 0), graph.vertices.filter(() => true)];
  const look = from => from.aggregateMessages(edge => edge.sendToDst(edge.dstAttr), Math.min, { active: one }).count();
  await look(graph);
  const shipped = async apply => {
    const { of } = await recorded(ctx, () => look(graph.joinVertices(all, apply)));
    return bytesOf(of('taskEnded').filter(task => task.goal === 'shuffle'));
  };
  expect(await shipped((id, attr) => (id < 5 ? -1 : attr))).toBeLessThan(4000);
  expect(await shipped((id, attr) => attr + 1)).toBeGreaterThan(200_000);
});

test('a pregel round sends as much as its frontier, and takes one superstep if mirrors need no news', async () => {
  const search = sendMessage =>
    start(grid).pregel({
      initiallyActive: id => id === 0,
      vertexProgram: (id, old, distance) => Math.min(old, distance),
      sendMessage,
      mergeMessages: Math.min,
      activeDirection: 'out',
    });
  for (const [send, stepsARound] of [
    [offer, 2],
    [edge => edge.sendToDst(edge.srcAttr + 1), 1],
  ]) {
    const graph = search(send);
    const { value, of } = await recorded(ctx, () => graph.outcome());
    const steps = of('superstep').filter(step => step.name === 'advance' || step.name === 'send');
    expect(value).toMatchObject({ iterations: 2 * SIDE - 2, converged: true });
    expect(steps.length).toBeLessThan(stepsARound * value.iterations);
    expect(Math.max(...steps.map(step => step.bytes))).toBeLessThan(1000);
    expect(await graph.vertices.filter(([id, distance]) => distance !== hopsTo(id)).count()).toBe(0);
  }
});

test('pregel walks a long chain in few supersteps', async () => {
  const length = 100_000;
  const chain = start(gridGraph(ctx, { rows: 1, columns: length, partitions: 3 }));
  const walked = chain.pregel({
    vertexProgram: (id, old, distance) => distance,
    sendMessage: offer,
    mergeMessages: Math.min,
  });
  const { value, of } = await recorded(ctx, () => walked.vertices.filter(([id, distance]) => id !== distance).count());
  expect(value).toBe(0);
  expect(of('superstep').length).toBeLessThan(100);
});

test('derived graphs share the structure, and a placement that is there already is free', async () => {
  await grid.size();
  const { of } = await recorded(ctx, () =>
    grid
      .mapVertices(id => id)
      .mapVertices(id => -id)
      .size(),
  );
  expect(bytesOf(of('taskEnded'))).toBeLessThan(2.05 * 8 * SIDE * SIDE);
  expect(grid.partitionBy('locality', 2)).toBe(grid);
});

test.each([
  ['locality', ({ src }) => src],
  ['EdgePartition1D', ({ src }) => src],
  ['CanonicalRandomVertexCut', ({ src, dst }) => `${Math.min(src, dst)} ${Math.max(src, dst)}`],
])('%s keeps together what it promises, evenly', async (strategy, keyOf) => {
  const roads = gridGraph(ctx, { rows: 30, columns: 30, twoWay: true, partitions: 2 }).reverse();
  const partitions = await roads.partitionBy(strategy, 4).edges.glom().collect();
  const keys = partitions.flatMap(edges => [...new Set(edges.map(keyOf))]);
  expect(new Set(keys).size).toBe(keys.length);
  for (const edges of partitions) expect(Math.abs(edges.length / 870 - 1)).toBeLessThan(0.2);
});

test('EdgePartition2D puts a hub in at most 2√P - 1 partitions', async () => {
  const star = ctx.range(1, 500).map(leaf => ({ src: 0, dst: leaf, attr: 0 }));
  const spreadOf = async strategy => {
    const sizes = await Graph.fromEdges(star, 0)
      .symmetrize()
      .partitionBy(strategy, 9)
      .edges.glom()
      .map(edges => edges.length)
      .collect();
    return sizes.filter(size => size > 0).length;
  };
  expect([await spreadOf('EdgePartition2D'), await spreadOf('RandomVertexCut')]).toEqual([5, 9]);
});

test.each([3, 400])('pregel reads joined edges for %i rounds, and stores no new column of them', async rounds => {
  const ring = ctx.range(0, 200, { partitions: 2 }).map(src => ({ src, dst: (src + 1) % 200, attr: 1 }));
  const tolls = ctx.parallelize([1, 150].map(src => ({ src, dst: src + 1, attr: 1000 })));
  const graph = Graph.fromEdges(ring, 0).joinEdges(tolls, (edge, toll) => edge.attr + toll);
  const { value, of } = await recorded(ctx, () =>
    graph
      .pregel({
        initiallyActive: id => id === 0,
        activeDirection: 'out',
        sendMessage: edge => edge.sendToDst(edge.srcAttr + edge.attr),
        mergeMessages: Math.max,
        vertexProgram: (_id, _old, paid) => paid,
        maxIterations: rounds,
      })
      .vertices.values()
      .max(),
  );
  expect(value).toBe(rounds === 3 ? 1003 : 4400);
  const joins = of('planned').filter(({ operator, kind }) => operator === 'joinEdges' && kind === 'records');
  const stored = of('taskEnded').filter(({ stage }) => joins.some(join => join.stage === stage));
  expect(Math.max(...stored.map(({ bytes }) => bytes))).toBeLessThan(8 * 100);
});
