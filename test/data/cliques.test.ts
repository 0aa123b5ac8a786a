import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Graph, maximumWeightClique, maximumWeightIndependentSet, mod200Weight, readGraph } from '../../src/index.js';
import { arcflow, DATA } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const folder = join(DATA, 'cliques');
const [, ...lines] = readFileSync(join(folder, 'expected.csv'), 'utf8').trim().split('\n');
const instances = lines.map(line => line.split(','));
const contexts = { embedded: await sharedContext(), 'on a fleet': await sharedContext({ executors: 2 }) };

async function read(ctx, file, rule, partitions) {
  const { graph } = await readGraph(ctx, join(folder, file), { unit: true, unitVertices: rule !== 'file', partitions });
  return rule === 'mod200' ? graph.mapVertices(mod200Weight) : graph;
}

describe.each([
  ['embedded', undefined],
  ['on a fleet', 3],
])('%s', (where, partitions) => {
  test.each(instances)('%s with %s weights is matched and proved', async (file, rule, vertices, edges, optimum) => {
    const result = await maximumWeightClique(await read(contexts[where], file, rule, partitions));
    expect(result).toMatchObject({ weight: Number(optimum), upperBound: Number(optimum), optimal: true });
    expect(result.graph).toMatchObject({ vertices: Number(vertices), edges: Number(edges) });
  });
});

test.each([0, 1, 2, 3])(
  "strategy %i gives the thesis's 805 for bio-dmela, exactly and by heuristic",
  async strategy => {
    const args = ['clique', join(folder, 'bio-dmela.mtx.gz'), '--weights', 'mod200', '--strategy', strategy, '--json'];
    expect((await arcflow(args)).json).toMatchObject({ weight: 805, optimal: true });
    expect((await arcflow([...args, '--heuristic'])).json.weight).toBe(805);
  },
);

test.each(['brock200_4.clq', 'keller4.clq', 'C125.9.clq'])(
  'the complement of %s has the same optimum as an independent set',
  async file => {
    const ctx = contexts.embedded;
    const graph = await read(ctx, file, 'mod200');
    const vertices = await graph.vertices.collect();
    const pairs = new Set((await graph.edges.collect()).flatMap(({ src, dst }) => [`${src} ${dst}`, `${dst} ${src}`]));
    const missing = vertices.flatMap(([src]) =>
      vertices.flatMap(([dst]) => (src < dst && !pairs.has(`${src} ${dst}`) ? { src, dst } : [])),
    );
    const result = await maximumWeightIndependentSet(Graph.from(graph.vertices, ctx.parallelize(missing), 0));
    expect(result).toMatchObject({ weight: Number(instances.find(([name]) => name === file)[4]), optimal: true });
  },
);
