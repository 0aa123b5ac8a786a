import fc from 'fast-check';
import { expect, test } from 'vitest';
import { estimate, solvePiece } from '../../../src/apps/clique/independent/branch-and-reduce.js';
import { solveByFrontier } from '../../../src/apps/clique/independent/frontier.js';
import { suitsMatrix } from '../../../src/apps/clique/independent/piece.js';
import { lift, Reducer } from '../../../src/apps/clique/independent/reducer.js';
import { relax } from '../../../src/apps/clique/independent/relaxation.js';
import { maximumWeightClique, maximumWeightIndependentSet } from '../../../src/index.js';
import { recorded, sharedContext } from '../../shared-context.js';
import { anyModel, complement, fixedPoint, graphOf, heaviestClique, isIndependent } from './graphs.js';
import { randomModel, randomNumbers, weightOf } from './graphs.js';

const ctx = await sharedContext({ threads: 2 });
const heaviestSet = model => heaviestClique(complement(model));

function pieceOf({ weights, edges }) {
  const rows = weights.map(() => []);
  for (const [a, b] of edges) {
    rows[a].push(b);
    rows[b].push(a);
  }
  return { rows, weights: weights.map(BigInt) };
}

function modelOf({ rows, weights }) {
  return { weights: weights.map(Number), edges: rows.flatMap((row, a) => row.map(b => [a, b])) };
}

/** A grid, with `diagonals` a triangulated one, and its optimum by dynamic programming over the rows. */
function grid(width, height, seed, diagonals, heaviest = 100) {
  const random = randomNumbers(seed);
  const weights = Array.from({ length: width * height }, () => Math.ceil(heaviest * (0.7 + 0.3 * random())));
  const edges = weights.flatMap((_, at) => [
    ...(at % width > 0 ? [[at, at - 1]] : []),
    ...(at >= width ? [[at, at - width]] : []),
    ...(diagonals && at % width > 0 && at >= width ? [[at, at - width - 1]] : []),
  ]);
  const patterns = [...Array(1 << width).keys()].filter(bits => (bits & (bits >> 1)) === 0);
  let best = patterns.map(() => 0);
  for (let row = 0; row < height; row++) {
    best = patterns.map(bits => {
      const above = best.filter((_, index) => (patterns[index] & (diagonals ? bits | (bits >> 1) : bits)) === 0);
      const own = weights.slice(row * width, (row + 1) * width).filter((_, column) => (bits >> column) & 1);
      return own.reduce((a, b) => a + b, Math.max(...above));
    });
  }
  return { weights, edges, optimum: Math.max(...best) };
}

test('any graph, weights and partition count agree with brute force', async () => {
  await fc.assert(
    fc.asyncProperty(anyModel(14), fc.integer({ min: 1, max: 3 }), async (model, partitions) => {
      const result = await maximumWeightIndependentSet(graphOf(ctx, model, partitions));
      expect([fixedPoint(result.exactWeight), result.optimal]).toEqual([heaviestSet(model), true]);
      expect(weightOf(model, result.vertices)).toBe(fixedPoint(result.exactWeight));
      expect(isIndependent(model, result.vertices)).toBe(true);
    }),
    { numRuns: 50 },
  );
});

test('the reductions, the relaxation and the frontier keep the optimum', () => {
  for (let seed = 0; seed < 600; seed++) {
    const heaviest = [1, 3, 30][seed % 3];
    const model = randomModel(14, 0.12 + (seed % 7) / 20, seed, (_, random) => Math.ceil(heaviest * random()));
    const kernel = new Reducer(pieceOf(model)).examineAll().reduce();
    const set = lift(
      kernel,
      kernel.pieces.map(piece => estimate(piece, 0).vertices),
    );
    expect([isIndependent(model, set), weightOf(model, set)]).toEqual([true, heaviestSet(model)]);

    for (const piece of new Reducer(pieceOf(model)).reduce().pieces) {
      const { bound, certain } = relax(piece, () => false);
      const rest = new Reducer(piece).take(certain).reduce();
      const optimum = rest.pieces.reduce((sum, part) => sum + heaviestSet(modelOf(part)), fixedPoint(rest.secured));
      expect([isIndependent(modelOf(piece), certain), optimum]).toEqual([true, heaviestSet(modelOf(piece))]);
      expect(fixedPoint(bound)).toBeGreaterThanOrEqual(optimum);
      expect(weightOf(modelOf(piece), solveByFrontier(piece, () => false).vertices)).toBe(optimum);
    }
  }
});

