// The reference graphs, with every reported spectrum checked by LAPACK through SciPy.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { clusters, expectSameSpectrum } from '../apps/sparsify/graphs.js';
import { arcflow, DATA, run, temporaryFile, temporaryFolder } from '../run-command.js';

const here = path => fileURLToPath(new URL(path, import.meta.url));
let python;

beforeAll(async () => {
  const { code, stdout, stderr } = await run(here('../../bench/peers/python.sh'), ['scipy', 'numpy', 'scipy']);
  expect(code, stderr).toBe(0);
  python = join(stdout.trim(), 'bin/python');
}, 600_000);

/** Runs the command once for each list of flags, and checks what it reports against the file that it wrote. */
async function sparsified(path, { edges, components }, runs) {
  const folder = temporaryFolder();
  const outs = runs.map((_, index) => join(folder, `${index}.csv`));
  const reports = [];
  for (const [index, flags] of runs.entries()) {
    reports.push((await arcflow(['sparsify', path, ...flags.split(' '), '--out', outs[index], '--json'])).json);
  }
  const dense = (await run(python, [here('dense-spectrum.py'), path, ...outs])).json;
  return reports.map((report, index) => {
    expect(report.edgesBefore).toBe(edges);
    expect(dense[index]).toMatchObject({ edges: report.edgesAfter, newEdges: 0, components });
    expectSameSpectrum(report, dense[index]);
    const trueError = Math.max(1 - dense[index].lambdaMin, dense[index].lambdaMax - 1);
    return { share: report.edgesAfter / edges, error: Math.max(report.epsilon, trueError) };
  });
}

function reference(name, ...runs) {
  const rows = readFileSync(join(DATA, 'dense/expected.csv'), 'utf8').split('\n');
  const [, , edges, , components] = rows
    .find(row => row.startsWith(name))
    .split(',')
    .map(Number);
  return sparsified(join(DATA, 'dense', name), { edges, components }, runs);
}

test('the brain matrix at 10% has an error of at most 0.33', async () => {
  const runs = ['--keep 0.1', '--keep 0.1 --partitions 4', '--epsilon 0.5 --method spielman-teng'];
  const [whole, parted, paper] = await reference('funcMatrix_ctx_schaefer_400.csv.gz', ...runs);
  expect(whole.share).toBeLessThanOrEqual(0.1);
  expect(Math.max(whole.error, parted.error)).toBeLessThanOrEqual(0.33);
  expect(paper.error).toBeLessThanOrEqual(0.5);
  expect(paper.share).toBeLessThan(0.3);
});

test('bio-CE-GN has an error of at most 0.33 at 50%, and 0.5 at 30%', async () => {
  const runs = [
    '--keep 0.5',
    '--keep 0.3',
    '--keep 0.3 --partitions 4',
    '--keep 0.5 --method spielman-teng',
    '--keep 0.05',
  ];
  const [half, third, parted] = await reference('bio-CE-GN.edges.gz', ...runs);
  expect(half.error).toBeLessThanOrEqual(0.33);
  expect(Math.max(third.error, parted.error)).toBeLessThanOrEqual(0.5);
});

test.each(['bio-WormNet-v3-benchmark.edges.gz', 'facebook_combined.txt.gz'])('%s meets an error of 0.5', async name => {
  const runs = ['--epsilon 0.5', '--epsilon 0.5 --method spielman-teng --partitions 2'];
  for (const { share, error } of await reference(name, ...runs)) {
    expect(error).toBeLessThan(0.505);
    expect(share).toBeLessThan(0.6);
  }
});

test('forty cliques joined by two edges each stay joined', async () => {
  const { edges } = clusters({ count: 40, members: 60, links: 2 });
  const path = temporaryFile('cliques.txt', edges.map(edge => `${edge.join(' ')}\n`).join(''));
  const runs = ['--keep 0.3', '--keep 0.3 --partitions 3', '--keep 0.3 --method spielman-teng'];
  for (const { error } of await sparsified(path, { edges: edges.length, components: 1 }, runs)) {
    expect(error).toBeLessThan(0.55);
  }
});
