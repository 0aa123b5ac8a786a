import { expect, test } from 'vitest';
import { blankProblem, SUSPEND } from '../../../src/apps/clique/solving/wasm-search.js';
import { fixedPoint, heaviestClique, isClique, randomModel, weightOf } from './graphs.js';

/** Runs one of the kernel's searches on some vertices of a model, from no clique at all. */
function run(model, search, { vertices = [...model.weights.keys()], floor = 0, suspends = false } = {}) {
  const outcome = { best: floor, pieces: [], returned: undefined };
  const named = positions => Array.from(positions, position => vertices[position]);
  const { matrix, rowLength, weights, searches } = blankProblem(vertices.length, {
    found(clique) {
      expect(isClique(model, named(clique))).toBe(true);
      const weight = named(clique).reduce((sum, vertex) => sum + model.weights[vertex], 0);
      expect(weight).toBeGreaterThan(outcome.best);
      return (outcome.best = weight);
    },
    poll: () => (suspends ? SUSPEND : outcome.best),
    defer: (clique, candidates, bound) =>
      outcome.pieces.push({ path: named(clique), vertices: named(candidates), bound }),
  });
  weights.set(vertices.map(vertex => model.weights[vertex]));
  const positions = new Map(vertices.map((vertex, position) => [vertex, position]));
  for (const [a, b] of model.edges.map(ends => ends.map(end => positions.get(end)))) {
    if (a !== undefined && b !== undefined)
      matrix[Math.min(a, b) * rowLength + (Math.max(a, b) >> 5)] |= 1 << Math.max(a, b);
  }
  outcome.returned = search(searches, floor);
  return outcome;
}

const solve = (searches, floor) => searches.solve(floor);
const WEIGHTS = [undefined, () => 1, (_, random) => 1 + Math.floor(3 * random()), vertex => 2 ** 40 + vertex];

test.each([
  [26, 0.9, 40],
  [45, 0.7, 12],
  [64, 0.5, 8],
  [65, 0.5, 8],
  [128, 0.35, 4],
  [190, 0.25, 4],
  [256, 0.2, 4],
  [330, 0.15, 4],
])('the exact search agrees with enumeration on %i vertices at density %f', (size, density, models) => {
  for (let seed = 0; seed < models; seed++) {
    const model = randomModel(size, density, seed, WEIGHTS[seed % WEIGHTS.length]);
    const { best } = run(model, solve);
    expect(fixedPoint(best)).toBe(heaviestClique(model));
    // A floor just below the optimum is where a bound that is too low would show.
    expect(run(model, solve, { floor: best - 1 }).best).toBe(best);
  }
});

test('the pieces of a suspended search hold the optimum, within their bounds', () => {
  for (let seed = 0; seed < 10; seed++) {
    const model = randomModel(40, 0.6, seed);
    const { best, pieces } = run(model, solve, { suspends: true });
    const optima = pieces.map(({ path, vertices, bound }) => {
      const optimum = weightOf(model, path) + fixedPoint(run(model, solve, { vertices }).best);
      expect(optimum).toBeLessThanOrEqual(fixedPoint(bound));
      return optimum;
    });
    expect(pieces.length).toBeGreaterThan(1);
    expect([fixedPoint(best), ...optima].reduce((a, b) => (a > b ? a : b))).toBe(heaviestClique(model));
  }
});

test('FastWClq builds only cliques, comes close, and bounds what it missed', () => {
  for (let seed = 0; seed < 10; seed++) {
    const model = randomModel(60, 0.5, seed);
    const { best, returned } = run(model, searches => searches.construct(0, seed));
    const optimum = heaviestClique(model);
    expect(fixedPoint(best) * 10n).toBeGreaterThan(optimum * 8n);
    expect(fixedPoint(Math.max(best, returned))).toBeGreaterThanOrEqual(optimum);
  }
});

test('FastWClq has a proof when the reduction empties the graph', () => {
  const triangleWithTail = {
    weights: [5, 6, 7, 1],
    edges: [
      [0, 1],
      [1, 2],
      [0, 2],
      [2, 3],
    ],
  };
  expect(run(triangleWithTail, searches => searches.construct(0, 1))).toMatchObject({ best: 18, returned: 0 });
});

test('the local search finds the optimum of a small graph', () => {
  const model = randomModel(50, 0.6, 3);
  expect(fixedPoint(run(model, searches => searches.improve(0, 2000, 1)).best)).toBe(heaviestClique(model));
});
