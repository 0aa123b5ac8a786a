import { describe, expect, it, vi } from 'vitest';
import { Graph, ShippingError } from '../../src/index.js';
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

  it('shows nothing of a failed job, then or later', async () => {
    const seen = ctx.accumulator();
    const visit = fails =>
      numbers.foreach(x => {
        if (fails && x === 99) throw new Error('flaky');
        seen.add(1);
      });
    await expect(visit(true)).rejects.toThrow('flaky');
    await numbers.count();
    expect(seen.value).toBe(0);
    await visit(false);
    expect(seen.value).toBe(100);
  });

  it('counts what a failed job left in the cache when, and only when, a job uses it', async () => {
    const seen = ctx.accumulator();
    const counted = numbers.map(x => (seen.add(1), x)).cache();
    await expect(counted.repartition(1).foreach(x => x.y.z)).rejects.toThrow('foreach()');
    await numbers.count();
    expect(seen.value).toBe(0);
    await counted.first();
    expect(seen.value).toBe(25);
    await counted.count();
    expect(seen.value).toBe(100);
  });

  it('merges concurrent jobs in the order of their declaration, whichever ends first', async () => {
    const orders = new Set();
    for (const seed of upTo(6)) {
      const job = async ctx => {
        const trail = ctx.accumulator([], (a, b) => (a.push(...b), a));
        const ended = [];
        const visit = async (start, partitions) => {
          await ctx.range(start, start + 8, { partitions }).foreach(x => trail.add([x]));
          expect(trail.value).toEqual(expect.arrayContaining(upTo(8).map(x => start + x)));
          ended.push(start);
        };
        await Promise.all([visit(0, 8), visit(8, 1), visit(16, 4)]);
        orders.add(ended.join());
        return trail.value;
      };
      expect((await simulate(job, { seed })).value).toEqual(upTo(24));
    }
    expect([...orders].filter(order => order !== '0,8,16')).not.toEqual([]);
  });

  it("counts a program's steps when its job ends well, and what lies behind checkpoints", async () => {
    const job = async ctx => {
      const seen = ctx.accumulator();
      const walk = last =>
        Graph.fromEdges(
          ctx.range(0, 5).map(src => ({ src, dst: src + 1, attr: 1 })),
          0,
          { partitions: 2 },
        )
          .mapVertices(id => id === 0)
          .pregel({
            vertexProgram: id => (id > last ? id.y.z : seen.add(1), true),
            sendMessage: edge => edge.srcAttr && !edge.dstAttr && edge.sendToDst(1),
            mergeMessages: Math.max,
          })
          .vertices.count();
      await expect(walk(3)).rejects.toThrow('pregel()');
      const values = [seen.value];
      await walk(5);
      values.push(seen.value);
      let chain = ctx.range(0, 10);
      for (let link = 0; link < 12; link++) chain = chain.map(x => (seen.add(1), x));
      await chain.count();
      return [...values, seen.value];
    };
    expect((await simulate(job, { faults: false, checkpointInterval: 3 })).value).toEqual([0, 5, 125]);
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

it('warns once of a zero that is not neutral', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  ctx.accumulator([], (all, more) => (all.push(...more), all));
  ctx.accumulator(100, Math.max);
  expect(warn).not.toHaveBeenCalled();
  for (const zero of [100, 200]) ctx.accumulator(zero, (x, y) => x + y);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('zero is not neutral'), 'ArcflowWarning']]);
  warn.mockRestore();
});
