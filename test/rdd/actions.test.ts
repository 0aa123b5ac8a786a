import { describe, expect, it } from 'vitest';
import { JobError } from '../../src/index.js';
import { recorded, sharedContext } from '../shared-context.js';
import { upTo } from './model.js';

const ctx = await sharedContext({ threads: 2 });
const numbers = ctx.range(0, 10_000, { partitions: 7 });
const empty = ctx.parallelize([], 3);
const alphabet = [...'abcdefghijklmnopqrstuvwxyz'];
const letters = ctx.parallelize(alphabet, 30);
const concat = (a, b) => a + b;

describe('folding', () => {
  it('merges in order, so that a merge need not commute', async () => {
    const expected = alphabet.join('');
    expect(await letters.reduce(concat)).toBe(expected);
    expect(await letters.fold('', concat)).toBe(expected);
    for (const depth of [1, 2, 5]) {
      expect(await letters.treeReduce(concat, { depth })).toBe(expected);
      expect(await letters.treeAggregate('', concat, concat, { depth })).toBe(expected);
    }
  });

  it('sends the driver few partials from a tree', async () => {
    const { of } = await recorded(ctx, () => letters.treeAggregate('', concat, concat));
    expect(of('taskEnded').filter(task => task.goal === 'result')).toHaveLength(5);
  });

  it('gives each partition its own zero', async () => {
    const zero = [];
    const gathered = await letters.aggregate(
      zero,
      (list, letter) => (list.push(letter), list),
      (a, b) => (a.push(...b), a),
    );
    expect([gathered, zero]).toEqual([alphabet, []]);
  });

  it('says which action found nothing', async () => {
    for (const action of ['first', 'min', 'max'])
      await expect(empty[action]()).rejects.toThrow(`${action}(): the dataset is empty`);
    await expect(empty.reduce(concat)).rejects.toThrow('reduce(): the dataset is empty');
    expect([await empty.fold(0, concat), await empty.sum(), await empty.count()]).toEqual([0, 0, 0]);
  });

  it('counts by value in a Map that finds tuples', async () => {
    expect(await numbers.map(x => x % 2).countByValue()).toEqual(
      new Map([
        [0, 5000],
        [1, 5000],
      ]),
    );
    const counts = await numbers.map(x => [x % 2, { small: x < 4 }]).countByValue();
    expect([counts.size, counts.get([1, { small: true }]), counts.has([2, { small: true }])]).toEqual([4, 2, false]);
    expect(counts.set([1, { small: true }], 9).size).toBe(4);
    const shared = ctx.broadcast(counts);
    expect(
      await ctx
        .parallelize([1])
        .map(x => shared.value.get([x, { small: true }]))
        .collect(),
    ).toEqual([9]);
  });
});

