// What a second context of the same process makes of the progress that the first has left.
import { expect, test } from 'vitest';
import { collectResumably, savedState } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { temporaryFolder } from '../run-command.js';

function drivers(job) {
  const options = { checkpointDir: temporaryFolder(), snapshotAfter: 0, faults: false, executors: 1 };
  return seed => simulate(ctx => job(ctx, seed), { ...options, seed });
}

/** Collects a dataset, and is stopped once a partition has been saved if it is the first driver. */
function collectUnlessFirst(ctx, dataset, seed) {
  const stop = new AbortController();
  ctx.onEvent(({ type }) => type === 'saved' && seed === 1 && stop.abort(new Error('stopped')));
  return collectResumably(dataset, { signal: stop.signal });
}

test('a job with a shared variable is resumed', async () => {
  const run = drivers((ctx, seed) => {
    const factor = ctx.broadcast(3);
    const tripled = ctx.range(0, 4, { partitions: 4 }).map(x => x * factor.value);
    return collectUnlessFirst(ctx, tripled, seed);
  });
  await expect(run(1)).rejects.toThrow('stopped');
  const { value, events } = await run(2);
  expect(events.map(({ type }) => type)).toContain('resumed');
  expect(value).toEqual([0, 3, 6, 9]);
});

test('no record is lost or doubled under random keys', async () => {
  const run = drivers((ctx, seed) => {
    const pairs = ctx.range(0, 200, { partitions: 2 }).map(x => [Math.random(), x]);
    return collectUnlessFirst(ctx, pairs.groupByKey({ partitions: 4 }), seed);
  });
  await expect(run(1)).rejects.toThrow('stopped');
  const { value, events } = await run(2);
  expect(events.map(({ type }) => type)).toContain('resumed');
  expect(value.flatMap(([, xs]) => xs).sort((a, b) => a - b)).toEqual([...Array(200).keys()]);
});

test('a loop that goes on from its state does not draw the numbers of its first rounds again', async () => {
  const run = drivers(async (ctx, seed) => {
    const one = ctx.range(0, 1, { partitions: 1 });
    const state = savedState('draws', one);
    const draws = state.restored ?? [];
    while (draws.length < 2 * seed) {
      draws.push(await one.map(() => Math.random()).sum());
      state.update(() => draws);
    }
    return draws;
  });
  const [first, second] = [(await run(1)).value, (await run(2)).value];
  expect(second.slice(0, 2)).toEqual(first);
  expect(new Set(second).size).toBe(4);
});

test('a function that failed by chance has new chances', async () => {
  const run = drivers(ctx => {
    const draws = ctx.range(0, 1, { partitions: 1 }).map(() => {
      throw new Error(`drew ${Math.random()}`);
    });
    savedState('started', draws).update(() => true);
    return draws.count().catch(error => /drew [\d.e-]+/.exec(error.message)[0]);
  });
  expect((await run(1)).value).not.toBe((await run(2)).value);
});
