import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { arcflow, temporaryFile, temporaryFolder } from '../../run-command.js';
import { denseLaplacian, denseSpectrum } from './dense.js';
import { canonical, denseRandom, expectSameSpectrum } from './graphs.js';

const INPUT = denseRandom(30, 0.9, random => Math.ceil(100 * random()) / 4);
const lines = (rows, separator = ' ') => rows.map(row => `${row.join(separator)}\n`).join('');

async function run(name, content, ...flags) {
  const out = join(temporaryFolder(), 'out.csv');
  const result = await arcflow(['sparsify', temporaryFile(name, content), '--out', out, ...flags]);
  const [header, ...rows] = existsSync(out) ? readFileSync(out, 'utf8').trim().split('\n') : [];
  return Object.assign(result, { header, edges: canonical(rows.map(row => row.split(',').map(Number))) });
}

test('writes the graph whose error it reports, whatever the executors', async () => {
  const flags = ['--epsilon', 0.6, '--seed', 2, '--partitions', 2, '--json'];
  const { json, header, edges, stderr } = await run('in.txt', lines(INPUT.edges), ...flags);
  expect([header, stderr]).toEqual(['src,dst,weight', '']);
  expect(json).toMatchObject({ edgesBefore: INPUT.edges.length, edgesAfter: edges.length, stats: { partitions: 2 } });
  expect(json.epsilon).toBeLessThanOrEqual(0.6);
  expectSameSpectrum(json, denseSpectrum(INPUT.size, INPUT.edges, edges));
  expect((await run('in.txt', lines(INPUT.edges), ...flags, '--executors', 2)).edges).toEqual(edges);
});

const laplacian = denseLaplacian(INPUT.size, INPUT.edges);
const entries = laplacian.flatMap((row, a) => [...row].flatMap((value, b) => (value ? [[a, b, value]] : [])));

test.each([
  ['a dense Laplacian', 'in.csv', lines(laplacian, ','), /is a Laplacian/],
  ['the entries of a Laplacian', 'in.txt', lines(entries), /is a Laplacian/],
  [
    'a listing in both directions',
    'in.txt',
    lines(
      INPUT.edges.flatMap(([a, b, w]) => [
        [a, b, w],
        [b, a, w],
      ]),
    ),
    /^$/,
  ],
  ['loops', 'in.txt', lines([...INPUT.edges, [3, 3, 1]]), /1 loop/],
  [
    'repeats',
    'in.txt',
    lines(
      INPUT.edges.flatMap(([a, b, w]) => [
        [a, b, w / 4],
        [a, b, 0.75 * w],
      ]),
    ),
    /were added/,
  ],
])('reads the same graph from %s', async (_, name, content, warning) => {
  const { edges, stderr, stdout } = await run(name, content, '--keep', '100%', '--partitions', 2);
  expect(stderr).toMatch(warning);
  expect(stdout).toContain('error 0.000');
  expect(edges).toEqual(canonical(INPUT.edges));
});

test('writes isolated vertices beside the edges', async () => {
  const vertices = join(temporaryFolder(), 'vertices.csv');
  const matrix = '%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n3 1 2.5\n';
  expect((await run('in.mtx', matrix, '--epsilon', 0.5, '--out-vertices', vertices)).edges).toEqual([[1, 3, 2.5]]);
  expect(readFileSync(vertices, 'utf8')).toBe('id\n1\n2\n3\n');
});

test.each([
  ['a negative weight', '1 2 1\n2 3 -4\n3 1 1\n', ['--keep', 1], /in\.txt:2: .*-4/],
  ['a missing weight', '1 2 1\n2 3 2\n3 1\n', ['--keep', 1], /in\.txt:3: /],
  ['an infinite weight', '1 2 1\n2 3 Infinity\n', ['--keep', 1], /in\.txt: the edge 2 - 3 has the weight Infinity/],
  ['too small a share', lines(INPUT.edges), ['--keep', 0.01], /smallest share that works is 0\.07\d+/],
  ['a share above 1', '1 2\n', ['--keep', 10], /percentage/],
  ['no goal', '1 2\n', [], /either --epsilon E or --keep SHARE/],
])('refuses %s, and writes nothing', async (_, content, flags, message) => {
  const { code, stderr, header } = await run('in.txt', content, ...flags);
  expect(stderr).toMatch(message);
  expect([code, header]).toEqual([2, undefined]);
});

test.each(['-', '/dev/stdin'])('a negative weight in the pipe %s is named by its edge', async path => {
  const flags = ['--keep', 1, '--out', join(temporaryFolder(), 'out.csv')];
  const { code, stderr } = await arcflow(['sparsify', path, ...flags], { input: '1 2 1\n2 3 -4\n3 1 1\n' });
  expect([code, stderr]).toEqual([2, expect.stringContaining('has the weight -4')]);
});
