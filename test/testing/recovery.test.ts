import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { ProgramHost } from '../../src/fleet/thread/program-host.js';
import { Jobs } from '../../src/scheduler/jobs.js';
import { Lineage } from '../../src/scheduler/lineage.js';
import { FAULT_KINDS, simulate } from '../../src/testing/index.js';
import { recovery } from './recovery-property.js';

afterEach(() => vi.restoreAllMocks());

test(
  'generated programs give the results of plain arrays under every kind of fault',
  { timeout: 240_000 },
  async () => {
    const struck = new Map();
    await fc.assert(recovery(struck), { numRuns: 200, seed: 1 });
    expect([...struck.keys()].sort()).toEqual([...FAULT_KINDS].sort());
  },
);

/** Replaces a method by one that is handed the original. */
function sabotage(type, name, replacement) {
  const original = type.prototype[name];
  vi.spyOn(type.prototype, name).mockImplementation(function (...args) {
    return replacement.call(this, original.bind(this), ...args);
  });
}

test.each([
  ['consumers of a partition that changed are kept', Lineage, 'eraseDescendants', () => new Set()],
  [
    'a snapshot leaves out the mail under way',
    ProgramHost,
    'save',
    (save, name, { state }) => save(name, { state, mail: [] }),
  ],
  [
    'accumulators count recomputed partitions again',
    Jobs,
    'record',
    function (record, tallies) {
      for (const node of this.lineage.nodes.values()) node.tallied = [];
      record(tallies);
    },
  ],
  [
    'the loss of one executor discards the outputs of all',
    Lineage,
    'loseExecutor',
    function (lose, executor) {
      for (const node of this.nodes.values()) this.dropOutputs(node);
      return lose(executor);
    },
  ],
])('the property fails when %s', { timeout: 240_000 }, async (_, type, method, replacement) => {
  sabotage(type, method, replacement);
  const { failed, errorInstance } = await fc.check(recovery(), { numRuns: 2000, seed: 1, endOnFailure: true });
  expect(failed).toBe(true);
  expect(errorInstance.code).toBe('ERR_ASSERTION');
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
