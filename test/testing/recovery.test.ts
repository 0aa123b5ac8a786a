import { afterEach, expect, test, vi } from 'vitest';
import { ProgramHost } from '../../src/fleet/thread/program-host.js';
import { Sampler } from '../../src/fleet/thread/sampler.js';
import { UnfinishedAttempts } from '../../src/fleet/thread/task-files.js';
import { Lineage } from '../../src/scheduler/lineage/lineage.js';
import { MergeOrder } from '../../src/scheduler/merge-order.js';
import { FileVersions } from '../../src/storage/file-versions.js';
import { openLocalFile } from '../../src/storage/open-file.js';
import { FAULT_KINDS, simulate } from '../../src/testing/index.js';
import { entropy } from './scenarios/entropy.js';
import { SCENARIOS } from './scenarios/index.js';
import { scheduleRunner, SEEDS_PER_INPUT } from './schedule.js';

/** Each value of ARCFLOW_TEST_SEED has a stretch of schedules of its own. */
const FIRST_SEED = 1_000_000 * Number(process.env.ARCFLOW_TEST_SEED ?? 1);

/** Seeds that take two schedules of each input. */
const seeds = count =>
  Array.from({ length: count }, (_, index) => FIRST_SEED + (index >> 1) * SEEDS_PER_INPUT + (index & 1));

afterEach(() => vi.restoreAllMocks());

test.each(Object.keys(SCENARIOS))('%s: faults and another fleet change nothing', async name => {
  const run = scheduleRunner(name);
  for (const seed of seeds(Math.max(2, SCENARIOS[name].weight >> 1))) {
    await expect(run(seed), `npm run soak -- 1 ${seed} ${name}`).resolves.toMatchObject({
      scenario: name,
    });
  }
});

test('every kind of fault strikes', async () => {
  const struck = new Set();
  const run = scheduleRunner('operators');
  for (const seed of seeds(2000)) {
    for (const kind of (await run(seed)).faults) struck.add(kind);
    if (struck.size === FAULT_KINDS.length) break;
  }
  expect([...struck].sort()).toEqual([...FAULT_KINDS].sort());
});

/** Replaces a method by one that is handed the original. */
function sabotage(type, name, replacement) {
  const original = type.prototype[name];
  vi.spyOn(type.prototype, name).mockImplementation(function (...args) {
    return replacement.call(this, original.bind(this), ...args);
  });
}

const SABOTAGES = {
  'consumers of a partition that changed are kept': ['iteration', Lineage, 'eraseDescendants', () => new Set()],
  'a snapshot leaves out the mail under way': [
    'graph-algorithms',
    ProgramHost,
    'save',
    (save, name, { state }) => save(name, { state, mail: [] }),
  ],
  'the loss of one executor discards the outputs of all': [
    'floats',
    Lineage,
    'loseExecutor',
    function (lose, executor) {
      for (const node of this.nodes.values()) this.dropOutputs(node);
      return lose(executor);
    },
  ],
  'a file is read whatever its version': ['changing-files', FileVersions, 'open', (_, path) => openLocalFile(path)],
  "a dead thread's spill files stay": ['spills', UnfinishedAttempts, 'wrote', () => false],
  'recomputed records are not compared with those that were seen': ['consumers', Sampler, 'add', () => {}],
  'accumulators merge in the order in which jobs end': ['concurrent-jobs', MergeOrder, 'jobStarted', () => {}],
};

test.for(Object.keys(SABOTAGES))('a schedule fails when %s', { timeout: 240_000 }, async (fault, { annotate }) => {
  const [scenario, ...method] = SABOTAGES[fault];
  const run = scheduleRunner(scenario);
  sabotage(...method);
  for (const [index, seed] of seeds(3000).entries()) {
    const failure = await run(seed).then(
      () => undefined,
      error => error,
    );
    if (!failure) continue;
    // The same schedule passes without the sabotage.
    vi.restoreAllMocks();
    await scheduleRunner(scenario)(seed);
    return annotate(`found by schedule ${index + 1} of ${scenario}`);
  }
  expect.fail('no schedule noticed');
});

test('a seed repeats its schedule, whatever ran before', async () => {
  const stories = async order => {
    const told = {};
    for (const seed of order) told[seed] = await scheduleRunner('consumers')(seed);
    return told;
  };
  expect(await stories(seeds(6).reverse())).toEqual(await stories(seeds(6)));
});

test('a seed decides the whole run', async () => {
  const job = ctx =>
    ctx
      .range(0, 50, { partitions: 4 })
      .map(x => [Math.random(), x])
      .sortByKey()
      .collect();
  const story = async seed => {
    const { value, events } = await simulate(job, { seed });
    return [value, events.map(({ type, time, executor }) => [type, time, executor])];
  };
  expect(await story(5)).toEqual(await story(5));
  expect(await story(6)).not.toEqual(await story(5));
});

test("a job's own failure comes through", async () => {
  const job = ctx =>
    ctx
      .range(0, 3)
      .map(x => x.y.z)
      .count();
  await expect(simulate(job, { faults: false })).rejects.toThrow(/map\(\) failed on partition \d after 3 attempts/);
});

test('a fault of an unknown kind is refused', async () => {
  const misspelt = simulate(ctx => ctx.range(0, 3).count(), { faults: [{ kind: 'slwo', after: 0 }] });
  await expect(misspelt).rejects.toThrow(/"slwo" is not a fault; choose kill, vanish/);
});

test('a record that a random key moves to another partition after a loss is counted once', async () => {
  for (let run = 0; run < 60; run++) {
    const job = async ctx => {
      const seen = ctx.accumulator();
      const moved = ctx
        .parallelize([0], 1)
        .map(x => [Math.random(), x])
        .partitionBy(2);
      const counted = moved.map(pair => (seen.add(1), pair));
      await counted.count();
      await counted.count();
      return seen.value;
    };
    const faults = [{ kind: 'kill', after: run % 12 }];
    expect((await simulate(job, { seed: run, executors: 1, faults })).value).toBe(1);
  }
});

test('a dataset that gets a second consumer while the first is running shows both the same records', async () => {
  const job = ctx => {
    const draw = entropy('hidden');
    const numbers = ctx.range(0, 3, { partitions: 1 }).map(() => draw());
    return Promise.allSettled([numbers.collect(), numbers.map(x => x).collect()]);
  };
  let agreements = 0;
  for (let seed = 0; seed < 20; seed++) {
    const [first, second] = (await simulate(job, { seed, faults: false, executors: 1, threads: 3 })).value;
    if (second.reason) expect(second.reason.message).toMatch(/has other records than an earlier job saw/);
    else expect([++agreements, second]).toEqual([agreements, first]);
  }
  expect(agreements).toBeGreaterThan(0);
});
