import Graphology from 'graphology';
import { expect, test } from 'vitest';
import { fromGraphology, Graph, toGraphology } from '../../src/index.js';
import { sharedContext } from '../shared-context.js';
import { sortedPairs } from './scripts.js';

const ctx = await sharedContext();

function mixedGraph() {
  const graph = new Graphology({ multi: true });
  graph.addNode('a', { size: 1, tags: ['x'] });
  for (const key of [2, 'c', 'alone']) graph.addNode(key);
  graph.addDirectedEdge('a', 2, { weight: 3 });
  graph.addDirectedEdge('a', 2, { weight: 4 });
  graph.addUndirectedEdge(2, 'c');
  return graph;
}

test('a graph comes back from a round trip with its attributes, parallel edges and lone vertices', async () => {
  const original = mixedGraph();
  const back = Graphology.from(await toGraphology(fromGraphology(ctx, original.export())));
  expect(back.nodes().sort()).toEqual(original.nodes().sort());
  expect(back.getNodeAttributes('a')).toEqual({ size: 1, tags: ['x'] });
  expect(back.mapEdges((_, { weight }, source, target) => [source, target, weight])).toEqual([
    ['2', 'c', undefined],
    ['a', '2', 3],
    ['a', '2', 4],
    ['c', '2', undefined],
  ]);
});

test('the edges of an undirected graph run both ways unless told otherwise', async () => {
  const original = new Graphology({ type: 'undirected' });
  for (const [from, to] of ['ab', 'bc', 'ac', 'cd']) original.mergeEdge(from, to);
  expect(await sortedPairs(fromGraphology(ctx, original.export()).outDegrees)).toEqual(
    original.mapNodes(key => [key, original.degree(key)]),
  );
  const once = fromGraphology(ctx, original.export(), { bothWays: false });
  expect(Graphology.from(await toGraphology(once, { type: 'undirected' })).undirectedSize).toBe(4);
});

test('plain values are wrapped, and ids that would collide are refused', async () => {
  const graphOf = (src, dst) => Graph.fromEdges(ctx.parallelize([{ src, dst, attr: 5 }]), 0.5);
  expect(await toGraphology(graphOf(1, 2n))).toMatchObject({
    nodes: ['1', '2'].map(key => ({ key, attributes: { value: 0.5 } })),
    edges: [{ source: '1', target: '2', attributes: { weight: 5 } }],
  });
  await expect(toGraphology(graphOf(1, '1'))).rejects.toThrow("the ids 1 and '1' would get the same key");
});

test('what is no export is refused', () => {
  expect(() => fromGraphology(ctx, mixedGraph())).toThrow('export()');
  expect(() => fromGraphology(ctx, { edges: [{ source: 'a' }] })).toThrow(
    'edges[0].target must be a string or a number',
  );
});
