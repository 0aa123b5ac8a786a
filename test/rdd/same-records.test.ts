// Every consumer of a dataset, now or later, sees the same records, or gets an error that says why not.
import secrets, { randomBytes as entropy, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { performance as perf } from 'node:perf_hooks';
import { describe, expect, it } from 'vitest';
import { Graph } from '../../src/index.js';
import { simulate } from '../../src/testing/index.js';
import { temporaryFolder } from '../run-command.js';
import { recorded, sharedContext } from '../shared-context.js';
import { upTo } from './model.js';

const ctx = await sharedContext({ threads: 2 });
const numbers = ctx.range(0, 50, { partitions: 3 });

/** Not deterministic, and nothing in its text says so. */
const serial = () => (globalThis.lastSerial = (globalThis.lastSerial ?? 0) + 1);

const SOURCES = {
  'Math.random': () => Math.random(),
  randomUUID: () => randomUUID(),
  'randomBytes under another name': () => entropy(8).toString('hex'),
  'the clock': n => `${n} ${process.hrtime.bigint()}`,
};

describe.each(Object.entries(SOURCES))('ids from %s', (_, idOf) => {
  it('join with a graph that was built from them earlier', async () => {
    const people = numbers.map(n => [`${idOf(n)}`, n]);
    const graph = Graph.fromEdges(
      people.map(([src]) => ({ src, dst: 'club', attr: 1 })),
      0,
    );
    expect(await graph.size()).toEqual({ vertices: 51, edges: 50 });
    expect(await graph.vertices.join(people).count()).toBe(50);
    expect(await graph.vertices.join(people.unpersist()).count()).toBe(50);
  });

  it('are the same for jobs that overlap or read a part', async () => {
    const ids = numbers.map(idOf);
    const [start, all, again] = await Promise.all([ids.take(3), ids.collect(), ids.collect()]);
    expect([start, again]).toEqual([all.slice(0, 3), all]);
  });
});

describe('what varies is recognised under any name', () => {
  const [p, D, c, stopwatch] = [process, Date, secrets, perf];
  it.each([() => stopwatch.now(), () => p.hrtime(), () => new D(), () => c.randomInt(1e9)])('%s', async draw => {
    const drawn = numbers.map(draw);
    const first = await drawn.collect();
    expect(drawn.toDebugString()).toContain('3 of 3 stored');
    expect(await drawn.collect()).toEqual(first);
  });

  it('but a harmless member of the same module is not kept', async () => {
    const hashes = numbers.map(n => c.createHash('sha1').update(`${n}`).digest('hex'));
    await hashes.collect();
    expect(hashes.toDebugString()).not.toContain('stored');
  });
});

describe('outside input', () => {
  it('from a file stays the same until unpersist()', async () => {
    const [files, path] = [fs, join(temporaryFolder(), 'poll')];
    const texts = ctx.parallelize([path]).map(name => files.readFileSync(name, 'utf8'));
    fs.writeFileSync(path, 'old');
    await texts.collect();
    fs.writeFileSync(path, 'new');
    expect([await texts.collect(), await texts.unpersist().collect()]).toEqual([['old'], ['new']]);
  });

  it('from a command stays the same', async () => {
    const lines = ctx.range(0, 1, { partitions: 1 }).pipe([process.execPath, '-p', 'Math.random()']);
    expect(await lines.collect()).toEqual(await lines.collect());
  });

  it('is read by take() only as far as needed', async () => {
    const lines = ctx.range(0, 1, { partitions: 1 }).pipe([process.execPath, '-p', '"y\\n".repeat(1e5)']);
    expect(await lines.map(line => line + line).take(2)).toEqual(['yy', 'yy']);
    expect(lines.toDebugString()).not.toContain('stored');
  });
});

describe('Math.random() in a task', () => {
  it('is uniform, differs between partitions and datasets, and has nothing stored', async () => {
    const draws = () => ctx.range(0, 40_000, { partitions: 8 }).map(() => Math.random());
    const { value, of } = await recorded(ctx, () => draws().union(draws()).collect());
    expect(new Set(value).size).toBe(80_000);
    expect(value.filter(x => x < 0.25).length / 80_000).toBeCloseTo(0.25, 1);
    expect(new Set(of('taskStarted').map(task => task.goal))).toEqual(new Set(['result']));
  });

  it('draws anew when a task is retried', async () => {
    const flaky = ctx => ctx.range(0, 20, { partitions: 20 }).map(x => (Math.random() < 0.5 ? x.y.z : x));
    const { value } = await simulate(ctx => flaky(ctx).collect(), { faults: false, maxAttempts: 50 });
    expect(value).toEqual(upTo(20));
  });

  it('repeats in an async function', async () => {
    const drawn = numbers.mapPartitions(async records => (await null, Array.from(records, () => Math.random())));
    expect(await drawn.collect()).toEqual(await drawn.collect());
  });

  it('repeats when a program is rolled back', async () => {
    const job = async ctx => {
      const drawn = ctx.accumulator();
      const ring = ctx.range(0, 6).map(src => ({ src, dst: (src + 1) % 6, attr: 1 }));
      const totals = Graph.fromEdges(ring, 0, { partitions: 3 }).pregel({
        initialMessage: 0,
        maxIterations: 20,
        vertexProgram: (id, total) => (draw => (drawn.add(draw), total + draw))(Math.floor(1000 * Math.random())),
        sendMessage: edge => edge.sendToDst(0),
        mergeMessages: Math.max,
      });
      return (await totals.vertices.values().sum()) - drawn.value;
    };
    const { value, events } = await simulate(job, { faults: [{ kind: 'kill', after: 150 }], checkpoints: 'relaxed' });
    expect(events.some(event => event.type === 'rollback' && event.fromStep > 5)).toBe(true);
    expect(value).toBe(0);
  });
});

describe('a dataset that is kept because it cannot be computed again', () => {
  it('may still have records that cannot be stored', async () => {
    const stamped = numbers.map(n => ({ n, at: Date.now(), seen: new WeakSet() }));
    expect(await stamped.map(({ n }) => n).collect()).toEqual(upTo(50));
  });

  it('is not computed to the end if it has none', async () => {
    const endless = numbers.mapPartitions(function* () {
      for (;;) yield 0;
    });
    expect(await endless.map(() => randomUUID()).take(3)).toHaveLength(3);
  });

  const afterLoss = prepare => async ctx => {
    const ids = prepare(ctx.range(0, 4, { partitions: 2 }).map(() => randomUUID()));
    const before = await ids.collect();
    ctx.planner.fleet.driver.registry.executors.values().next().value.link.close('killed');
    return [before, await ids.collect()];
  };

  it('says why once it is lost', async () => {
    await expect(
      simulate(
        afterLoss(ids => ids),
        { faults: false, executors: 1 },
      ),
    ).rejects.toThrow(
      /^map\(\) failed .*other records than an earlier job saw, because it uses .*randomUUID; checkpoint\(\) it/,
    );
  });

  it('survives that with the remedy', async () => {
    const { value } = await simulate(
      afterLoss(ids => ids.checkpoint()),
      { faults: false, executors: 1 },
    );
    expect(value[1]).toEqual(value[0]);
  });
});

describe('a function that changes its mind for no visible reason', () => {
  it('fails its second consumer, and not once it is cached', async () => {
    const job = cache => async ctx => {
      const ids = ctx
        .range(0, 9)
        .map(serial)
        .map(id => ({ id }));
      if (cache) ids.cache();
      return [await ids.collect(), await ids.collect()];
    };
    await expect(simulate(job(false), { faults: false })).rejects.toThrow(/map\(\) failed .* is not deterministic/);
    const { value } = await simulate(job(true), { faults: false });
    expect(value[1]).toEqual(value[0]);
  });

  it('restarts a program whose input has changed, so that all its steps have seen one version', async () => {
    const job = async ctx => {
      const run = ctx.program({
        name: 'total',
        inputs: [ctx.range(0, 6, { partitions: 3 }).map(serial)],
        args: null,
        program: {
          start: ([batches]) => ({
            own: [...batches].flat(),
            report() {
              return this.own;
            },
          }),
          async drive(parts) {
            const first = await parts.step('report');
            for (let step = 0; step < 30; step++) await parts.step('report');
            return first.flat();
          },
          finish: ({ own }) => own,
        },
      });
      return [await run.collect(), await run.result()];
    };
    const { value, events } = await simulate(job, { faults: [{ kind: 'kill', after: 60 }], checkpoints: 'relaxed' });
    expect(events.some(event => event.type === 'rollback' && event.fromStep > 0)).toBe(true);
    expect(value[0]).toEqual(value[1]);
  });

  it('is no fault if a later operator drops the difference', async () => {
    const plain = numbers.map(n => [n, serial()]).keys();
    expect([await plain.collect(), await plain.collect()]).toEqual([upTo(50), upTo(50)]);
  });
});

describe('for await over a shuffle, with a loss half way', () => {
  const iterate = keyOf => async ctx => {
    const scattered = ctx
      .range(0, 2000, { partitions: 4 })
      .map(x => [keyOf(x), x])
      .partitionBy(8)
      .values();
    const seen = [];
    for await (const x of scattered) {
      if (seen.push(x) === 1000) ctx.planner.fleet.driver.registry.executors.values().next().value.link.close('killed');
    }
    return seen.sort((a, b) => a - b);
  };

  it('yields each record once under random keys', async () => {
    const { value } = await simulate(
      iterate(() => Math.random()),
      { faults: false },
    );
    expect(value).toEqual(upTo(2000));
  });

  it.each([
    ['all keys', () => serial() ** 2 % 1009],
    ['one key in a partition', x => (x % 500 === 77 ? serial() : x)],
  ])('fails if %s cannot be made again', async (_, keyOf) => {
    await expect(simulate(iterate(keyOf), { faults: false })).rejects.toThrow('not deterministic');
  });
});
