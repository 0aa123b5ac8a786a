// Every graph file of the reference data loads with the counts that independent tools found.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readAttributedGraph, readGraph } from '../../src/index.js';
import { DATA } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext();

/** The rows of a table of expectations, each file and direction once. */
function expectations(folder, table = 'expected.csv') {
  const [names, ...lines] = readFileSync(join(DATA, folder, table), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map(line => line.split(','));
  const rows = lines.map(fields => Object.fromEntries(names.map((name, column) => [name, fields[column]])));
  const cases = rows.map(row => ({
    ...row,
    file: row.file ?? row.input,
    counts: { vertices: Number(row.vertices), edges: Number(row.edges) },
  }));
  return [
    ...new Map(
      cases.map(row => [`${row.file} ${row.directed}`, { ...row, path: join(DATA, folder, row.file) }]),
    ).values(),
  ];
}

async function componentsOf(graph) {
  return new Set((await graph.connectedComponents().vertices.collect()).map(([, label]) => label)).size;
}

test.each([...expectations('flow'), ...expectations('roads')])(
  '$file, directed: $directed',
  async ({ path, directed, counts }) => {
    expect(await readGraph(ctx, path, { undirected: directed === 'false' })).toMatchObject({ ...counts, warnings: [] });
  },
);

test.each(expectations('formats'))(
  '$file',
  async ({ path, directed, counts, weakly_connected_components: components }) => {
    const vertexFile = path.endsWith('-edges.csv') ? path.replace('-edges', '-nodes') : undefined;
    const file = await readGraph(ctx, path, { vertexFile });
    expect(file).toMatchObject({ ...counts, warnings: [] });
    expect([String(file.directed ?? true), await componentsOf(file.graph)]).toEqual([directed, Number(components)]);
  },
);

test.each(expectations('cliques'))(
  '$file, without loops and duplicates',
  async ({ path, counts, weight_rule: rule }) => {
    const { graph, vertices, vertexWeighted, warnings } = await readGraph(ctx, path);
    const pairs = (await graph.edges.collect())
      .filter(({ src, dst }) => src !== dst)
      .map(({ src, dst }) => Math.min(src, dst) * 1e6 + Math.max(src, dst));
    expect({ vertices, edges: new Set(pairs).size }).toEqual(counts);
    expect([vertexWeighted, warnings]).toEqual([rule === 'file', []]);
  },
);

test.each(expectations('dense'))(
  '$file, with its total weight',
  async ({ path, counts, total_weight: total, components }) => {
    const file = await readGraph(ctx, path);
    expect(file).toMatchObject({ ...counts, warnings: [] });
    expect(await file.graph.edges.map(({ attr }) => attr).reduce((a, b) => a + b)).toBeCloseTo(Number(total), 6);
    expect(await componentsOf(file.graph)).toBe(Number(components));
  },
);

test.each(expectations('graphalytics', 'cases.csv'))(
  '$file',
  async ({ path, directed, vertex_file: vertices, counts }) => {
    const vertexFile = vertices ? join(DATA, 'graphalytics', vertices) : undefined;
    expect(await readGraph(ctx, path, { undirected: directed === 'false', vertexFile })).toMatchObject(counts);
  },
);

const IN_DEGREES = /Anaheim|SiouxFalls|Sydney|osm/;
const placed = ['tntp', 'osm']
  .flatMap(folder => readdirSync(join(DATA, 'roads', folder)).map(name => `${folder}/${name}`))
  .filter(name => !/_node|munich|Terrassa/.test(name));

test.each(placed)('every vertex of %s has coordinates', async name => {
  const file = await readAttributedGraph(ctx, join(DATA, 'roads', name), { coordinates: true });
  expect(await file.graph.vertices.filter(([, { x, y }]) => Number.isNaN(x + y)).count()).toBe(0);
  if (!name.includes('berlin')) expect(file.coordinates.geographic).toBe(IN_DEGREES.test(name));
  expect(file.warnings).toEqual([]);
});
