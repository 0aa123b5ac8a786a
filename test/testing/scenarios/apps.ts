// The solvers on small inputs. Their own tests hold them to oracles; here all of an answer must be the reference's.
import * as arcflow from '../../../src/index.js';
import { between, partitionCount, pick, several } from '../draws.js';
import { drawGraph, graphOf } from './graph-algorithms.js';

function drawNetwork(random) {
  const vertices = between(random, 3, 14);
  const { edges, partitions } = drawGraph(random, vertices, 2 * vertices, () => between(random, 1, 30) / 10);
  const algorithm = pick(random, ['pseudoflow', 'pseudoflow', 'push-relabel', 'push-relabel', 'edmonds-karp']);
  return {
    edges,
    // Edmonds-Karp takes several jobs for each path.
    partitions: algorithm === 'edmonds-karp' ? Math.min(partitions, 3) : partitions,
    options: { sources: 0, sinks: vertices - 1, algorithm },
  };
}

const maxFlow = {
  weight: 3,
  draw: drawNetwork,
  async job(ctx, input) {
    const { exactValue, cut, flow } = await arcflow.maxFlow(graphOf(ctx, input), input.options);
    return { exactValue, cut, flow: await flow.edges.collect() };
  },
};

const sensors = {
  weight: 1,
  draw: drawNetwork,
  job: (ctx, input) => arcflow.placeSensors(graphOf(ctx, input), { ...input.options, cost: attr => attr }),
};

/** A search splits its work by the real clock, unless it does so at once or never. */
const drawSplitAfter = random => pick(random, [0, 1e9]);

/** Few different weights, so that several sets are equally heavy. */
const searchFor = (solve, weight) => ({
  weight,
  draw(random) {
    const vertices = between(random, 3, 14);
    const graph = drawGraph(random, vertices, between(random, 1, 4) * vertices, () => 1);
    return { ...graph, weights: between(random, 1, 3), splitAfter: drawSplitAfter(random) };
  },
  async job(ctx, { weights, splitAfter, ...input }) {
    const graph = graphOf(ctx, input).mapVertices(id => 1 + (id % weights) / 10);
    const { exactWeight, vertices, optimal, upperBound } = await solve(graph, { splitAfter });
    return { exactWeight, vertices, optimal, upperBound };
  },
});

const hotspots = {
  weight: 1,
  draw: random => ({
    spots: several(between(random, 2, 14), id => ({
      id,
      reward: between(random, 1, 4),
      members: several(between(random, 1, 4), () => random.below(12)),
    })),
    options: {
      overlap: pick(random, [0, 0.4]),
      partitions: partitionCount(random),
      splitAfter: drawSplitAfter(random),
    },
  }),
  job: (ctx, { spots, options }) => arcflow.selectHotspots(ctx, spots, options),
};

/** MATPOWER's tables for a small meshed grid, with the slack at bus 1 and a generator at bus 2. */
function drawGrid(random) {
  const buses = between(random, 3, 7);
  const typeOf = row => [3, 2][row] ?? 1;
  const line = (from, to) => [from, to, 0.02 * random.next(), 0.05 + 0.1 * random.next(), 0.01, 30, 0, 0, 0, 0, 1];
  return {
    baseMva: 100,
    bus: several(buses, row => [row + 1, typeOf(row), 20 * random.next(), 5, 0, 0, 1, 1, 0, 110, 1, 1.1, 0.98]),
    gen: [1, 2].map(bus => [bus, 20, 0, 999, -999, 1.01, 100, 1, 999, 0]),
    branch: [...several(buses - 1, row => line(between(random, 1, row + 1), row + 2)), line(1, buses)],
  };
}

const powerFlow = {
  weight: 1,
  draw: random => ({ grid: drawGrid(random), partitions: partitionCount(random) }),
  job: (context, { grid, partitions }) =>
    arcflow.powerFlow(arcflow.gridCase(grid), { solver: 'svd', context, partitions, tolerance: 1e-4 }),
};

const contingency = {
  weight: 3,
  draw: powerFlow.draw,
  job: (ctx, { grid, partitions }) => arcflow.analyseContingencies(ctx, arcflow.gridCase(grid), { partitions }),
};

const islands = {
  weight: 2,
  draw(random) {
    const { edges, partitions } = drawGraph(random, between(random, 4, 20), 3, () => 1);
    const kept = edges.filter((_, index) => index === 0 || random.next() < 0.7);
    return { edges: kept, partitions, options: { method: pick(random, ['graph', 'matrix']), blockSize: 16 } };
  },
  job: (ctx, input) => arcflow.findIslands(graphOf(ctx, input), input.options),
};

const sparsify = {
  weight: 1,
  draw: random => ({
    ...drawGraph(random, between(random, 4, 8), 20, () => 0.5 + random.next()),
    // A run takes hundreds of supersteps.
    partitions: between(random, 1, 3),
    options: { keep: 0.8, method: pick(random, ['resistance', 'spielman-teng']), seed: random.below(100) },
  }),
  async job(ctx, input) {
    const { graph, ...measures } = await arcflow.sparsify(graphOf(ctx, input), input.options);
    return { ...measures, edges: await graph.edges.collect() };
  },
};

export const APPS = {
  'max-flow': maxFlow,
  sensors,
  clique: searchFor(arcflow.maximumWeightClique, 2),
  'independent-set': searchFor(arcflow.maximumWeightIndependentSet, 1),
  hotspots,
  'power-flow': powerFlow,
  contingency,
  islands,
  sparsify,
};