test('branch and reduce agrees with the clique search, and its bound holds wherever it is stopped', async () => {
  const model = randomModel(260, 0.019, 1, (_, random) => 50 + Math.floor(50 * random()));
  const [piece] = new Reducer(pieceOf(model)).examineAll().reduce().pieces.slice(-1);
  expect(suitsMatrix(piece)).toBe(false);
  const optimum = BigInt((await maximumWeightClique(graphOf(ctx, complement(modelOf(piece))))).weight);
  const start = { vertices: [], exact: 0n, bound: 10n ** 6n };
  expect(solvePiece(piece, start)).toMatchObject({ exact: optimum, bound: optimum });
  for (let polls = 0; polls < 300; polls = 2 * polls + 1) {
    let asked = 0;
    const { vertices, bound } = solvePiece(piece, start, () => asked++ >= polls);
    expect(isIndependent(modelOf(piece), vertices)).toBe(true);
    expect(bound).toBeGreaterThanOrEqual(optimum);
  }
});

test('a long strip of triangles is solved along its frontier', async () => {
  const model = grid(7, 400, 3, true);
  expect(await maximumWeightIndependentSet(graphOf(ctx, model))).toMatchObject({
    weight: model.optimum,
    optimal: true,
  });
});

test.each([1, 100])('a long grid with weights up to %i is solved by a cut', async heaviest => {
  const model = grid(6, 1000, 2, false, heaviest);
  expect(await maximumWeightIndependentSet(graphOf(ctx, model, 2))).toMatchObject({
    weight: model.optimum,
    optimal: true,
  });
});

test('a large tree with a hub is solved by the reductions alone', async () => {
  const random = randomNumbers(5);
  const weights = Array.from({ length: 30_000 }, () => Math.ceil(100 * random()));
  const edges = weights.slice(1).map((_, index) => [index + 1, index % 3 ? Math.floor(index * random()) : 0]);
  const [taken, left] = [[...weights], weights.map(() => 0)];
  for (const [child, parent] of edges.toReversed()) {
    taken[parent] += left[child];
    left[parent] += Math.max(taken[child], left[child]);
  }
  const result = await maximumWeightIndependentSet(graphOf(ctx, { weights, edges }, 2));
  expect(result).toMatchObject({ weight: Math.max(taken[0], left[0]), optimal: true, kernel: { vertices: 0 } });
});

test('a hard dense piece is shared out as a clique problem', async () => {
  const model = randomModel(90, 0.5, 3);
  const { value, of } = await recorded(ctx, () => maximumWeightIndependentSet(graphOf(ctx, model), { splitAfter: 0 }));
  expect(value).toMatchObject({ optimal: true, subproblems: { solved: 1, open: 0 } });
  expect(fixedPoint(value.weight)).toBe(heaviestSet(model));
  expect(of('stageStarted').map(({ operator }) => operator)).toContain('searchBranches');
});

test.each([
  ['stopped by a signal', 150, true],
  ['too large to branch on', 400, false],
])('a piece that is %s gives a good set and a valid bound', async (_, cliques, stopped) => {
  // Disjoint cliques of six, with random edges that spare one vertex of each from the others: those are the optimum.
  const { weights, edges } = randomModel(6 * cliques, 4 / cliques, 1, () => 1);
  const within = weights.flatMap((_, a) => Array.from({ length: a % 6 }, (_, step) => [a, a - step - 1]));
  const model = { weights, edges: [...within, ...edges.filter(([a, b]) => a % 6 > 0 || b % 6 > 0)], optimum: cliques };
  const improvements = [];
  const controller = new AbortController();
  const onImproved = weight => improvements.push(weight) && stopped && setTimeout(() => controller.abort(), 200);
  const result = await maximumWeightIndependentSet(graphOf(ctx, model), { signal: controller.signal, onImproved });
  expect(result).toMatchObject({ optimal: false, stopped, weight: improvements.at(-1) });
  expect(result.weight).toBeGreaterThan(0.6 * model.optimum);
  expect(result.upperBound).toBeGreaterThanOrEqual(model.optimum);
});
