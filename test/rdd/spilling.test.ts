import { describe, expect, it } from 'vitest';
import { aggregate } from '../../src/rdd/keyed/aggregation.js';
import { chunkOf, zipChunks } from '../../src/rdd/keyed/chunk.js';
import { externalSort } from '../../src/rdd/keyed/external-sort.js';
import { ASCENDING } from '../../src/rdd/keyed/orders.js';
import { simulate } from '../../src/testing/index.js';
import { sharedContext } from '../shared-context.js';
import { grouped, upTo } from './model.js';

const roomy = await sharedContext({ threads: 1 });
const cramped = await sharedContext({ threads: 2, memory: 1 << 20 });

const COUNT = 30_000;
const KEYS = {
  numbers: x => (x * 7919) % 9973,
  strings: x => `key ${(x * 7919) % 9973}`,
  tuples: x => [x % 97, `${x % 103}`],
};
const pairsOn = (ctx, keyOf) => ctx.range(0, COUNT, { partitions: 3 }).map(x => [keyOf(x), 1 / (x + 1)]);
const JOBS = {
  reduceByKey: pairs => pairs.reduceByKey((a, b) => a + b),
  aggregateByKey: pairs =>
    pairs.aggregateByKey(
      [],
      (list, v) => (list.push(v), list),
      (a, b) => a.concat(b),
    ),
  groupByKey: pairs => pairs.groupByKey(),
  fullOuterJoin: pairs => pairs.filter(([, v]) => v > 1e-4).fullOuterJoin(pairs.filter(([, v]) => v < 5e-5)),
  sortByKey: pairs => pairs.sortByKey({ ascending: false }),
};

describe('beyond the memory budget', () => {
  it.each(Object.keys(JOBS).flatMap(job => Object.keys(KEYS).map(keys => [job, keys])))(
    '%s of %s gives the same bits in the same order',
    async (job, keys) => {
      const [spilled, whole] = await Promise.all(
        [cramped, roomy].map(ctx => JOBS[job](pairsOn(ctx, KEYS[keys])).collect()),
      );
      expect(whole.length).toBeGreaterThan(9000);
      expect(JSON.stringify(spilled) === JSON.stringify(whole)).toBe(true);
    },
  );

  it('groups as a model does while executors fail', async () => {
    const expected = new Map(grouped(upTo(COUNT).map(x => [KEYS.strings(x), 1 / (x + 1)])));
    for (const seed of [1, 2]) {
      const job = ctx => pairsOn(ctx, KEYS.strings).groupByKey().collect();
      const { value } = await simulate(job, { seed, memory: 1 << 19 });
      expect(value.length).toBe(expected.size);
      expect(value.filter(([key, values]) => `${values}` !== `${expected.get(key)}`)).toEqual([]);
    }
  });

  it('joins a key with very many values on either side', async () => {
    const crowd = cramped.range(0, 50_000).map(x => [x % 1000 === 0 ? x : 'hot', x]);
    const few = cramped.parallelize([
      ['hot', 1],
      ['hot', 2],
      [1000, 3],
    ]);
    const expected =
      3 *
        upTo(50_000)
          .filter(x => x % 1000 !== 0)
          .reduce((a, b) => a + b) +
      3000;
    for (const joined of [few.join(crowd), crowd.join(few)]) {
      expect(await joined.map(([, [v, w]]) => v * w).sum()).toBe(expected);
    }
  });
});

describe('the spilling algorithms', () => {
  /** A task that counts the buffers that it hands out. */
  function taskWith(memory) {
    const task = { memory, ledger: { held: 0 }, made: 0, open: 0 };
    task.buffer = () => {
      task.made++;
      task.open++;
      return Object.assign([], { discard: () => task.open-- });
    };
    return task;
  }
  const chunks = upTo(300).map(chunk =>
    chunkOf(
      upTo(50).map(row => (chunk * 31 + row * 17) % 101),
      upTo(50).map(row => chunk * 50 + row),
    ),
  );
  const pairsOf = chunks => [...zipChunks(chunks)].flat();

  it('merges more runs than it can open at once, and frees them all', () => {
    const task = taskWith(1000);
    expect(pairsOf(externalSort(chunks, ASCENDING, task))).toEqual(pairsOf(chunks).sort(([a], [b]) => a - b));
    expect([task.made > 300, task.open, task.ledger.held]).toEqual([true, 0, 0]);
  });

  it('spills a table of few keys when its totals grow', () => {
    const task = taskWith(200_000);
    const fold = { create: value => [value], add: (list, value) => (list.push(value), list) };
    expect(pairsOf(aggregate(chunks, fold, true, task))).toEqual(grouped(pairsOf(chunks)).sort(([a], [b]) => a - b));
    expect([task.made > 0, task.open, task.ledger.held]).toEqual([true, 0, 0]);
  });

  it('stays in memory when there is room, unless other steps of the task hold it', () => {
    const task = taskWith(4 << 20);
    pairsOf(externalSort(chunks, ASCENDING, task));
    expect(task.made).toBe(0);
    task.ledger.held = 1 << 20;
    pairsOf(externalSort(chunks, ASCENDING, task));
    expect(task.made).toBeGreaterThan(0);
  });
});
