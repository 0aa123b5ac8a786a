import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { Graph, readGraph, writeGraph, writeTable } from '../../src/index.js';
import { temporaryFile, temporaryFolder } from '../run-command.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1 });

test.each([
  ['t.csv', 'id,value\n"a,b",1.5\n\'=cmd(),Infinity\n9007199254740993,\n'],
  ['t.tsv', 'id\tvalue\n"a,b"\t1.5\n\'=cmd()\tInfinity\n9007199254740993\t\n'],
  ['t.jsonl', '{"id":"a,b","value":1.5}\n{"id":"=cmd()","value":"Infinity"}\n{"id":"9007199254740993","value":null}\n'],
  [
    't.json',
    '[\n{"id":"a,b","value":1.5},\n{"id":"=cmd()","value":"Infinity"},\n{"id":"9007199254740993","value":null}\n]\n',
  ],
])('%s is written from arrays and objects', async (name, text) => {
  const path = join(temporaryFolder(), name);
  await writeTable(path, ['id', 'value'], [['a,b', 1.5], { value: Infinity, id: '=cmd()' }, { id: 2n ** 53n + 1n }]);
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('many asynchronous rows stream into one gzip file', async () => {
  const path = join(temporaryFolder(), 't.csv.gz');
  const numbers = Array.from({ length: 60_000 }, (_, row) => row);
  await writeTable(
    path,
    ['n'],
    (async function* () {
      for (const row of numbers) yield [row];
    })(),
  );
  expect(String(gunzipSync(readFileSync(path))) === `n\n${numbers.join('\n')}\n`).toBe(true);
});

test("the last row may change a Parquet column's type", async () => {
  const path = join(temporaryFolder(), 't.parquet');
  await writeTable(path, ['id', 'value'], [...Array.from({ length: 140_000 }, (_, row) => [row % 9, 2]), ['x', 0.5]]);
  const rows = await parquetReadObjects({ file: new Uint8Array(readFileSync(path)).buffer, rowStart: 139_999 });
  expect(rows).toEqual([
    { id: String(139_999 % 9), value: 2 },
    { id: 'x', value: 0.5 },
  ]);
});

test('a failure half way leaves the old file and nothing else', async () => {
  const path = temporaryFile('t.csv', 'old');
  function* failing() {
    for (let row = 0; row < 100_000; row++) yield [row];
    throw new Error('lost');
  }
  await expect(writeTable(path, ['n'], failing())).rejects.toThrow('lost');
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['t.csv']]);
});

test('a path that cannot be written is an input error', async () => {
  const folder = temporaryFolder();
  await expect(writeTable(join(folder, 'no/t.csv'), ['n'], [])).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining('does not exist'),
  });
  await expect(writeTable(folder, ['n'], [])).rejects.toThrow('it is a folder');
});

const graph = Graph.from(ctx.parallelize([['lone', 1]], 1), ctx.parallelize([{ src: 0, dst: 7, attr: 2 }], 1), 1);

test('a numbered format says that it renumbers, and keeps the ids in comments', async () => {
  const path = join(temporaryFolder(), 'g.max');
  const { warnings } = await writeGraph(graph, path, { sources: [0], sinks: [7] });
  expect(warnings).toEqual([expect.stringContaining('renumbered')]);
  expect(readFileSync(path, 'utf8')).toContain(
    'c vertex 1 0\nc vertex 2 7\nc vertex 3 "lone"\np max 3 1\nn 1 s\nn 2 t\na 1 2 2\n',
  );
});

test.each([
  ['weighted.mtx', true],
  ['weighted.csv', true],
  ['weighted.gr', false],
  ['weighted.graphml', false],
])('%s says whether it loses the weights of vertices: %s', async (name, isLost) => {
  const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 3 }]), 0).mapVertices(id => 10 * id);
  const { warnings } = await writeGraph(graph, join(temporaryFolder(), name));
  expect(warnings).toEqual(isLost ? [expect.stringMatching(/no place for the vertices' weight/)] : []);
});

test('a table of edges says that it leaves out isolated vertices', async () => {
  const path = join(temporaryFolder(), 'g.csv');
  expect((await writeGraph(graph, path)).warnings).toEqual([expect.stringContaining('leaves out the 1 isolated')]);
  expect(readFileSync(path, 'utf8')).toBe('src,dst,weight\n0,7,2\n');
  await expect(writeGraph(graph, path.replace('csv', 'gexf'))).rejects.toThrow('gexf cannot be written');
  await expect(writeGraph(graph, path.replace(/csv$/, 'jsonl'))).rejects.toThrow('json cannot be written');
});

test('a graph of many slices is written whole', async () => {
  const path = join(temporaryFolder(), 'g.txt');
  const edges = ctx
    .range(0, 150_000, { partitions: 2 })
    .map(row => ({ src: Math.floor(row / 7), dst: row, attr: row }));
  await writeGraph(Graph.fromEdges(edges, 1), path);
  const copy = await readGraph(ctx, path);
  expect([copy.edges, copy.vertices]).toEqual([150_000, 150_000]);
  expect(
    await copy.graph.edges.filter(({ src, dst, attr }) => src !== Math.floor(dst / 7) || attr !== dst).count(),
  ).toBe(0);
});
