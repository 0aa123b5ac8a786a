import { firstValueFrom, toArray } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { createContext, Graph } from '../../src/index.js';
import { recorded, sharedContext } from '../shared-context.js';
import { isAlive, killAt } from './processes.js';

const ctx = await sharedContext({ executors: 2, threads: 1, heartbeatTimeout: 3000 });
const wholeAgain = () => expect.poll(() => ctx.executors().length, { timeout: 30_000 }).toBe(2);

function spin(ms) {
  for (const end = Date.now() + ms; Date.now() < end;);
}

test('the example of the contract runs on two processes', async () => {
  const k = 3;
  const sums = ctx
    .parallelize([1, 2, 3], 2)
    .map(x => [x % 2, x * k])
    .reduceByKey((a, b) => a + b);
  expect(new Map(await sums.collect())).toEqual(
    new Map([
      [0, 6],
      [1, 12],
    ]),
  );
  expect(await ctx.range(0, 1e6, { partitions: 8 }).count()).toBe(1e6);

  const graph = Graph.fromEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 5 }]), 0);
  const inflow = graph.aggregateMessages(
    e => e.sendToDst(e.attr),
    (a, b) => a + b,
  );
  const next = graph
    .joinVertices(inflow, (id, old, sum) => old + sum)
    .joinEdges(ctx.parallelize([{ src: 1, dst: 2, attr: 1 }]), (edge, update) => edge.attr - update)
    .subgraph({ vertex: (id, attr) => attr >= 0, edge: triplet => triplet.attr > 0 });
  expect((await next.vertices.collect()).sort()).toEqual([
    [1, 0],
    [2, 5],
  ]);
  expect(await next.edges.collect()).toEqual([{ src: 1, dst: 2, attr: 4 }]);

  const pids = await ctx
    .range(0, 2, { partitions: 2 })
    .map(() => process.pid)
    .collect();
  expect(pids.sort()).toEqual(
    ctx
      .executors()
      .map(({ pid }) => pid)
      .sort(),
  );
  expect(pids).not.toContain(process.pid);
});

test('shuffles combine before they send', async () => {
  const counts = ctx
    .range(0, 400_000, { partitions: 4 })
    .map(x => [x % 10, 1])
    .reduceByKey((a, b) => a + b);
  const { of } = await recorded(ctx, () => counts.collect());
  const shuffled = of('taskEnded').filter(({ goal }) => goal === 'shuffle');
  expect(shuffled.reduce((bytes, task) => bytes + task.bytes, 0)).toBeLessThan(4000);
});

test('columns of many megabytes cross between executors whole, and not through the driver', async () => {
  const columns = ctx
    .range(0, 4, { partitions: 4 })
    .map(part => [0, new Float64Array(1_500_000).map((_, row) => row + part)]);
  const sums = columns.reduceByKey((a, b) => a.map((value, row) => value + b[row]), 1);
  const links = [...ctx.planner.fleet.driver.registry.executors.values()].map(({ link }) => link);
  const bytesToDriver = () => links.reduce((bytes, link) => bytes + link.socket._socket.bytesRead, 0);
  const before = bytesToDriver();
  expect(await sums.map(([, sum]) => sum.every((value, row) => value === 4 * row + 6)).collect()).toEqual([true]);
  expect(bytesToDriver() - before).toBeLessThan(100_000);
});

test('an executor killed during a shuffle changes nothing, and is replaced', async () => {
  const before = ctx.executors().map(({ pid }) => pid);
  killAt(ctx, 5, event => event.type === 'taskEnded' && event.goal === 'shuffle');
  const sums = ctx
    .range(0, 100_000, { partitions: 16 })
    .map(x => [x % 100, x])
    .reduceByKey((a, b) => a + b, 4);
  const { value, of } = await recorded(ctx, () => sums.collect());
  expect(new Map(value)).toEqual(new Map(Array.from({ length: 100 }, (_, key) => [key, 1000 * key + 49_950_000])));
  expect(of('executorLost')).toHaveLength(1);
  const lost = of('taskEnded').filter(
    task => task.executor === of('executorLost')[0].executor && task.goal === 'shuffle',
  );
  const partitionsOf = tasks => tasks.map(task => task.partition).sort();
  expect(partitionsOf(of('taskStarted').filter(task => task.recomputes))).toEqual(partitionsOf(lost));
  await wholeAgain();
  expect(ctx.executors().filter(({ pid }) => before.includes(pid))).toHaveLength(1);
});

