import { expect, test } from 'vitest';
import { maximumWeightClique, maximumWeightIndependentSet } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { complement, fixedPoint, graphOf, heaviestClique, randomModel } from '../apps/clique/graphs.js';

/**
 * Many equally heavy cliques, in and across sub-problems, which the quick phase cannot find: the highest degrees and
 * bounds are those of a bipartite graph beside them.
 */
function hiddenTies(seed, weightOf) {
  const ties = randomModel(30, 0.5, seed, weightOf);
  const edges = [...ties.edges];
  for (let left = 0; left < 260; left++) {
    for (let step = 0; step < 40; step++) edges.push([30 + left, 290 + ((left + step) % 260)]);
  }
  return { optimum: heaviestClique(ties), model: { weights: [...ties.weights, ...Array(520).fill(1)], edges } };
}

/** The distinct answers under several fleets, numbers of partitions and schedules of faults. */
async function answersOf(job) {
  const answers = new Map();
  for (let seed = 0; seed < 4; seed++) {
    const shape = { seed, executors: 1 + (seed % 3), threads: 1 + (seed >> 1) };
    const { value } = await simulate(ctx => job(ctx, 1 + seed), shape);
    answers.set(value.vertices.join(), value);
  }
  return [...answers.values()];
}

test.each([
  ['shared', { splitAfter: 0 }, () => 1],
  ['unshared', { strategy: 'fixed-bound' }, () => 1],
  ['whole', { strategy: 'whole', splitAfter: 0 }, () => 1],
  ['heuristic', { heuristic: true }, () => 1],
  ['rounded', { splitAfter: 0 }, () => 1.0000000000000002],
])(
  'the %s search returns one of many equal cliques, whatever the fleet and the faults',
  async (_, options, weightOf) => {
    const { model, optimum } = hiddenTies(2, weightOf);
    const answers = await answersOf((ctx, partitions) => maximumWeightClique(graphOf(ctx, model, partitions), options));
    expect(answers.map(answer => fixedPoint(answer.exactWeight))).toEqual([optimum]);
  },
);

test('one of many equal independent sets is returned, whatever the fleet and the faults', async () => {
  const model = randomModel(110, 0.5, 6, () => 1);
  const answers = await answersOf((ctx, partitions) =>
    maximumWeightIndependentSet(graphOf(ctx, complement(model), partitions), { splitAfter: 0 }),
  );
  expect(answers.map(answer => fixedPoint(answer.weight))).toEqual([heaviestClique(model)]);
});
