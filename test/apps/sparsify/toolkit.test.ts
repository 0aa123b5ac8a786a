import { describe, expect, test } from 'vitest';
import * as arcflow from '../../../src/index.js';
import {
  compareSpectra,
  cutConductance,
  effectiveResistances,
  graphVolume,
  localCut,
  solveLaplacian,
} from '../../../src/index.js';
import { sharedContext } from '../../shared-context.js';
import { componentLabels, denseLaplacian, denseResistances, denseSpectrum } from './dense.js';
import {
  canonical,
  clusters,
  denseRandom,
  disjoint,
  edgesOf,
  expectSameSpectrum,
  grid,
  randomNumbers,
  toGraph,
  twelveOrders,
} from './graphs.js';

const ctx = await sharedContext();

/** A triangle with a doubled side, a tail, a loop, and an isolated vertex. */
const KITE = {
  size: 5,
  edges: [
    [0, 1, 1],
    [1, 0, 2],
    [1, 2, 4],
    [2, 0, 8],
    [2, 3, 16],
    [3, 3, 32],
  ],
};

describe.each([1, 3])('in %i partitions', partitions => {
  const graphOf = (input, attrOf) => toGraph(ctx, input, partitions, attrOf);

  test('the Laplacian has each entry once', async () => {
    const entries = await arcflow.graphLaplacian(graphOf(KITE)).collect();
    const matrix = denseLaplacian(5, []);
    for (const { row, column, value } of entries) matrix[row][column] = value;
    expect(matrix).toEqual(denseLaplacian(5, KITE.edges));
    expect(entries).toHaveLength(5 + 2 * 4);
  });

  test('the quadratic form sums weight times squared difference', async () => {
    expect(await arcflow.laplacianQuadraticForm(graphOf(KITE, id => id * id))).toBe(3 * 1 + 4 * 9 + 8 * 16 + 16 * 25);
  });

  test('volume and conductance count weights', async () => {
    const graph = graphOf(KITE);
    expect(await graphVolume(graph)).toBe(62);
    expect(await graphVolume(graph, [0, 1, 1])).toBe(18);
    expect(await graphVolume(graph, [])).toBe(0);
    expect(await cutConductance(graph, [0, 1])).toBe(12 / 18);
    expect(await cutConductance(graph, [2, 3])).toBe(12 / 18);
    expect(await cutConductance(graph, [4])).toBe(1);
  });

  test('a sum matches edges in either orientation, and unites the vertices', async () => {
    const other = toGraph(
      ctx,
      {
        size: 7,
        edges: [
          [2, 1, 0.5],
          [0, 2, 0.25],
          [5, 4, 7],
        ],
      },
      2,
      () => 'second',
    );
    const sum = arcflow.sumGraphs(
      graphOf(KITE, () => 'first'),
      other,
    );
    expect(await edgesOf(sum)).toEqual([
      [0, 1, 3],
      [0, 2, 8.25],
      [1, 2, 4.5],
      [2, 3, 16],
      [4, 5, 7],
    ]);
    const attributes = (await sum.vertices.collect()).sort().map(([, attr]) => attr);
    expect(attributes).toEqual([...Array(5).fill('first'), 'second', 'second']);
  });

  test('a local cut finds the cluster of its seed', async () => {
    const graph = graphOf(clusters({ count: 8, members: 20, links: 2 }));
    await expect(localCut(graph, [8 * 10 + 3], { maxVolume: 0.5 })).rejects.toThrow(/alone has a volume of/);
    const { vertices, conductance, volume } = await localCut(graph, [8 * 10 + 3], { maxVolume: 600 });
    expect(vertices.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 20 }, (_, member) => 8 * member + 3));
    expect(volume).toBe(384);
    expect(conductance).toBeCloseTo(4 / 384, 12);
  });

  test.each([
    ['a grid', grid(20, random => 0.1 + random())],
    ['dense clusters', clusters({ count: 4, members: 50, links: 2 })],
    ['several components', disjoint(grid(4), { size: 1, edges: [] }, denseRandom(50, 0.9))],
  ])('the solver recovers five solutions at once on %s', async (_, { size, edges }) => {
    const random = randomNumbers(3);
    const labels = componentLabels(size, edges);
    const wanted = Array.from({ length: 5 }, (_, column) => {
      const x = labels.map(() => column * random());
      const mean = label =>
        x.filter((_, vertex) => labels[vertex] === label).reduce((sum, value, _, all) => sum + value / all.length, 0);
      return x.map((value, vertex) => value - mean(labels[vertex]));
    });
    const laplacian = denseLaplacian(size, edges);
    // The 1 is outside the Laplacian's range, and must be ignored.
    const sides = vertex => wanted.map(x => laplacian[vertex].reduce((sum, entry, other) => sum + entry * x[other], 1));
    const { solutions, converged, iterations } = await solveLaplacian(graphOf({ size, edges }, sides), {
      tolerance: 1e-10,
    });
    const found = await solutions.collect();
    expect([converged, found.length]).toEqual([true, size]);
    expect(iterations).toBeLessThan(40);
    const errors = found.flatMap(([vertex, values]) => wanted.map((x, column) => Math.abs(x[vertex] - values[column])));
    expect(Math.max(...errors)).toBeLessThan(1e-7);
  });

  test.each([
    ['a grid', grid(8)],
    ['clusters', clusters({ count: 3, members: 30, links: 2 })],
    ['twelve orders of weights', denseRandom(50, 0.8, twelveOrders)],
  ])('resistances are close to the exact ones on %s', async (_, { size, edges }) => {
    const found = await edgesOf(effectiveResistances(graphOf({ size, edges }), { projections: 400 }));
    const ratios = denseResistances(size, canonical(edges)).map((exact, edge) => found[edge][2] / exact);
    expect(Math.min(...ratios)).toBeGreaterThan(0.75);
    expect(Math.max(...ratios)).toBeLessThan(1.3);
    expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeCloseTo(1, 1);
  });

  test('spectra agree with a dense solver', async () => {
    const random = randomNumbers(9);
    const g = disjoint(clusters({ count: 3, members: 35, links: 3, linkWeight: () => 1e-9 }), grid(4));
    const h = g.edges.flatMap(([a, b, weight]) =>
      weight < 1 || a > 104 || random() < 0.5 ? [[b, a, weight * (0.5 + 2 * random())]] : [],
    );
    const reported = await compareSpectra(graphOf(g), toGraph(ctx, { ...g, edges: h }, 2));
    expectSameSpectrum(reported, denseSpectrum(g.size, g.edges, h), 0.01);
  });

  test('a change in one tiny component among large ones is seen', async () => {
    const [g, h] = [1, 1.75].map(weight => disjoint(denseRandom(60, 1), { size: 2, edges: [[0, 1, weight]] }, grid(9)));
    expectSameSpectrum(await compareSpectra(graphOf(g), graphOf(h)), { lambdaMin: 1, lambdaMax: 1.75 }, 1e-3);
  });
});

