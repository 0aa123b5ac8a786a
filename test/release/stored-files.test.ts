// The files that releases wrote read back whole.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { today } from './package.js';
import { RELEASES } from './releases.js';
import { DATASETS, GRAPH_FILES, ROWS } from './stored-values.js';

const { createContext, readAttributedGraph, readGraph } = today.load('arcflow');
let ctx;
beforeAll(async () => void (ctx = await createContext()));
afterAll(() => ctx.close());

const sorted = rows => rows.toSorted((a, b) => (String(a) < String(b) ? -1 : 1));

describe.each(RELEASES)('written by $version', release => {
  test.each(release.list('graphs').filter(name => !name.startsWith('vertices.')))('the graph %s', async name => {
    const { graph, keeps, directed = true, sources = [], sinks = [], vertexFile } = GRAPH_FILES[name];
    const options = { vertexFile: vertexFile && release.path(`graphs/${vertexFile}`) };
    const file = await readGraph(ctx, release.path(`graphs/${name}`), options);
    expect(file).toMatchObject({
      directed: keeps.includes('direction') ? directed : undefined,
      sources,
      sinks,
    });

    const oriented = ([src, dst, weight]) =>
      directed || String(src) < String(dst) ? [src, dst, weight] : [dst, src, weight];
    const edges = (await file.graph.edges.collect()).map(({ src, dst, attr }) => oriented([src, dst, attr]));
    expect(sorted(edges)).toEqual(sorted(graph.edges.map(oriented)));

    const vertices = graph.vertices
      .filter(([id]) => keeps.includes('isolated') || graph.edges.some(([src, dst]) => src === id || dst === id))
      .map(([id, weight]) => [id, keeps.includes('vertexWeights') ? weight : 1]);
    expect(sorted(await file.graph.vertices.collect())).toEqual(sorted(vertices));
  });

  test.each(release.list('tables'))('the table %s', async name => {
    const { graph } = await readAttributedGraph(ctx, release.path(`tables/${name}`), {
      edgeAttributes: { note: 'text' },
    });
    const rows = (await graph.edges.collect()).map(({ src, dst, attr }) => ({ src, dst, ...attr }));
    expect(rows.sort((a, b) => a.src - b.src)).toEqual(ROWS);
  });

  test.each(release.list('datasets'))('the dataset %s', async name => {
    const [method, options] = DATASETS[name].read;
    expect(await ctx[method](release.path(`datasets/${name}`), options).collect()).toEqual(DATASETS[name].records);
  });
});