test('heartbeats go on while a task spins, but a frozen executor is given up and ended', async () => {
  const [frozen] = ctx.executors();
  process.kill(frozen.pid, 'SIGSTOP');
  const slow = ctx.range(0, 2, { partitions: 2 }).mapPartitions(function* () {
    if (process.pid !== frozen.pid) spin(3500);
    yield process.pid;
  });
  const { value, of } = await recorded(ctx, () => slow.collect());
  expect(value).not.toContain(frozen.pid);
  expect(of('executorLost')).toMatchObject([{ executor: frozen.id, reason: 'it was silent for 3 s' }]);
  await expect.poll(() => isAlive(frozen.pid), { timeout: 30_000 }).toBe(false);
  await wholeAgain();
});

test('an aborted job stops its endless tasks, and the fleet works on', async () => {
  const endless = ctx.range(0, 4, { partitions: 4 }).map(() => spin(Infinity));
  await expect(endless.count({ signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ name: 'TimeoutError' });
  await expect(endless.count({ signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
  expect(await ctx.range(0, 10, { partitions: 4 }).count()).toBe(10);
});

test('a task that ends its thread fails its job after bounded retries', async () => {
  const fatal = ctx.range(0, 1, { partitions: 1 }).map(() => process.exit(3));
  await expect(fatal.count()).rejects.toThrow(/after 3 attempts: its thread exited with code 3/);
  expect(await ctx.range(0, 10).count()).toBe(10);
});

test('events come in order as an observable, which ends with the context', async () => {
  const embedded = await createContext({ threads: 1 });
  const all = firstValueFrom(embedded.events.pipe(toArray()));
  await embedded.range(0, 5, { partitions: 1 }).count();
  const unfinished = embedded
    .range(0, 1)
    .map(() => spin(Infinity))
    .count();
  await Promise.all([expect(unfinished).rejects.toThrow(/context was closed/), embedded.close()]);
  const types = (await all).map(event => event.type).filter(type => /^(job|stage|task)/.test(type));
  expect(types.slice(0, 6)).toEqual([
    'jobStarted',
    'stageStarted',
    'taskStarted',
    'taskEnded',
    'stageEnded',
    'jobEnded',
  ]);
  expect(() => embedded.range(0, 1)).toThrow(/context is closed/);
});

test.each([
  [{ executors: -1 }, /executors must be a whole number of at least 0/],
  [{ threads: 1.5 }, /threads must be a whole number/],
  [{ waitFor: 2 }, /cannot wait for 2 executors, since none can join/],
  [{ checkpoints: 'never' }, /"periodic" or "relaxed"/],
  [{ checkpointDir: `${process.execPath}/below-a-file` }, /cannot make a folder for checkpoints/],
])('%o is refused', async (options, message) => {
  await expect(createContext(options)).rejects.toThrow(message);
});

test('a timeout beyond the range of a timer does not run out at once', async () => {
  const forever = Number.MAX_SAFE_INTEGER;
  const patient = await createContext({ executors: 1, threads: 1, executorWait: forever, heartbeatTimeout: forever });
  onTestFinished(() => patient.close());
  expect(await patient.range(0, 10).count()).toBe(10);
});

test('an error in taking a partition fails its job, and costs no executor', async () => {
  const refuse = () => {
    throw new Error('no room');
  };
  const numbers = ctx.range(0, 4, { partitions: 2 });
  const job = () => ctx.planner.runEach('collect', numbers, ([batches]) => batches, refuse, { partitions: [0, 1] });
  const { of } = await recorded(ctx, () => expect(job()).rejects.toThrow('no room'));
  expect(of('executorLost')).toEqual([]);
  expect(await numbers.count()).toBe(4);
});

test('the events of a context that has closed end at once', async () => {
  const closed = await createContext({ threads: 1 });
  await closed.close();
  expect(await firstValueFrom(closed.events.pipe(toArray()))).toEqual([]);
});
