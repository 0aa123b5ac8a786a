import { expect, test } from 'vitest';
import { sortDistinct } from '../../src/arrays/sort-distinct.js';
import { PriorityQueue } from '../../src/graph/pregel/priority-queue.js';
import { connectedComponents, Graph, gridGraph, Random, shortestPaths } from '../../src/index.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 2 });
const byId = async graph => new Map(await graph.vertices.collect());
const start = graph => graph.mapVertices(id => (id === 0 ? 0 : Infinity));
const PATHS = {
  activeDirection: 'out',
  initiallyActive: id => id === 0,
  sendMessage: edge => edge.srcAttr + edge.attr < edge.dstAttr && edge.sendToDst(edge.srcAttr + edge.attr),
  mergeMessages: Math.min,
  vertexProgram: (id, old, distance) => Math.min(old, distance),
};

function randomGraph(seed, partitions) {
  const random = new Random(seed);
  const edge = (_, at) => ({ src: at && random.below(600), dst: random.below(600), attr: random.below(50) / 4 });
  return Graph.fromEdges(ctx.parallelize(Array.from({ length: 1500 }, edge)), 0, { partitions });
}

test.each([
  [1, 'locality'],
  [3, 'locality'],
  [4, 'RandomVertexCut'],
])('the result is that of rounds in any order, in %i partitions by %s', async (partitions, strategy) => {
  const graph = randomGraph(partitions, partitions).partitionBy(strategy);
  const distances = await byId(shortestPaths(graph, 0));
  const orders = [(id, distance) => distance, (id, distance) => -distance, () => 0, id => (id % 2 ? NaN : -Infinity)];
  for (const priority of orders) expect(await byId(start(graph).pregel({ ...PATHS, priority }))).toEqual(distances);

  const labelled = graph
    .mapVertices(id => ({ label: id }))
    .pregel({
      priority: (id, { label }) => label,
      sendMessage({ srcAttr, dstAttr, sendToSrc, sendToDst }) {
        if (srcAttr.label < dstAttr.label) sendToDst(srcAttr.label);
        if (dstAttr.label < srcAttr.label) sendToSrc(dstAttr.label);
      },
      mergeMessages: Math.min,
      vertexProgram: (id, old, label) => ({ label: Math.min(label, old.label) }),
    });
  expect(await byId(labelled.mapVertices((id, { label }) => label))).toEqual(await byId(connectedComponents(graph)));
});

test('a priority saves the work that later messages would undo', async () => {
  const grid = gridGraph(ctx, { rows: 100, columns: 100, twoWay: true, weights: { min: 1, max: 1000 }, partitions: 1 });
  const scansOf = async options => {
    const scans = ctx.accumulator();
    const sendMessage = edge => {
      scans.add(1);
      if (edge.srcAttr + edge.attr < edge.dstAttr) edge.sendToDst(edge.srcAttr + edge.attr);
    };
    await start(grid)
      .pregel({ ...PATHS, sendMessage, ...options })
      .vertices.count();
    return scans.value;
  };
  const { edges } = await grid.size();
  expect(await scansOf({ priority: (id, distance) => distance })).toBeLessThan(1.25 * edges);
  expect(await scansOf({})).toBeGreaterThan(2 * edges);
});

test('a priority that is no number, and the direction that needs rounds, are errors', async () => {
  const graph = start(randomGraph(1, 2));
  const named = graph.pregel({ ...PATHS, priority: id => `v${id}` });
  await expect(named.vertices.count()).rejects.toThrow("pregel(): priority must give a number, not 'v0'");
  expect(() => graph.pregel({ ...PATHS, activeDirection: 'both', priority: () => 0 })).toThrow(
    /priority.*both|both.*priority/,
  );
});

test('the queue gives each waiting vertex once, and no batch before a lower one', () => {
  const random = new Random(7);
  const queue = new PriorityQueue(3000);
  const waiting = new Map();
  for (let turn = 0; turn < 200 || waiting.size > 0; turn++) {
    const vertices = Int32Array.from({ length: turn < 200 ? random.below(300) : 0 }, () => random.below(3000));
    const priorities = Float64Array.from(vertices, () => (random.below(20) ? turn + random.below(90) : Infinity));
    queue.pushAll(vertices, priorities);
    vertices.forEach((vertex, index) => waiting.set(vertex, priorities[index]));
    expect(queue.size).toBe(waiting.size);
    if (waiting.size === 0) continue;
    expect(queue.peek()).toBeLessThanOrEqual(Math.min(...waiting.values()));
    const batch = [...queue.take()];
    const highest = Math.max(...batch.map(vertex => waiting.get(vertex)));
    expect(batch.filter(vertex => !waiting.delete(vertex))).toEqual([]);
    expect(highest).toBeLessThanOrEqual(Math.min(...waiting.values()));
  }
});

test('sortDistinct gives each number once, ascending, and starts afresh each time', () => {
  const random = new Random(3);
  for (const limit of [1, 32, 33, 1024, 1025, 100_000, 70]) {
    const numbers = Int32Array.from({ length: 200 }, (_, at) => (at < 2 ? at * (limit - 1) : random.below(limit)));
    expect([...sortDistinct(numbers, limit)]).toEqual([...new Set(numbers)].sort((a, b) => a - b));
  }
});
