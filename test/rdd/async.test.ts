import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/index.js';
import { sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1, memory: 1 << 20, maxAttempts: 1 });
const upTo = count => Array.from({ length: count }, (_, index) => index);
const numbers = (count, partitions = 1) => ctx.range(0, count, { partitions });
const later = (value, turns = 1) =>
  new Promise(resolve => setImmediate(() => resolve(turns > 1 ? later(value, turns - 1) : value)));
/** Its text says nothing of promises. */
const hidden = { wrap: value => later(value) };

describe('promises are awaited', () => {
  test('in the order of the records, whichever settles first', async () => {
    const all = numbers(100, 2);
    expect(await all.map(x => later(2 * x, 5 - (x % 5))).collect()).toEqual(upTo(100).map(x => 2 * x));
    expect(await all.filter(async x => later(x % 3 === 0, 3 - (x % 3))).collect()).toEqual(upTo(34).map(x => 3 * x));
    expect(await all.flatMap(async x => [x, x]).collect()).toEqual(upTo(100).flatMap(x => [x, x]));
    const twice = all.flatMap(async function* (x) {
      yield await later(x);
      yield x;
    });
    expect(await twice.collect()).toEqual(upTo(100).flatMap(x => [x, x]));
  });

  test.each([0, 7, 40, 5000])('when the first comes for record %i', async first => {
    const all = numbers(5003);
    const maybe = (x, value) => (x === first || x === 5002 ? hidden.wrap(value) : value);
    const calls = ctx.accumulator();
    expect(await all.map(x => (calls.add(1), maybe(x, x))).collect()).toEqual(upTo(5003));
    expect(calls.value).toBe(5003);
    expect(await all.filter(x => maybe(x, x % 2 === 1)).count()).toBe(2501);
    expect(await all.flatMap(x => maybe(x, [x])).collect()).toEqual(upTo(5003));
  });

  test('without a repeated call if the first record gives one', async () => {
    const counted = numbers(50).map(x => hidden.wrap([x, (globalThis.asyncCalls = (globalThis.asyncCalls ?? 0) + 1)]));
    expect(await counted.collect()).toEqual(upTo(50).map(x => [x, x + 1]));
  });

  test('in a task with several inputs, and below a function that catches everything', async () => {
    const wrapped = () => numbers(40, 4).map(x => ({ then: resolve => resolve(x) }));
    expect(await wrapped().coalesce(1).collect()).toEqual(upTo(40));
    const careless = wrapped().mapPartitions(records => {
      try {
        return [...records];
      } catch {
        return [];
      }
    });
    expect(await careless.collect()).toEqual(upTo(40));
  });

  test.each([
    ['map', undefined, 16],
    ['flatMap', 3, 3],
    ['filter', 1, 1],
    ['foreach', undefined, 1],
    ['foreach', 5, 5],
  ])('by %s with concurrency %s, %i at a time', async (operator, concurrency, most) => {
    const peak = ctx.accumulator(0, Math.max);
    const state = { running: 0 };
    const call = async x => {
      peak.add(++state.running);
      await later(x);
      state.running--;
      return [x];
    };
    await (await numbers(60)[operator](call, { concurrency }))?.count();
    expect(peak.value).toBe(most);
  });

  test('and a rejection fails the job', async () => {
    const fail = async x => {
      if (x >= 20) throw new Error(`no ${x}`);
      return later([x], 2);
    };
    for (const operator of ['map', 'flatMap', 'filter']) {
      await expect(numbers(60)[operator](fail).count()).rejects.toThrow(/^\w+\(\) failed on partition 0: no 20/);
    }
    await expect(numbers(60).foreach(fail, { concurrency: 4 })).rejects.toThrow('no 20');
  });

  test('with results beyond the memory budget, some of which cannot be encoded', async () => {
    const texts = numbers(4000).map(async x => (x === 3000 ? new WeakRef(Math) : String(x).padEnd(200)));
    expect(await texts.map(text => parseInt(text)).collect()).toEqual(upTo(4000).with(3000, NaN));
  });

  test('with random numbers that repeat', async () => {
    const draws = numbers(50).map(() => later(Math.random()));
    expect(await draws.collect()).toEqual(await draws.collect());
  });

  test('in merges on the driver', async () => {
    expect(await numbers(3, 3).reduce(async (a, b) => a + b)).toBe(3);
  });
});

describe('a later function that expects promises', () => {
  const risky = () =>
    numbers(3).map(async x => {
      if (x === 1) throw new Error(`no ${x} at ${Date.now()}`);
      return x;
    });

  test('may await them', async () => {
    const doubled = numbers(3).map(async x => 2 * x);
    expect(await doubled.mapPartitions(all => Promise.all(all)).collect()).toEqual([0, 2, 4]);
    const pairs = numbers(2)
      .keyBy(x => x)
      .mapValues(async x => x + 1)
      .mapPartitions(async function* (all) {
        for (const [key, value] of all) yield [key, await value];
      });
    expect((await pairs.collect()).join(' ')).toBe('0,1 1,2');
  });

  test('may catch their rejections', async () => {
    const settled = risky().mapPartitions(async all => (await Promise.allSettled([...all])).map(one => one.value));
    const caught = risky().map(promise => promise.catch(() => undefined));
    const tried = risky().mapPartitions(async function* (all) {
      for (const promise of all) {
        try {
          yield await promise;
        } catch {
          yield undefined;
        }
      }
    });
    for (const dataset of [settled, caught, tried]) expect(await dataset.collect()).toEqual([0, undefined, 2]);
  });

  test('is not one that has promises of its own', async () => {
    const plusOne = numbers(2)
      .map(async x => x)
      .mapPartitions(async all => (await Promise.allSettled([...all].map(x => later(x + 1)))).map(one => one.value));
    expect(await plusOne.collect()).toEqual([1, 2]);
  });
});

const refused = () => Promise.reject(new Error('never looked at'));
const pairs = () => numbers(6).map(x => [x % 2, x]);

test.each([
  ['mapValues', () => pairs().mapValues(refused).count()],
  ['flatMapValues', () => pairs().flatMapValues(refused).count()],
  ['keyBy', () => numbers(6).keyBy(refused).count()],
  ['groupBy', () => numbers(6).groupBy(refused).count()],
  ['sortBy', () => numbers(6).sortBy(refused).count()],
  ['reduceByKey', () => pairs().reduceByKey(refused).count()],
  ['reduce', () => numbers(6).reduce((a, b) => (b === 2 ? refused() : a + b))],
  ['aggregate', () => numbers(6).aggregate(0, refused, Math.max)],
  ['top', () => numbers(6).top(2, refused)],
])('a promise is an error in %s', async (operator, job) => {
  const error = await job().catch(error => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(new RegExp(`^${operator}\\(\\): its function returned a promise.*async.test.ts:\\d+`));
});
