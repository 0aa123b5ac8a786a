// Checkpoint folders of killed drivers of 0.1.0, opened by today's code. `fixtures/checkpoints/write.js` made them.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { arcflow, run, temporaryFolder } from '../run-command.js';

const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));
const FIXTURES = fileURLToPath(new URL('fixtures/checkpoints', import.meta.url));
const GRID = join(FIXTURES, 'grid.m');

function folderOf(job) {
  const folder = temporaryFolder();
  cpSync(join(FIXTURES, '0.1.0', job), folder, { recursive: true });
  return folder;
}

function contentsOf(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const paths = entries.map(entry => [join(entry.parentPath, entry.name), entry.isFile()]);
  return Object.fromEntries(paths.map(([path, isFile]) => [path, isFile && readFileSync(path, 'hex')]));
}

function runJob(job, contextOptions = {}, jobOptions = {}, env = {}) {
  const args = [join(FIXTURES, 'jobs.js'), PACKAGE, job, JSON.stringify(contextOptions), JSON.stringify(jobOptions)];
  return run(process.execPath, args, { env: { ...process.env, AUTHOR: 'new', ...env } });
}

async function adopt(job, jobOptions) {
  const checkpointDir = folderOf(job);
  const { json, stderr } = await runJob(job, { checkpointDir, adoptCheckpoint: true }, jobOptions);
  expect(readdirSync(checkpointDir)).toEqual([]);
  return { ...json, stderr };
}

const upTo = count => Array.from({ length: count }, (_, index) => index);

test.each(['state', 'partitions', 'clique'])('%s: a refusal names the remedy, and changes nothing', async job => {
  const checkpointDir = folderOf(job);
  const before = contentsOf(checkpointDir);
  const { code, stderr } = await runJob(job, { checkpointDir });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/InputError.*Arcflow 0\.1\.0.*adoptCheckpoint/)]);
  expect(contentsOf(checkpointDir)).toEqual(before);
});

test('each saved state goes back to its own loop, with its maps, classes and partition count', async () => {
  const loop = (label, authors) => ({
    label,
    authors,
    mean: (45 * (authors.length - 1)) / 2,
    product: `1${'000'.repeat(authors.length)}`,
    sums: upTo(authors.length).map(round => 45 * round),
    hasOwnClass: true,
    partitions: 3,
  });
  expect((await adopt('state')).answer).toEqual([
    loop('first', ['old', 'old']),
    loop('second', ['old', 'old', 'old', 'new', 'new', 'new', 'new']),
  ]);
});

test('a driver that is killed after adopting loses neither old nor new progress', async () => {
  const options = { checkpointDir: folderOf('state'), adoptCheckpoint: true };
  expect((await runJob('state', options, {}, { AUTHOR: 'killed', KILL_AT: 1 })).code).toBe('SIGKILL');
  expect((await runJob('state', options)).json.answer.map(loop => loop.authors)).toEqual([
    ['old', 'old'],
    ['old', 'old', 'old', 'killed', 'new', 'new', 'new'],
  ]);
});

test('another job leaves the data there, even with adoptCheckpoint', async () => {
  const options = { checkpointDir: folderOf('state'), adoptCheckpoint: true };
  expect((await runJob('partitions', options)).stderr).toMatch(/did not ask for "state of loop 1"/);
  expect((await runJob('state', options)).json.answer[0].authors).toEqual(['old', 'old']);
});

test('finished partitions go back to their own datasets, and only the rest is computed', async () => {
  const { answer, lastComputed } = await adopt('partitions');
  expect(answer).toEqual([upTo(4).map(x => [100 + x, 'old']), upTo(20).map(x => [x, x < 10 ? 'old' : 'new'])]);
  expect(lastComputed).toEqual([3, 4, 5]);
});

test.each([2, 5, 7])('partitions of a dataset that now has %i of them are recomputed', async partitions => {
  const { answer, stderr } = await adopt('partitions', { partitions });
  expect(answer[1]).toEqual(upTo(20).map(x => [x, 'new']));
  expect(stderr).toMatch(/partitions of map that another release finished are recomputed/);
});

test('partitions of a file are taken over only if it is split as it was', async () => {
  const lines = readFileSync(GRID, 'utf8').trimEnd().split('\n');
  const answer = lines.map(line => line.length);
  expect(await adopt('file')).toMatchObject({ answer, lastComputed: [3, 4, 5] });
  expect(await adopt('file', { partitions: 4 })).toMatchObject({ answer, lastComputed: [0, 1, 2, 3] });
});

test('partitions that were placed by key are recomputed, with a notice', async () => {
  const { answer, stderr } = await adopt('shuffle');
  expect(answer.sort(([a], [b]) => a[1] - b[1])).toEqual(upTo(20).map(key => [[`key ${key}`, 2 * key + 20], 'new']));
  expect(stderr).toMatch(/placed by key/);
});

test('finished outages are taken over, however they are partitioned now', async () => {
  const rounded = outages => JSON.stringify(outages, (_, value) => (value?.toFixed ? value.toFixed(5) : value));
  const expected = rounded((await runJob('contingency')).json.answer);
  const same = await adopt('contingency');
  expect([rounded(same.answer), same.lastComputed]).toEqual([expected, [3, 4, 5]]);
  const fewer = await adopt('contingency', { partitions: 3 });
  expect([rounded(fewer.answer), fewer.lastComputed]).toEqual([expected, [1, 2]]);
});

test('the best clique is taken over, and the search proves it afresh', async () => {
  const { best } = JSON.parse(readFileSync(join(FIXTURES, '0.1.0', 'clique.json'), 'utf8'));
  const fresh = (await runJob('clique')).json;
  const adopted = await adopt('clique');
  expect(adopted.answer).toEqual(fresh.answer);
  // The first is the heaviest vertex.
  expect(adopted.improvements[1]).toBe(best);
  expect(fresh.improvements[1]).toBeLessThan(best);
});

test.each([
  ['clique', { seed: 2 }],
  ['contingency', { outages: ['1-2'] }],
])('%s: data that does not fit the input is refused, and stays', async (job, otherInput) => {
  const options = { checkpointDir: folderOf(job), adoptCheckpoint: true };
  expect((await runJob(job, options, otherInput)).stderr).toMatch(/InputError.*belongs to another job/);
  expect((await runJob(job, options)).json.resumed).toContain(job);
});

test("a solver's snapshot is recomputed with a notice, which needs no flag", async () => {
  const checkpointDir = folderOf('maxflow');
  const { json, stderr } = await runJob('maxflow', { checkpointDir });
  expect(json).toMatchObject({ answer: (await runJob('maxflow')).json.answer, resumed: [] });
  expect(stderr).toMatch(/snapshot of maxFlow by .*Arcflow 0\.1\.0 cannot be continued/);
  expect(readdirSync(checkpointDir)).toEqual([]);
});

test('a command refuses with exit code 2, and resumes with --adopt-checkpoint', async () => {
  const args = ['contingency', GRID, '--threads=1', '--partitions=6', `--checkpoint-dir=${folderOf('contingency')}`];
  expect(await arcflow(args)).toMatchObject({ code: 2, stderr: expect.stringContaining('--adopt-checkpoint') });
  const adopted = await arcflow([...args, '--adopt-checkpoint']);
  expect(adopted).toMatchObject({ code: 0, stderr: expect.stringContaining('resuming contingency') });
});
