import { expect, test } from 'vitest';
import { RandomStream } from '../../../src/apps/sparsify/core/random.js';
import { forEachExpander } from '../../../src/apps/sparsify/spielman-teng/decompose.js';
import { bitLayers } from '../../../src/apps/sparsify/spielman-teng/layers.js';
import { clusters, denseRandom, grid } from './graphs.js';

function partsOf({ size, edges }) {
  const [sources, targets] = [0, 1].map(end => Int32Array.from(edges, edge => edge[end]));
  const parts = [];
  const layer = { size, sources, targets, edges: Int32Array.from(edges.keys()) };
  forEachExpander(layer, { attempts: 2, random: new RandomStream(1) }, part => parts.push([...part.edges]));
  expect(parts.flat().sort((a, b) => a - b)).toEqual([...edges.keys()]);
  return parts.map(part => part.length).sort((a, b) => b - a);
}

test('a weight is in the layers of its leading bits', () => {
  const layers = bitLayers(Float64Array.of(0b1011, 0b110, 0b1, 2 ** -40), 3);
  expect(layers.map(layer => [...layer])).toEqual([[0], [1], [0, 1], [2], [3]]);
});

test('cliques become parts, and the edges between them parts of their own', () => {
  expect(partsOf(clusters({ count: 5, members: 30, links: 2 }))).toEqual([...Array(5).fill(435), ...Array(10).fill(1)]);
});

test('an expander stays whole, and a grid is cut small', () => {
  expect(partsOf(denseRandom(100, 0.3))).toHaveLength(1);
  expect(partsOf(grid(40))[0]).toBeLessThan(300);
});
