import { describe, expect, it } from 'vitest';
import { createContext, JobError } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { recorded, sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1, heap: 48 << 20 });

describe('a small heap', () => {
  it('fails a task that runs out of memory after bounded retries, and works on', async () => {
    const kept = ctx
      .range(0, 10)
      .map(() => Math.random())
      .cache();
    const before = await kept.collect();
    const greedy = ctx.range(0, 1).map(() => {
      for (const hoard = []; ;) hoard.push(new Array(1e5).fill(0.5));
    });
    const { value: error, of } = await recorded(ctx, () => greedy.count().catch(error => error));
    expect(error).toBeInstanceOf(JobError);
    expect(error.message).toMatch(/after 3 attempts: .*ran out of memory/);
    expect(of('taskFailed')).toHaveLength(3);
    expect(await kept.collect()).toEqual(before);
  });

  it('sorts more than the heap holds, in records of which one full batch would fill it', async () => {
    const pages = ctx.range(0, 4200).map(x => Buffer.alloc(20_000, `${(x * 11) % 4200}`.padStart(4, '0')).toString());
    const numbers = await pages
      .sortBy(page => Number(page.slice(0, 4)))
      .map(page => Number(page.slice(-4)))
      .collect();
    expect(numbers).toEqual(Array.from({ length: 4200 }, (_, index) => index));
  });
});

describe('a full disk', () => {
  const large = ctx => ctx.range(0, 100_000, { partitions: 2 }).map(x => [x + 0.5, x + 0.5]);

  it.each([
    ['a cache', ctx => large(ctx).cache()],
    ['a shuffle', ctx => large(ctx).partitionBy(3)],
    ['a sort', ctx => large(ctx).coalesce(1).groupByKey()],
    ['a checkpoint', ctx => large(ctx).checkpoint()],
  ])('is a clear error for %s, and the context works on', async (_, declare) => {
    const job = async ctx => [
      await declare(ctx)
        .count()
        .catch(error => error),
      await ctx.range(0, 5).distinct().count(),
    ];
    const { value } = await simulate(job, { faults: false, memory: 1 << 19, diskCapacity: 1 << 19 });
    expect(value[0]).toBeInstanceOf(JobError);
    expect(value[0].message).toMatch(/the disk that holds .* is full; free some space/);
    expect(value[1]).toBe(5);
  });

  it('is not reached by the same jobs when the disk has room', async () => {
    const job = ctx => large(ctx).cache().partitionBy(3).groupByKey().checkpoint().count();
    expect((await simulate(job, { faults: false, memory: 1 << 19, diskCapacity: 1 << 26 })).value).toBe(100_000);
  });
});

it('refuses a budget that is not a number of bytes', async () => {
  await expect(createContext({ memory: '2g' })).rejects.toThrow('createContext(): memory must be a whole number');
  await expect(createContext({ heap: 512 })).rejects.toThrow(
    'createContext(): heap must be a whole number of at least',
  );
});
