import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { arcflow, temporaryFile, temporaryFolder } from '../run-command.js';

const DIMACS = 'c a diamond\np max 4 5\nn 1 s\nn 4 t\na 1 2 3\na 1 3 2\na 2 3 5\na 2 4 2\na 3 4 2\n';
const TNTP = [
  '<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n<END OF METADATA>',
  '~ init_node term_node capacity length ;',
  '1 3 10 1 ;\n3 2 10 1 ;\n1 4 2.5 1 ;\n4 2 4 1 ;',
].join('\n');

test('a gzipped DIMACS file is solved on two processes, with one JSON object on stdout', async () => {
  const out = join(temporaryFolder(), 'flows.csv');
  const file = temporaryFile('net.max.gz', gzipSync(DIMACS));
  const { code, json } = await arcflow(['maxflow', file, '--executors', 2, '--partitions', 4, '--json', '--out', out]);
  const cut = [2, 3].map(src => ({ src, dst: 4, capacity: 2 }));
  expect([code, json]).toMatchObject([0, { value: 4, cut, verified: true, stats: { partitions: 4 } }]);
  expect(json.stats.executors.map(({ tasks }) => tasks > 0)).toEqual([true, true]);
  expect(
    Math.min(json.stats.supersteps, json.stats.shuffleBytes, json.stats.readMs, json.stats.computeMs),
  ).toBeGreaterThan(0);
  const rows = readFileSync(out, 'utf8').trim().split('\n');
  expect([rows.length, rows[0], rows.at(-1)]).toEqual([6, 'src,dst,capacity,flow,cut', '3,4,2,2,1']);
});

test('zones carry no through traffic unless asked to', async () => {
  const flags = ['maxflow', temporaryFile('town_net.tntp', TNTP), '--source', 1, '--sink', 2];
  expect((await arcflow(flags)).stdout).toContain('Maximum flow: 2.5\n');
  expect((await arcflow([...flags, '--through-zones'])).stdout).toContain('Maximum flow: 12.5\n');
});

test('ids are printed as the file has them', async () => {
  const file = temporaryFile(
    'edges.txt',
    'gate 5000000000 1\n9007199254740993 5000000000 inf\n9007199254740993 exit 7\n',
  );
  const sources = temporaryFile('sources.txt', 'exit\n');
  const { json } = await arcflow([
    'maxflow',
    file,
    '--source',
    `@${sources}`,
    '--sink',
    'gate',
    '--undirected',
    '--json',
  ]);
  expect(json.cut).toEqual([{ src: 'gate', dst: 5000000000, capacity: 1 }]);
  const unbounded = await arcflow(['maxflow', file, '--source', '9007199254740993', '--sink', 5000000000, '--json']);
  expect(unbounded.json).toMatchObject({ value: 'Infinity', unbounded: true, cut: [] });
});

test("Edmonds-Karp reports what it sent beside the paper's bound", async () => {
  const flags = ['--algorithm', 'edmonds-karp', '--unit', '--partitions', 2, '--json'];
  const { value, communication } = (await arcflow(['maxflow', temporaryFile('net.max', DIMACS), ...flags])).json;
  expect([value, communication]).toMatchObject([2, { rounds: 2, bound: { messages: 2 * 5, broadcastIds: 2 * 4 * 2 } }]);
  expect(Math.min(communication.messages, communication.bytes)).toBeGreaterThan(0);
});

test.each([
  ['a missing file', undefined, [], /no-such.max: .*(not exist|no such file)/i],
  ['an unknown terminal', DIMACS, ['--sink', 9], /net.max: the sink 9 is not a vertex/],
  ['a source that is a sink', DIMACS, ['--sink', 1], /vertex 1 is both a source and a sink/],
  ['a negative capacity', DIMACS.replace('2 3 5', '2 3 -5'), [], /net.max:7: .*-5/],
  ['no terminals', '1 2 3\n', [], /names no source; pass --source/],
  ['a folder that is not there', DIMACS, ['--out', 'no/such/flows.csv'], /the folder no\/such does not exist/],
  ['a bad flag', DIMACS, ['--partitions', 0], /at least 1/],
])('%s exits with 2 and its cause', async (_, content, flags, message) => {
  const file = content ? temporaryFile('net.max', content) : 'no-such.max';
  const answer = await arcflow(['maxflow', file, '--json', ...flags]);
  expect([answer.code, answer.stdout, answer.stderr]).toEqual([2, '', expect.stringMatching(message)]);
});

test.each([
  ['sensors', '--geojson', ['--source=1', '--sink=2']],
  ['powerflow', '--out-branches', []],
])('%s refuses a %s that it cannot write before it reads anything', async (command, flag, rest) => {
  const { code, stderr } = await arcflow([
    command,
    'absent.csv',
    ...rest,
    flag,
    join(temporaryFolder(), 'no/such/folder.csv'),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('no/such')]);
});
