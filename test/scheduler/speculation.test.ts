import { expect, test } from 'vitest';
import { simulate } from '../../src/testing/index.js';

async function counted(ctx) {
  const seen = ctx.accumulator();
  const pairs = ctx.range(0, 600, { partitions: 12 }).map(x => (seen.add(1), [x % 6, x]));
  const total = await pairs
    .reduceByKey((a, b) => a + b, 12)
    .values()
    .sum();
  return [total, seen.value];
}

const RIGHT = [(599 * 600) / 2, 600];
const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);
const races = events => events.filter(event => event.speculative);

test("a slow executor's tasks are raced elsewhere, which ends the job sooner and counts nothing twice", async () => {
  const time = { true: 0, false: 0 };
  let wins = 0;
  for (const seed of SEEDS) {
    for (const speculation of [true, false]) {
      const options = { seed, speculation, speculateAfter: 200, faults: [{ kind: 'slow', after: 0 }] };
      const { value, events, needless } = await simulate(counted, options);
      expect([value, needless]).toEqual([RIGHT, []]);
      time[speculation] += events.at(-1).time;
      if (!speculation) expect(races(events)).toEqual([]);
      for (const { stage, partition } of races(events)) {
        const story = events.filter(event => event.stage === stage && event.partition === partition);
        expect(story.map(event => event.type)).toEqual(['taskStarted', 'taskStarted', 'taskEnded', 'taskCancelled']);
        expect(story[1].executor).not.toBe(story[0].executor);
        wins += Number(story[2].attempt === story[1].attempt);
      }
    }
  }
  expect(wins).toBeGreaterThan(SEEDS.length);
  expect(time.true).toBeLessThan(time.false / 2);
});

test('nothing is run twice on an even fleet', async () => {
  expect(races((await simulate(counted, { faults: false })).events)).toEqual([]);
});

test('an executor that reaches the driver but no peer is put out before the retries run out', async () => {
  for (const seed of SEEDS) {
    const { value, events } = await simulate(counted, { seed, maxLosses: 4, faults: [{ kind: 'isolate', after: 0 }] });
    expect(value).toEqual(RIGHT);
    const losses = events.filter(event => event.type === 'executorLost');
    expect(losses.map(event => event.reason)).toEqual(['it is cut off from other executors']);
  }
});