test('a multiple of a graph has that multiple as its only eigenvalue', async () => {
  const graph = toGraph(ctx, denseRandom(60, 0.8));
  expectSameSpectrum(await compareSpectra(graph, graph), { lambdaMin: 1, lambdaMax: 1 }, 1e-9);
  expectSameSpectrum(
    await compareSpectra(graph, arcflow.sumGraphs(graph, graph)),
    { lambdaMin: 2, lambdaMax: 2 },
    0.01,
  );
});

test('losing a connection gives 0, and gaining one gives infinity', async () => {
  const whole = toGraph(ctx, KITE);
  const broken = toGraph(ctx, { size: 5, edges: KITE.edges.slice(0, 4) });
  expect(await compareSpectra(whole, broken)).toMatchObject({ lambdaMin: 0, epsilon: 1 });
  expect(await compareSpectra(broken, whole)).toMatchObject({ lambdaMax: Infinity, epsilon: Infinity });
});

test('a bridge has its exact resistance', async () => {
  expect(await edgesOf(effectiveResistances(toGraph(ctx, KITE, 2)))).toContainEqual([2, 3, 1 / 16]);
});

test('the solver says when it has not converged', async () => {
  const graph = toGraph(ctx, grid(12), 1, vertex => [vertex]);
  expect(await solveLaplacian(graph, { maxIterations: 2 })).toMatchObject({ converged: false, iterations: 2 });
});

test('bad arguments are named', async () => {
  const graph = toGraph(ctx, KITE, 2, vertex => (vertex === 3 ? [NaN] : [1]));
  await expect(graphVolume(graph, [1, 9])).rejects.toThrow('graphVolume(): the graph has no vertex 9');
  await expect(localCut(graph, [4])).rejects.toThrow('the seeds have no edges');
  await expect(solveLaplacian(graph)).rejects.toThrow('the vertex 3 must have a list of 1 finite numbers');
  await expect(arcflow.laplacianQuadraticForm(graph)).rejects.toThrow('no finite number');
  await expect(compareSpectra(graph, toGraph(ctx, { size: 2, edges: [[0, 1, -2]] }))).rejects.toThrow(
    'has the weight -2',
  );
});
