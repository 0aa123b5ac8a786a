import { expect, test } from 'vitest';
import { compareSpectra, sparsify } from '../../../src/index.js';
import { sharedContext } from '../../shared-context.js';
import { denseRandom, disjoint, expectSameSpectrum, toGraph } from './graphs.js';
import { connectedGraphs, EXACT, expectTrueError, goalsFor, relabelled } from './small-graphs.js';

const ctx = await sharedContext();
const complete = size => denseRandom(size, 1, () => 1);
const TRIANGLE = complete(3);

test('a triangle keeps all its edges, since any two have an error of 0.5 or more', async () => {
  const graph = toGraph(ctx, TRIANGLE);
  for (let seed = 0; seed < 12; seed++) {
    expect(await sparsify(graph, { epsilon: 0.1, seed })).toMatchObject({ edgesAfter: 3, epsilon: 0 });
  }
});

// The `exhaustive` suite has every graph of up to six vertices.
test.each(['resistance', 'spielman-teng'])('%s reports the true error on graphs of four vertices', async method => {
  let seed = 0;
  for (const graph of connectedGraphs(4)) {
    for (const goal of goalsFor(graph))
      await expectTrueError(ctx, relabelled(graph, seed), { ...goal, method, seed: seed++ });
  }
});

test('one thinned triangle is seen among many whole ones, apart or joined at a vertex', async () => {
  const apart = disjoint(...Array(30).fill(TRIANGLE));
  const joined = { ...apart, edges: apart.edges.map(([a, b, weight]) => [a % 3 && a, b % 3 && b, weight]) };
  for (const g of [apart, joined]) {
    const graphs = [g, { ...g, edges: g.edges.slice(1) }].map(input => toGraph(ctx, input));
    for (let seed = 0; seed < 8; seed++) {
      // A unit edge of resistance 2/3 takes that share from one eigenvalue.
      expectSameSpectrum(await compareSpectra(...graphs, { seed }), { lambdaMin: 1 / 3, lambdaMax: 1 }, 0.005);
    }
  }
});

test('a small component beside a large one is measured as closely as if it were alone', async () => {
  const g = disjoint(complete(6), complete(70));
  const graphs = [g, { ...g, edges: g.edges.slice(1) }].map(input => toGraph(ctx, input));
  for (let seed = 0; seed < 4; seed++) {
    expectSameSpectrum(await compareSpectra(...graphs, { seed }), { lambdaMin: 2 / 3, lambdaMax: 1 }, EXACT);
  }
});
