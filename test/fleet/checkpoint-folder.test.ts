import { cpSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { JobRecord } from '../../src/fleet/resume/job-record.js';
import { createContext, InputError, JobError, savedState } from '../../src/index.js';
import { CheckpointStore } from '../../src/storage/checkpoint-store.js';
import { diskFull, localDisk } from '../../src/storage/disk.js';
import { temporaryFolder } from '../run-command.js';

let folder;
let warnings;
beforeEach(() => {
  folder = temporaryFolder();
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation(text => void warnings.push(text));
});
afterEach(() => vi.restoreAllMocks());

/** A driver's record with one key, without executors. */
function driver(path = folder, mayAdopt = false) {
  const record = JobRecord.at(path, mayAdopt);
  const key = record.nextKey('state of count', 'fingerprint', 1);
  record.open(key.fingerprint);
  return {
    run: record.folder.run,
    restored: record.claim(key)?.frame[0][0],
    save: count => record.save(key, [Uint8Array.of(count)]),
    close: isFinished => record.close(isFinished),
  };
}

function leave(count) {
  const first = driver();
  first.save(count);
  first.close(false);
  return first.run;
}

function rewrite(name, change) {
  const store = new CheckpointStore(localDisk, folder);
  const json = JSON.parse(Buffer.from(store.read(name)[0][0]).toString());
  store.write(name, [[Buffer.from(JSON.stringify({ ...json, ...change }))]]);
}

const filesLike = pattern => readdirSync(folder, { recursive: true }).filter(file => pattern.test(file));

test('a missing folder is made, with those above it', () => {
  const nested = join(folder, 'new', 'checkpoints');
  const first = driver(nested);
  first.save(1);
  first.close(false);
  expect(driver(nested).restored).toBe(1);
});

test('a save is synced, bytes and names, before what it replaces is removed', () => {
  const first = driver();
  first.save(1);
  const calls = [];
  for (const method of ['sync', 'rename', 'remove']) {
    const real = localDisk[method];
    vi.spyOn(localDisk, method).mockImplementation((path, other) => {
      if (/\.a\b/.test(path)) calls.push(`${method === 'sync' ? `sync ${other}` : method} ${basename(path)}`);
      return real(path, other);
    });
  }
  first.save(2);
  expect(calls).toEqual([
    ...['sync file state-1.a.partial', 'rename state-1.a.partial', 'sync entry state-1.a'],
    ...['sync file resume.a.partial', 'rename resume.a.partial', 'sync entry resume.a'],
    'remove state-0.a',
  ]);
});

test("an executor's store syncs in a driver's run, and not in a temporary folder", () => {
  const sync = vi.fn();
  new CheckpointStore({ ...localDisk, sync }, folder).write('x', []);
  expect(sync).not.toHaveBeenCalled();
  new CheckpointStore({ ...localDisk, sync }, `${folder}/${driver().run}`).write('x', []);
  expect(sync.mock.calls.map(([, what]) => what)).toEqual(['file', 'file', 'entry']);
});

test('a second driver takes the record over, and the first has it back when that one ends', () => {
  const first = driver();
  first.save(1);
  const second = driver();
  expect([second.restored, second.save(2), first.save(3)]).toEqual([1, true, false]);
  expect(warnings).toEqual([expect.stringMatching(/another driver saves its progress here/)]);
  second.close(true);
  expect(readdirSync(folder)).toEqual([first.run]);
  expect(first.save(4)).toBe(true);
  first.close(false);
  expect(driver().restored).toBe(4);
});

test("a driver that ends leaves another's newer progress alone", () => {
  const [first, second] = [driver(), driver()];
  second.save(2);
  first.close(true);
  second.close(false);
  expect(driver().restored).toBe(2);
});

test("another host's run is resumed at once, and removed only when its lease has run out", () => {
  const run = leave(7);
  rewrite(`${run}/lease`, { machine: 'elsewhere', isReleased: false });
  const second = driver();
  expect(second.restored).toBe(7);
  second.close(true);
  expect(readdirSync(folder)).toEqual([run]);
  rewrite(`${run}/lease`, { renewedAt: Date.now() - 3_600_000 });
  driver().close(true);
  expect(readdirSync(folder)).toEqual([]);
});

test('another build with the same version number needs adoptCheckpoint', () => {
  leave(7);
  rewrite('resume', { build: 'other' });
  expect(() => driver()).toThrow(/another build of Arcflow.*--adopt-checkpoint/);
  expect(driver(folder, true).restored).toBe(7);
});

test.each([/^resume/, /state-0/])('damage to both copies of %s costs the progress, not the rerun', pattern => {
  leave(7);
  for (const file of filesLike(pattern)) writeFileSync(join(folder, file), 'damaged');
  const second = driver();
  expect([second.restored, warnings]).toEqual([undefined, [expect.stringMatching(/damaged, so .* recomputed/)]]);
  second.close(true);
  expect(readdirSync(folder)).toEqual([]);
});

test.each([
  ['size', /resume/],
  ['read', /resume/],
  ['read', /state-0/],
])('a passing error in %s of %s is neither damage nor bad input, and costs nothing', (method, pattern) => {
  leave(7);
  const real = localDisk[method];
  const failing = vi.spyOn(localDisk, method).mockImplementation((path, ...rest) => {
    if (pattern.test(relative(folder, path))) throw Object.assign(new Error('EIO: i/o error'), { code: 'EIO' });
    return real(path, ...rest);
  });
  expect(() => driver()).toThrow(JobError);
  expect(() => driver()).not.toThrow(InputError);
  expect(() => driver()).not.toThrow(/damaged|empty/);
  failing.mockRestore();
  expect(driver().restored).toBe(7);
});

test.each([/state-/, /resume/])('with no room for %s, the last save stays, and later ones go on', pattern => {
  leave(7);
  const real = localDisk.append;
  const full = vi.spyOn(localDisk, 'append').mockImplementation((path, parts) => {
    if (pattern.test(basename(path))) throw diskFull(path);
    real(path, parts);
  });
  const second = driver();
  expect([second.restored, second.save(8), second.save(9)]).toEqual([7, false, false]);
  expect(warnings).toEqual([expect.stringMatching(/the job goes on: the disk .* is full/)]);
  expect(driver().restored).toBe(7);
  full.mockRestore();
  expect(second.save(10)).toBe(true);
  expect(driver().restored).toBe(10);
});

class Counter {
  count = 0;
  add() {
    this.count++;
  }
}

/** Counts to six in each of two partitions. `onSaved` is called while the driver stands at a save. */
async function count(checkpointDir, onSaved = () => {}) {
  const ctx = await createContext({ checkpointDir, threads: 1, snapshotAfter: 0 });
  onTestFinished(() => ctx.close());
  const resumed = [];
  ctx.onEvent(event => (event.type === 'saved' ? onSaved() : event.type === 'resumed' && resumed.push(event.step)));
  const counters = ctx.program({
    name: 'count',
    inputs: [ctx.range(0, 2, { partitions: 2 })],
    args: undefined,
    program: {
      start: () => new Counter(),
      async drive(partitions) {
        for (let step = 0; step < 6; step++) await partitions.step('add');
      },
      finish: counter => [counter.count],
    },
  });
  const counts = await counters.collect();
  await ctx.close();
  return { counts, resumed };
}

test('a snapshot outlives its first driver, and one that is damaged is recomputed', async () => {
  const [live, intact] = [temporaryFolder(), temporaryFolder()];
  let saves = 0;
  let second;
  const first = await count(live, () => {
    if (++saves !== 3) return;
    for (const copy of [folder, intact]) cpSync(live, copy, { recursive: true });
    second = count(live);
  });
  expect([first.counts, (await second).counts]).toEqual(Array(2).fill([6, 6]));
  expect(await count(intact)).toEqual({ counts: [6, 6], resumed: [3] });
  for (const file of filesLike(/snapshot.*-1\.[ab]$/)) truncateSync(join(folder, file), 40);
  expect(await count(folder)).toEqual({ counts: [6, 6], resumed: [] });
  expect(warnings).toContainEqual(expect.stringMatching(/the snapshot of count is damaged/));
});

test('a driver keeps the checkpoints that replaced its lineage when another ends in the same folder', async () => {
  const first = await createContext({ checkpointDir: folder, threads: 1, snapshotAfter: 0 });
  onTestFinished(() => first.close());
  const numbers = first.range(0, 10);
  savedState('count', numbers).update(() => 1);
  const doubled = numbers.map(x => 2 * x).checkpoint();
  await doubled.count();

  const second = await createContext({ checkpointDir: folder, threads: 1 });
  savedState('count', second.range(0, 10)).finish();
  await second.close();
  doubled.unpersist();
  expect([doubled.isCheckpointed, await doubled.reduce((a, b) => a + b)]).toEqual([true, 90]);
});
