import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Graph, readAttributedGraph, writeGraph, writeTable } from '../../src/index.js';
import { temporaryFile, temporaryFolder } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1 });
const graphOf = (attrs, vertex) =>
  Graph.fromEdges(
    ctx.parallelize(
      attrs.map((attr, index) => ({ src: index, dst: index + 1, attr })),
      2,
    ),
    vertex,
  );

describe('a name that promises another format', () => {
  function processWarnings() {
    const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => spy.mockRestore());
    return () => spy.mock.calls.map(([text]) => text);
  }

  test.each(['t.xlsx', 't.PDF', 't.svg.gz', 't.csv.zst', 't.graphml', 't.geojson'])('%s is warned of', async name => {
    const warnings = processWarnings();
    await writeTable(join(temporaryFolder(), name), ['a'], [[1]]);
    expect(warnings()).toEqual([expect.stringMatching(/the name promises .*, but the content is CSV/)]);
  });

  test.each(['t', 't.txt', 't.dat', 't.2024', 't.gz', 't.CSV.GZ', 'xlsx'])(
    '%s holds CSV with no warning',
    async name => {
      const warnings = processWarnings();
      const path = join(temporaryFolder(), name);
      await writeTable(path, ['a'], [[1]]);
      const bytes = /gz$/i.test(name) ? gunzipSync(readFileSync(path)) : readFileSync(path);
      expect([String(bytes), warnings()]).toEqual(['a\n1\n', []]);
    },
  );

  test('.ndjson is JSON Lines', async () => {
    const path = join(temporaryFolder(), 't.ndjson');
    await writeTable(path, ['a'], [[1]]);
    expect(readFileSync(path, 'utf8')).toBe('{"a":1}\n');
  });

  test("is among a graph's warnings", async () => {
    const folder = temporaryFolder();
    const graph = graphOf([1], 1);
    const warnings = async (name, options) => (await writeGraph(graph, join(folder, name), options)).warnings.join();
    expect(await warnings('g.svg')).toContain('promises an image');
    expect(await warnings('g.mtx', { format: 'csv' })).toContain('promises Matrix Market');
    expect(await warnings('g.csv', { vertexFile: join(folder, 'v.xlsx') })).toContain('promises a spreadsheet');
    expect(await warnings('g.xml', { format: 'graphml' })).toBe('');
  });

  test('is warned of for a folder of parts too', async () => {
    const warnings = processWarnings();
    const folder = temporaryFolder();
    for (const name of ['a.csv', 'b.parquet']) await ctx.parallelize([[1]], 1).saveAsCsvFile(join(folder, name));
    expect(warnings()).toEqual([expect.stringContaining('b.parquet: the name promises Parquet')]);
  });
});

describe('booleans', () => {
  const opens = async (path, options = {}) => {
    const { graph } = await readAttributedGraph(ctx, path, { edgeAttributes: { open: 'boolean' }, ...options });
    return (await graph.edges.collect()).sort((a, b) => a.src - b.src).map(({ attr }) => attr.open);
  };
  async function declaredTypes(graph) {
    const path = join(temporaryFolder(), 'g.graphml');
    await writeGraph(graph, path);
    const keys = readFileSync(path, 'utf8').matchAll(/attr.name="(\w+)" attr.type="(\w+)"/g);
    return Object.fromEntries(Array.from(keys, ([, name, type]) => [name, type]));
  }

  test('are declared boolean in GraphML, unless other values are among them', async () => {
    const edges = [
      { open: true, mixed: true, weight: false },
      { open: false, mixed: 2 },
    ];
    const types = { banned: 'boolean', open: 'boolean', mixed: 'string', weight: 'string' };
    expect(await declaredTypes(graphOf(edges, { banned: false }))).toEqual(types);
    expect(await declaredTypes(graphOf([true, false], 1))).toEqual({ weight: 'boolean' });
  });

  test.each(['graphml', 'csv', 'parquet'])('come back from %s, with null for a missing one', async extension => {
    const path = join(temporaryFolder(), `g.${extension}`);
    await writeGraph(graphOf([{ open: true }, { open: false }, {}], 1), path);
    expect(await opens(path)).toEqual([true, false, null]);
  });

  test("are read in NetworkX's spelling, and from a key's default", async () => {
    const graphml = value => `<graphml>
      <key id="k" for="edge" attr.name="open" attr.type="boolean"><default>1</default></key><graph>
      <edge source="1" target="2"><data key="k">${value}</data></edge><edge source="2" target="3"/></graph></graphml>`;
    expect(await opens(temporaryFile('g.graphml', graphml('False')))).toEqual([false, true]);
    await expect(opens(temporaryFile('g.graphml', graphml('maybe')))).rejects.toThrow(
      /:3: open "maybe" is not true or/,
    );
  });
});
