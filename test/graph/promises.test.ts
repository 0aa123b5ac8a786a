import { afterAll, describe, expect, test, vi } from 'vitest';
import { Graph, InputError } from '../../src/index.js';
import { sharedContext } from '../shared-context.js';

afterAll(() => vi.unstubAllEnvs());
vi.stubEnv('ARCFLOW_COMPILE', undefined);
const ctx = await sharedContext({ threads: 1 });

/** Two parallel edges at each step. */
const chain = edges => {
  const records = ctx.range(0, edges).map(at => ({ src: at >> 1, dst: (at >> 1) + 1, attr: 5 }));
  return Graph.fromEdges(records, 0);
};
const later = async value => value;
const sum = (a, b) => a + b;
const pregel = (graph, options) =>
  graph.pregel({
    vertexProgram: (id, attr, message) => message,
    sendMessage: edge => edge.sendToDst(1),
    mergeMessages: sum,
    maxIterations: 2,
    ...options,
  }).vertices;

// A small graph takes the general loops, and a larger one the generated.
describe.each([4, 600])('with %i edges', edges => {
  const graph = chain(edges);

  test.each([
    ['mapVertices', () => graph.mapVertices(id => (id === 2 ? later(id) : id)).vertices],
    ['mapEdges', () => graph.mapEdges(edge => later(edge.attr)).edges],
    ['joinVertices', () => graph.joinVertices(graph.degrees, () => later(1)).vertices],
    ['joinEdges', () => graph.joinEdges(graph.edges, () => later(1)).edges],
    ['groupEdges', () => graph.groupEdges(a => later(a)).edges],
    ['a test of vertices', () => graph.subgraph({ vertex: () => later(false) }).vertices],
    ['a test of edges', () => graph.subgraph({ edge: () => later(false) }).edges],
    ['an async send', () => graph.aggregateMessages(async edge => edge.sendToDst(await 1), sum)],
    ['a send', () => graph.aggregateMessages(edge => later(edge.attr), sum)],
    ['a merge', () => graph.aggregateMessages(edge => edge.sendToDst(1), later)],
    ['vertexProgram', () => pregel(graph, { vertexProgram: () => later(1) })],
    ['initiallyActive', () => pregel(graph, { initiallyActive: () => later(false) })],
    ['until', () => pregel(graph, { until: () => later(false) })],
  ])('a promise from %s is an error', async (_, declare) => {
    const error = await declare()
      .count()
      .catch(error => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^\w+\(\): its function returned a promise.*promises.test.ts:\d+/);
  });

  test('an async filter of vertices is awaited', async () => {
    expect(await graph.vertices.filter(async ([id]) => id < 2).count()).toBe(2);
  });

  test('the edge, or a copy of it, can be a message', async () => {
    for (const send of [edge => edge.sendToDst({ ...edge }), edge => edge.sendToDst(edge)]) {
      const messages = await graph.aggregateMessages(send, first => first).lookup(1);
      expect(messages).toEqual([{ src: 0, dst: 1, attr: 5, srcAttr: 0, dstAttr: 0 }]);
    }
  });
});
