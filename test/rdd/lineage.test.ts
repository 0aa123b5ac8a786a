import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { createContext } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { collectGarbage } from '../../src/wire/shared-memory.js';
import { recorded, sharedContext } from '../shared-context.js';
import { upTo } from './model.js';

const ctx = await sharedContext({ threads: 2 });
const root = mkdtempSync(join(tmpdir(), 'arcflow-lineage-'));
afterAll(() => rmSync(root, { recursive: true }));

describe('keeping datasets', () => {
  const lottery = () => ctx.range(0, 4, { partitions: 2 }).map(() => Math.random());

  it('keeps a persisted dataset until it is unpersisted', async () => {
    const drawn = lottery().persist();
    const first = await drawn.collect();
    expect(await drawn.collect()).toEqual(first);
    expect(await drawn.unpersist().collect()).not.toEqual(first);
  });

  it('computes a dataset with two consumers once, unasked', async () => {
    const drawn = lottery();
    for (const [a, b] of await drawn
      .map(x => x)
      .zip(drawn.map(x => -x))
      .collect())
      expect(a).toBe(-b);
  });

  it('cuts the lineage at a checkpoint', async () => {
    const drawn = lottery().checkpoint();
    const first = await drawn.collect();
    expect([drawn.isCheckpointed, await drawn.unpersist().collect()]).toEqual([true, first]);
    expect(drawn.toDebugString()).toMatch(/^\(2\) map #\d+ \[.*checkpointed\] at [^\n]*$/);
  });

  it('describes a lineage with its forks, shuffles and call sites', () => {
    const pairs = ctx
      .range(0, 4, { partitions: 2 })
      .keyBy(x => x)
      .cache();
    const lines = pairs.join(pairs, 3).toDebugString().split('\n');
    expect(lines.map(line => line.replace(/ #\d+| at .*lineage\.test\.ts:\d+:\d+$/g, ''))).toEqual([
      '(3) join',
      '+- (2) join [shuffle to 3]',
      '   (2) keyBy [persisted]',
      '   (2) range',
      '+- (2) join [shuffle to 3]',
      '   keyBy, as above',
    ]);
  });
});

/** One round derives five datasets, and reads two of them twice. */
function round(state) {
  const stepped = state.mapValues(x => (3 * x + 1) % 1009);
  const shifted = stepped.map(([key, x]) => [(key + 1) % 4, x]);
  return stepped
    .join(shifted)
    .join(state)
    .mapValues(([[own, left], old]) => (own + left + old) % 1009);
}

function model(rounds) {
  let state = upTo(4);
  for (let done = 0; done < rounds; done++) {
    const stepped = state.map(x => (3 * x + 1) % 1009);
    state = state.map((old, key) => (stepped[key] + stepped[(key + 3) % 4] + old) % 1009);
  }
  return new Map(state.entries());
}

const start = ctx => ctx.range(0, 4, { partitions: 2 }).keyBy(x => x);
const MODES = ['periodic', 'relaxed'].flatMap(checkpoints => [
  [checkpoints, 'each round'],
  [checkpoints, 'at the end'],
]);

describe('a plain loop, with no cache() or checkpoint()', () => {
  it.each(MODES)('stays flat with %s checkpoints and an action %s', async (checkpoints, action) => {
    const ROUNDS = 80;
    const checkpointDir = mkdtempSync(join(root, 'run-'));
    const ctx = await createContext({ threads: 1, checkpoints, checkpointInterval: 20, checkpointDir });
    const filesNow = () =>
      readdirSync(checkpointDir, { recursive: true }).filter(name => /checkpoint-\d/.test(name)).length;
    try {
      const { value, of } = await recorded(ctx, async () => {
        let state = start(ctx);
        for (let done = 0; done < ROUNDS; done++) {
          state = round(state);
          if (action === 'each round') await state.count();
        }
        return state.collectAsMap();
      });
      expect(value).toEqual(model(ROUNDS));
      expect(of('taskStarted').filter(task => task.recomputes)).toEqual([]);
      expect(of('taskStarted').length).toBeLessThan(12 * ROUNDS);
      if (checkpoints === 'relaxed') return expect([of('checkpointed'), filesNow()]).toEqual([[], 0]);
      expect(of('checkpointed').length).toBeGreaterThan(ROUNDS / 5);
      // Four files a checkpoint, of which only the last few can still be needed.
      await expect.poll(() => (collectGarbage(), filesNow()), { timeout: 20_000 }).toBeLessThan(20);
    } finally {
      await ctx.close();
    }
  });

  /** The most that the disk and the executors hold at once, when handles are collected as soon as they are dropped. */
  async function peaks(rounds, checkpoints, action) {
    const peak = { nodes: 0, blocks: 0, files: 0 };
    const job = async (ctx, { dropAllBut }) => {
      const { lineage } = ctx.planner.fleet.driver.scheduler.state;
      ctx.onEvent(event => {
        if (event.type !== 'stageEnded') return;
        const nodes = [...lineage.nodes.values()];
        peak.nodes = Math.max(peak.nodes, nodes.length);
        peak.blocks = Math.max(
          peak.blocks,
          nodes.reduce((sum, node) => sum + node.stored, 0),
        );
        peak.files = Math.max(peak.files, nodes.flatMap(node => node.checkpoints).length);
      });
      let state = start(ctx);
      for (let done = 0; done < rounds; done++) {
        dropAllBut((state = round(state)));
        if (action === 'each round') await state.count();
      }
      return state.count();
    };
    await simulate(job, { faults: false, executors: 1, checkpoints, checkpointInterval: 20 });
    return peak;
  }

  it.each(MODES)(
    'holds no more after four times the rounds, with %s checkpoints and an action %s',
    async (checkpoints, action) => {
      const [short, long] = [await peaks(15, checkpoints, action), await peaks(60, checkpoints, action)];
      expect(long.blocks).toBeLessThanOrEqual(1.25 * short.blocks);
      expect(long.files).toBeLessThanOrEqual(1.25 * short.files);
      // Otherwise the plan itself must be kept: to be run, or to be run again.
      if (checkpoints === 'periodic' && action === 'each round')
        expect(long.nodes).toBeLessThanOrEqual(1.25 * short.nodes);
    },
  );

  it.each(MODES)('recovers from faults with %s checkpoints and an action %s', async (checkpoints, action) => {
    const job = async (ctx, { dropAllBut }) => {
      let state = start(ctx);
      for (let done = 0; done < 15; done++) {
        dropAllBut((state = round(state)));
        if (action === 'each round') await state.count();
      }
      return state.collectAsMap();
    };
    const faults = [
      { kind: 'kill', after: 250 },
      { kind: 'kill', after: 100 },
    ];
    const run = await simulate(job, { faults, checkpoints, checkpointInterval: 20 });
    expect([run.value, run.faults]).toEqual([model(15), ['kill', 'kill']]);
  });

  it('runs a chain of 1,500 operators', async () => {
    let numbers = ctx.range(0, 2, { partitions: 1 });
    for (let step = 0; step < 1500; step++) numbers = numbers.map(x => x + 1);
    expect(await numbers.collect()).toEqual([1500, 1501]);
  });
});
