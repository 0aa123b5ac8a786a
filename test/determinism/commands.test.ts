// With the number of partitions fixed, nothing about the fleet may reach a result.
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { arcflow, temporaryFolder } from '../run-command.js';
import { writeInputs } from './inputs.js';

const FLEETS = ['--threads 1', '--executors 2 --threads 2 --memory 8M'];

const JOBS = [
  'info skewed.csv',
  'pagerank skewed.csv',
  'pagerank named.csv --source v1',
  'pagerank streets.csv --iterations 20',
  'components streets.csv',
  'components named.csv --strong',
  'communities skewed.csv --iterations 5',
  'communities skewed.csv --method cores',
  'triangles skewed.csv',
  'triangles named.csv --clustering',
  'shortest-paths streets.csv --source 0',
  'shortest-paths skewed.csv --landmarks 1,2',
  'islands streets.csv',
  'islands grid.m --method matrix',
  'maxflow skewed.csv --source 0 --sink 1',
  'maxflow streets.csv --source 0 --sink 14000 --algorithm push-relabel',
  'maxflow small.clq --unit --source 1 --sink 2 --algorithm edmonds-karp',
  'sensors streets.csv --vertices crossings.csv --coordinates planar --centre 80,80 --inner 10 --outer 40',
  'sparsify skewed.csv --keep 0.2',
  'sparsify dense.clq --epsilon 0.9 --method spielman-teng',
  'clique skewed.csv',
  'clique dense.clq',
  'clique dense.clq --strategy whole',
  'clique dense.clq --weights mod200 --heuristic',
  'clique conflicts.clq --independent-set',
  'hotspots hotspots.csv --overlap 0',
  'powerflow grid.m',
  'powerflow grid.m --solver svd',
  'contingency grid.m',
  'generate rmat --scale 14 --weights 1,100',
  'generate lognormal --vertices 2000',
  'generate grid --rows 300 --columns 300 --keep 0.8',
  'generate rmf --side 24 --frames 60',
];

/** They compute nothing. */
const OTHER_COMMANDS = ['executor', 'replay', 'samples', 'help'];

let inputs;
beforeAll(() => writeInputs((inputs = mkdtempSync(join(tmpdir(), 'arcflow-test-')))));
afterAll(() => rmSync(inputs, { recursive: true, force: true }));

async function resultOf(job, fleet) {
  const out = join(temporaryFolder(), 'out.csv');
  const writes = !job.startsWith('info');
  const args = [...`${job} ${fleet} --partitions 3 --json`.split(' '), ...(writes ? ['--out', out] : [])];
  const outcome = await arcflow(args, { cwd: inputs });
  expect(outcome.code, outcome.stderr).toBeOneOf([0, 3]);
  // These two describe the run.
  const json = { ...outcome.json, stats: undefined, subproblems: undefined };
  return { code: outcome.code, json, out: writes && createHash('sha256').update(readFileSync(out)).digest('hex') };
}

test.each(JOBS)('%s gives the same bytes on any fleet', async job => {
  const first = await resultOf(job, FLEETS[0]);
  for (const fleet of FLEETS.slice(1)) expect(await resultOf(job, fleet), fleet).toEqual(first);
});

test('every command is among the jobs', async () => {
  const { stdout } = await arcflow(['--help']);
  const listed = [...stdout.matchAll(/^ {2}(?!arcflow)([a-z][a-z-]+) /gm)].map(([, name]) => name);
  const covered = new Set([...JOBS.map(job => job.split(' ')[0]), ...OTHER_COMMANDS]);
  expect(new Set([...listed, 'help'])).toEqual(covered);
});
