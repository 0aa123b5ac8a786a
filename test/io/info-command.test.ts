import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseIds } from '../../src/cli/graph-input.js';
import { arcflow, temporaryFile } from '../run-command.js';

const TABLE = 'From;To;Capacity\na;b;1,5\nb;a;2\na;b;3\nc;c;4\n';

test('info says what was understood', async () => {
  const { stdout, code } = await arcflow(['info', temporaryFile('g.csv', TABLE)]);
  expect(code).toBe(0);
  expect(stdout.trim().split('\n')).toEqual([
    'format      csv',
    'columns     source: From, target: To, weight: Capacity',
    'direction   directed (the file does not say)',
    'vertices    3',
    'edges       4, weighted',
    'loops       1',
    'duplicates  1',
  ]);
});

test('undirected, an opposite edge is a duplicate, and --out converts', async () => {
  const path = temporaryFile('g.csv', TABLE);
  const { json } = await arcflow([
    'info',
    path,
    '--undirected',
    '--partitions',
    3,
    '--json',
    '--out',
    `${path}.graphml`,
  ]);
  expect(json).toMatchObject({
    format: 'csv',
    vertices: 3,
    edges: 4,
    directed: false,
    loops: 1,
    duplicates: 2,
    stats: { partitions: 3 },
  });
  expect(readFileSync(`${path}.graphml`, 'utf8')).toContain('edgedefault="undirected"');
});

test('a large standard input is parsed by both executor processes', async () => {
  const input = Array.from({ length: 250_000 }, (_, row) => `${row} ${row + 1}\n`).join('');
  const { json } = await arcflow(['info', '-', '--executors', 2, '--json'], { input });
  expect(json).toMatchObject({ vertices: 250_001, edges: 250_000, directed: true });
  expect(json.stats.executors.map(({ tasks }) => tasks > 0)).toEqual([true, true]);
});

test('warnings go to stderr, and bad input exits with 2', async () => {
  const short = await arcflow(['info', '-', '--json'], { input: '# Nodes: 9 Edges: 9\n1 2\n' });
  expect([short.json.edges, short.stderr]).toEqual([
    1,
    expect.stringMatching(/^warning: stdin:1: it declares 9 edges/),
  ]);
  expect(await arcflow(['info', 'nowhere.csv'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: 'arcflow: nowhere.csv: there is no such file\n',
  });
});

test('ids on the command line are those that the readers make', () => {
  expect(parseIds('1, 007,New York,"a,b",9007199254740993', '--source')).toEqual([
    1,
    '007',
    'New York',
    'a,b',
    '9007199254740993',
  ]);
  expect(parseIds(`@${temporaryFile('ids', '\ufeff1 2,3\r\n# note\n"New York"\tx\n')}`, '--source')).toEqual([
    1,
    2,
    3,
    'New York',
    'x',
  ]);
  expect(() => parseIds(' , ', '--sink')).toThrow('there are no ids');
});
