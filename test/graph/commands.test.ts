import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { arcflow, temporaryFile, temporaryFolder } from '../run-command.js';

// A directed triangle with a tail, and a pair apart.
const CSV = 'src,dst,weight\na,b,1\nb,c,2\nc,a,4\nc,d,0.5\nx,y,1\n';

async function run(command, flags, name = 'graph.csv', content = CSV) {
  const out = join(temporaryFolder(), 'out.csv');
  const result = await arcflow([command, temporaryFile(name, content), ...flags, '--json', '--out', out]);
  const [header, ...rows] = readFileSync(out, 'utf8').trim().split(/\r?\n/);
  return { code: result.code, json: result.json, header, table: rows.join(' ') };
}

test('pagerank converges by default, and exits with 3 if it cannot', async () => {
  // On an undirected path of three, the ends get (1 + d / 2) / (3 + 3 d) each.
  const { code, json, header } = await run('pagerank', ['--undirected', '--partitions', 2], 'path.txt', '1 2\n2 3\n');
  const end = expect.closeTo(1.425 / 5.55, 9);
  expect([code, header, json.converged, json.stats.partitions]).toEqual([0, 'id,value', true, 2]);
  expect(json.top).toEqual([
    { id: 2, value: expect.closeTo(2.7 / 5.55, 9) },
    { id: 1, value: end },
    { id: 3, value: end },
  ]);
  const cut = await run('pagerank', ['--iterations', 1, '--tolerance', 1e-9, '--source', 'x', '--damping', 0.5]);
  expect([cut.code, cut.table]).toEqual([3, 'a,0 b,0 c,0 d,0 x,0.5 y,0.5']);
});

test('components are weak or strong, and listed in order of id', async () => {
  const weak = await run('components', ['--partitions', 3]);
  expect([weak.json.count, weak.json.largest[0], weak.table]).toEqual([
    2,
    { label: 'a', size: 4 },
    'a,a b,a c,a d,a x,x y,x',
  ]);
  expect((await run('components', ['--strong'])).table).toBe('a,a b,a c,a d,d x,x y,y');
});

test('shortest paths go by weight, by edges, or to landmarks', async () => {
  const { json, table } = await run('shortest-paths', ['--source', 'a']);
  expect([json.reached, json.farthest]).toEqual([4, { id: 'd', value: 3.5 }]);
  expect(table).toBe('a,0 b,1 c,3 d,3.5 x,Infinity y,Infinity');
  expect((await run('shortest-paths', ['--source', 'd,y', '--unit', '--undirected'])).table).toBe(
    'a,2 b,2 c,1 d,0 x,1 y,0',
  );
  const landmarks = await run('shortest-paths', ['--landmarks', 'a,d']);
  expect([landmarks.header, landmarks.table.slice(0, 26)]).toEqual(['id,to a,to d', 'a,0,3.5 b,6,2.5 c,4,0.5 d,']);
});

test('shortest paths do not pass through TNTP zones unless told to', async () => {
  const links = [
    [1, 2, 1],
    [2, 3, 1],
    [1, 4, 5],
    [4, 3, 5],
  ].map(([from, to, length]) => `${from} ${to} 9 ${length} ${length} ;`);
  const tntp = `<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n~ init_node term_node capacity length free_flow_time ;\n${links.join('\n')}\n`;
  const table = async (...flags) => (await run('shortest-paths', flags, 'net.tntp', tntp)).table;
  expect(await table('--source', 1)).toBe('1,0 2,1 3,10 4,5');
  expect(await table('--source', 1, '--through-zones')).toBe('1,0 2,1 3,2 4,5');
  expect(await table('--landmarks', '2,3')).toMatch(/^1,1,10 2,0,1 /);
});

test('triangles are counted, or turned into clustering coefficients', async () => {
  const { json, table } = await run('triangles', []);
  expect([json.count, table]).toEqual([1, 'a,1 b,1 c,1 d,0 x,0 y,0']);
  expect((await run('triangles', ['--clustering', '--undirected'])).table).toBe(`a,1 b,1 c,${1 / 3} d,0 x,0 y,0`);
});

test('communities come from labels or from cores', async () => {
  expect((await run('communities', ['--iterations', 1])).table).toBe('a,b b,a c,a d,c x,y y,x');
  const { json, table } = await run('communities', ['--method', 'cores']);
  expect([json.degeneracy, json.innermost, table]).toEqual([2, 3, 'a,2 b,2 c,2 d,1 x,1 y,1']);
});

test.each([
  ['lognormal --vertices 20 --mu 1.2 --sigma 0 --weights 2,9', 'graph.mtx', { vertices: 20, edges: 60 }],
  ['rmat --scale 2 --edges 500', 'graph.txt', { vertices: 4, edges: 500 }],
  ['grid --rows 3 --columns 4 --two-way', 'graph.csv', { vertices: 12, edges: 34 }],
  ['rmf --side 2 --frames 3', 'graph.max', { vertices: 12, edges: 32 }],
])('generate %s writes a file that reads back', async (flags, name, size) => {
  const out = join(temporaryFolder(), name);
  expect((await arcflow(['generate', ...flags.split(' '), '--seed', 5, '--out', out, '--json'])).json).toMatchObject(
    size,
  );
  const terminals = name === 'graph.max' ? { sources: [1], sinks: [12] } : {};
  expect((await arcflow(['info', out, '--json'])).json).toMatchObject({ ...size, ...terminals });
});

test.each([
  ['shortest-paths FILE', '--source IDS or --landmarks IDS'],
  ['shortest-paths FILE --source q', 'no vertex "q"'],
  ['pagerank FILE --damping 2', 'from 0 to 1'],
  ['generate grid --rows 2 --columns 2', '--out FILE'],
])('%s is refused', async (line, message) => {
  const { code, stderr } = await arcflow(
    line.split(' ').map(word => (word === 'FILE' ? temporaryFile('graph.csv', CSV) : word)),
  );
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
