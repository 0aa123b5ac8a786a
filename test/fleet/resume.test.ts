import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CheckpointStore } from '../../src/storage/checkpoint-store.js';
import { localDisk } from '../../src/storage/disk.js';
import { collectResumably, createContext, savedState } from '../../src/index.js';
import { startNode } from './processes.js';
import { randomGrid } from '../apps/powerflow/grids.js';
import { arcflow, CLI, run, temporaryFile, temporaryFolder } from '../run-command.js';

const JOB = new URL('resumed-job.js', import.meta.url).pathname;

function runJob(name, options, { variant = 1, killAt, killIn } = {}) {
  const grid = temporaryFile('grid.json', JSON.stringify(randomGrid(60, 1)));
  const env = { ...process.env, KILL_AT: killAt, KILL_IN: killIn };
  return run(process.execPath, [JOB, name, variant, JSON.stringify(options), grid], { env });
}

test.each([
  ['maxflow', 'maxFlow', 4],
  ['pregel', 'pregel', 8],
  ['clique', 'clique', 1, 'solveSubproblems'],
  ['clique', 'clique', 2, 'searchBranches'],
  ['contingency', 'contingency', 1],
])(
  'a %s job goes on after its driver is killed, and only with the same input',
  async (name, operator, killAt, killIn) => {
    const checkpointDir = temporaryFolder();
    const undisturbed = (await runJob(name, {})).json;
    expect((await runJob(name, { checkpointDir }, { killAt, killIn })).code).toBe('SIGKILL');

    const other = await runJob(name, { checkpointDir }, { variant: 2 });
    expect(other.stderr).toMatch(/the checkpoint there belongs to other input/);

    // On another fleet, of another size.
    const resumed = (await runJob(name, { checkpointDir, executors: 1, threads: 1 })).json;
    expect(resumed.resumed).toContain(operator);
    expect(resumed.answer).toEqual(undisturbed.answer);
    // How a search is split depends on timing.
    if (name !== 'clique') expect(resumed.work).toBeLessThan(undisturbed.work);
    expect(readdirSync(checkpointDir)).toEqual([]);
  },
);

test('a job survives the death of one driver after another', async () => {
  const checkpointDir = temporaryFolder();
  for (const killAt of [5, 3]) expect((await runJob('pregel', { checkpointDir }, { killAt })).code).toBe('SIGKILL');
  const [distances] = (await runJob('pregel', { checkpointDir })).json.answer;
  expect(distances.filter(([id, distance]) => id === (distance * 31) % 61)).toHaveLength(61);
});

test('a command resumes, and refuses once its input file has changed', async () => {
  const [folder, file] = [temporaryFolder(), join(temporaryFolder(), 'dense.csv')];
  const pairs = Array.from({ length: 400 * 400 }, (_, pair) => [pair % 400, Math.floor(pair / 400)]);
  writeFileSync(file, pairs.filter(([a, b]) => a < b && Math.abs(1e6 * Math.sin(a * b)) % 1 > 0.1).join('\n'));
  const args = ['clique', file, '--threads=1', `--checkpoint-dir=${folder}`, '--checkpoint-every=0.01'];
  const { child, exit } = startNode([CLI, ...args]);
  await expect
    .poll(() => readFileSync(join(folder, 'resume.b'), 'latin1'), { timeout: 30_000 })
    .toContain('state of clique');
  child.kill('SIGKILL');
  await exit;
  const second = startNode([CLI, ...args], {}, 'stderr');
  let line;
  do line = await second.nextLine();
  while (line?.startsWith('weight'));
  expect(line).toMatch(/resuming \w+ from the checkpoint/);
  second.child.kill('SIGKILL');
  await second.exit;
  appendFileSync(file, '\n1,401');
  expect(await arcflow(args)).toMatchObject({ code: 2, stderr: expect.stringMatching(/belongs to other input/) });
});

async function inContext(checkpointDir, work) {
  const ctx = await createContext({ checkpointDir, threads: 1, snapshotAfter: 0 });
  try {
    return await work(ctx);
  } finally {
    await ctx.close();
  }
}

const stateIn = (ctx, args) => savedState('count', ctx.range(0, 3), args);

test('unfinished state outlasts its context, a refusal, a torn write and one damaged copy', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'resume.b.partial'), 'torn');
  await inContext(folder, ctx => stateIn(ctx, 'a').update(() => 41));
  await expect(inContext(folder, ctx => stateIn(ctx, 'b'))).rejects.toThrow(/belongs to other input/);
  await inContext(folder, () => {});
  writeFileSync(join(folder, 'resume.a'), readFileSync(join(folder, 'resume.a')).subarray(0, 30));
  await inContext(folder, ctx => {
    const state = stateIn(ctx, 'a');
    expect(state.restored).toBe(41);
    state.finish();
  });
  expect(readdirSync(folder)).toEqual([]);
});

test('with no time between snapshots, every change is saved, however slow the disk is', async () => {
  await inContext(temporaryFolder(), ctx => {
    const saves = [];
    const state = stateIn(ctx, 'a');
    for (const value of [1, 2, 3]) state.update(() => saves.push(value));
    expect(saves).toEqual([1, 2, 3]);
  });
});

test('a job that fails keeps its finished partitions for the next run', async () => {
  const [folder, mended] = [temporaryFolder(), temporaryFolder()];
  const computed = [];
  const job = ctx => {
    ctx.onEvent(event => event.type === 'taskEnded' && computed.push(event.partition));
    const checked = x => (x === 1 ? Number(readFileSync(`${mended}/flag`, 'utf8')) : x);
    return collectResumably(ctx.range(0, 2, { partitions: 2 }).map(checked));
  };
  await expect(inContext(folder, job)).rejects.toThrow(/ENOENT/);
  expect(new Set(computed.splice(0))).toEqual(new Set([0]));
  writeFileSync(join(mended, 'flag'), '7');
  expect(await inContext(folder, job)).toEqual([0, 7]);
  expect(new Set(computed)).toEqual(new Set([1]));
});

test('the checkpoint of a later release is refused, and stays', async () => {
  const folder = temporaryFolder();
  const manifest = JSON.stringify({ format: 3, release: '9.0.0', runs: [], slots: {} });
  new CheckpointStore(localDisk, folder).write('resume', [[Buffer.from(manifest)]]);
  const opening = createContext({ checkpointDir: folder, adoptCheckpoint: true });
  await expect(opening).rejects.toThrow(/belongs to Arcflow 9\.0\.0/);
  expect(readdirSync(folder)).toEqual(['resume.a', 'resume.b']);
});
