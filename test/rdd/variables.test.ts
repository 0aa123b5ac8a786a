import { describe, expect, it } from 'vitest';
import { ShippingError } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { sharedContext } from '../shared-context.js';
import { upTo } from './model.js';

const ctx = await sharedContext({ executors: 2, threads: 1 });
const numbers = ctx.range(0, 100, { partitions: 4 });

describe('broadcast', () => {
  it('gives every task the value as it was when broadcast', async () => {
    const names = new Map([
      [0, 'even'],
      [1, 'odd'],
    ]);
    const shared = ctx.broadcast(names);
    names.set(0, 'changed later');
    expect(await numbers.map(x => shared.value.get(x % 2)).countByValue()).toEqual(
      new Map([
        ['even', 50],
        ['odd', 50],
      ]),
    );
  });

  it('is decoded once a thread, not once a task', async () => {
    const shared = ctx.broadcast({});
    const copies = ctx.range(0, 20, { partitions: 20 }).map(() => {
      globalThis.copiesSeen ??= new Set();
      return globalThis.copiesSeen.add(shared.value).size;
    });
    expect(await copies.max()).toBe(1);
  });

  it('belongs to its own context', async () => {
    const shared = ctx.broadcast(1);
    const job = other =>
      other
        .range(0, 1)
        .map(() => shared.value)
        .count();
    await expect(simulate(job, { faults: false })).rejects.toThrow(
      'map(): was given a shared variable of another context',
    );
  });
});

describe('accumulators', () => {
  it('counts a partition once, however many jobs compute it', async () => {
    const seen = ctx.accumulator();
    const counted = numbers.map(x => (seen.add(1), x));
    await counted.count();
    await counted.sortBy(x => -x).collect();
    await counted.unpersist().sum();
    expect(seen.value).toBe(100);
  });

  it('drops what a failed attempt added', async () => {
    const seen = ctx.accumulator();
    await numbers.foreach(x => {
      seen.add(1);
      if (x !== 60 || globalThis.hasFailed) return;
      globalThis.hasFailed = true;
      throw new Error('once on each executor');
    });
    expect(seen.value).toBe(100);
  });

  it('merges in partition order, exactly once, under faults', async () => {
    let recomputed = 0;
    for (const seed of upTo(12)) {
      const job = async ctx => {
        const trail = ctx.accumulator([], (a, b) => a.concat(b));
        const sums = ctx
          .range(0, 40, { partitions: 5 })
          .map(x => (trail.add([x]), [x % 7, x]))
          .reduceByKey((a, b) => a + b);
        await sums.join(sums.repartition(2)).count();
        await sums.sortByKey().collect();
        return trail.value;
      };
      const { value, events } = await simulate(job, { seed });
      expect(value).toEqual(upTo(40));
      recomputed += events.filter(event => event.type === 'taskStarted' && event.recomputes).length;
    }
    expect(recomputed).toBeGreaterThan(0);
  });

  it('is what the error recommends when a function assigns to a captured variable', () => {
    let total = 0;
    const declare = () => numbers.map(x => (total += x));
    expect(declare).toThrow(ShippingError);
    expect(declare).toThrow(/^map\(\).*total.*accumulator/);
  });

  it('cannot be read by a task', async () => {
    const seen = ctx.accumulator();
    await expect(numbers.map(() => seen.value).count()).rejects.toThrow('a task cannot read an accumulator');
  });
});

describe('a shared best', () => {
  it('reaches a task that spins on another executor', async () => {
    const best = ctx.best(0);
    const pids = ctx.range(0, 2, { partitions: 2 }).map(role => {
      // Each waits for the other, so neither can end unless both run and hear.
      if (role === 0) best.offer(1, 'ping');
      while (best.value < 2 - role);
      if (role === 1) best.offer(2, 'pong');
      return process.pid;
    });
    expect(new Set(await pids.collect()).size).toBe(2);
    expect([best.value, best.witness]).toEqual([2, 'pong']);
  });

  it('only ever rises, and keeps the witness of its value, under faults', async () => {
    for (const seed of upTo(8)) {
      const heard = [];
      const job = async ctx => {
        const best = ctx.best(-1, (value, witness) => heard.push([value, witness]));
        await ctx
          .range(0, 101, { partitions: 9 })
          .repartition(6)
          .foreach(x => best.offer((x * 37) % 101, { x }));
        return [best.value, best.witness];
      };
      expect((await simulate(job, { seed })).value).toEqual([100, { x: 30 }]);
      heard.forEach(([value, { x }], index) => {
        expect(value).toBe((x * 37) % 101);
        expect(value).toBeGreaterThan(heard[index - 1]?.[0] ?? -1);
      });
    }
  });
});
