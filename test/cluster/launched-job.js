// A driver with two executors on a cluster. It kills one, reports, and closes when its standard input does.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContext } from '../../dist/index.js';

const ctx = await createContext({ executors: 2, memory: 100 << 20, ...JSON.parse(process.argv[2]) });
const pids = () => ctx.executors().map(({ pid }) => pid);
const sums = () =>
  ctx
    .range(0, 1000, { partitions: 4 })
    .map(x => [x % 2, x])
    .reduceByKey((a, b) => a + b)
    .sortByKey()
    .collect();

const before = pids();
const answers = [await sums()];
process.kill(before[0], 'SIGKILL');
answers.push(await sums());
while (pids().length < 2 || pids().includes(before[0])) await sleep(50);
answers.push(await sums());
const stack = await ctx
  .range(0, 1)
  .map(() => new Error().stack)
  .first();
console.log(JSON.stringify({ url: ctx.url, before, after: pids(), answers, stack }));
await once(process.stdin.resume(), 'end');
await ctx.close();