describe('selecting', () => {
  it('takes from as few partitions as it needs, and stores nothing', async () => {
    const sparse = ctx.range(0, 100, { partitions: 100 }).filter(x => x > 0);
    const { value, of } = await recorded(ctx, () => sparse.take(3));
    expect(value).toEqual([1, 2, 3]);
    expect(of('taskEnded').map(task => task.goal)).toEqual(Array(5).fill('result'));
    expect([await numbers.take(0), await letters.take(99)]).toEqual([[], alphabet]);
  });

  it('does not compute the rest of a partition for its first record', async () => {
    expect(
      await ctx
        .range(0, 2 ** 50, { partitions: 2 })
        .map(x => x + 1)
        .first(),
    ).toBe(1);
  });

  it('tells an undefined record from none', async () => {
    const blank = ctx.parallelize([undefined], 2);
    expect([await blank.isEmpty(), await empty.isEmpty(), await blank.first()]).toEqual([false, true, undefined]);
  });

  it('orders numbers as numbers, by a key, or by a comparator', async () => {
    const mixed = numbers.map(x => (x * 7919) % 10_000);
    expect(await mixed.top(3)).toEqual([9999, 9998, 9997]);
    expect(await mixed.takeOrdered(12)).toEqual(upTo(12));
    expect(await numbers.top(3, x => x % 100)).toEqual([99, 199, 299]);
    expect(await mixed.takeOrdered(2, (a, b) => b - a)).toEqual([9999, 9998]);
    expect([await mixed.min(), await mixed.max(), await numbers.min(x => Math.abs(x - 77.5))]).toEqual([0, 9999, 77]);
  });

  it('streams with for await, one partition at a time', async () => {
    const seen = [];
    for await (const number of numbers) seen.push(number);
    expect(seen).toEqual(upTo(10_000));
    const { of } = await recorded(ctx, async () => {
      for await (const number of numbers.map(x => x)) if (number === 2000) break;
    });
    expect(of('jobStarted')).toHaveLength(2);
  });

  it('visits every record, and waits for async visitors', async () => {
    const total = ctx.accumulator();
    await numbers.foreach(x => total.add(x));
    await letters.foreach(async () => total.add(await new Promise(resolve => setImmediate(resolve, 1))));
    await numbers.foreachPartition(async records => total.add(await Promise.resolve([...records].length)));
    expect(total.value).toBe(49_995_000 + 26 + 10_000);
  });
});

describe('statistics', () => {
  it('sums without losing small terms', async () => {
    expect(await ctx.parallelize([1e100, 1, 1, -1e100], 2).sum()).toBe(2);
    expect(await ctx.parallelize([1, Infinity], 1).sum()).toBe(Infinity);
    await expect(letters.sum()).rejects.toThrow('sum(): needs numbers, but found');
  });

  it('finds the variance of numbers far from zero', async () => {
    const stats = await numbers.map(x => x + 1e12).stats();
    expect(stats).toMatchObject({ count: 10_000, min: 1e12, max: 1e12 + 9999 });
    expect(stats.mean - 1e12).toBeCloseTo(4999.5, 2);
    expect(stats.variance / ((10_000 ** 2 - 1) / 12)).toBeCloseTo(1, 6);
    expect(stats.sampleStdev / Math.sqrt((10_000 * 10_001) / 12)).toBeCloseTo(1, 6);
    expect(await empty.stats()).toMatchObject({ count: 0, sum: 0, mean: NaN, variance: NaN });
  });

  it('counts in buckets, the last of which is closed', async () => {
    const some = ctx.range(0, 11, { partitions: 3 });
    expect(await some.histogram(2)).toEqual({ edges: [0, 5, 10], counts: [5, 6] });
    expect((await some.union(ctx.parallelize([NaN])).histogram([1, 2, 9])).counts).toEqual([1, 8]);
    expect(await ctx.parallelize([4, 4]).histogram(3)).toEqual({ edges: [4, 4], counts: [2] });
    await expect(some.histogram([2, 1])).rejects.toThrow('two or more edges in ascending order');
    await expect(empty.histogram(2)).rejects.toThrow('the dataset is empty');
  });
});

describe('the collect guard', () => {
  it.each([
    ['one partition is too large', ctx.range(0, 1e12, { partitions: 1 })],
    ['the partitions add up', ctx.range(0, 5e7, { partitions: 500 })],
    ['only the decoded records are too large', ctx.range(0, 80_000, { partitions: 8 }).map(x => [x, x])],
  ])('refuses when %s, and leaves the context usable', async (_, dataset) => {
    const { value: error, of } = await recorded(ctx, () =>
      dataset.collect({ maxBytes: 2 << 20 }).catch(error => error),
    );
    expect(error).toBeInstanceOf(JobError);
    expect(error.message).toMatch(/^collect\(\).*larger than the 2 MiB that the driver can spare.*for await/);
    expect(of('taskEnded').length).toBeLessThan(20);
    expect(await letters.count()).toBe(26);
  });

  it('still obeys a signal', async () => {
    const endless = ctx.range(0, 2 ** 50).filter(x => x < 0);
    await expect(endless.collect({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});
