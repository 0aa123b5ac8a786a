import { createContext } from 'arcflow';
const ctx = await createContext({ executors: 2 });
const k = 3;
const sums = ctx
  .range(0, 1e6)
  .map(x => [x % 10, x * k])
  .reduceByKey((a, b) => a + b);
console.log(await sums.collect());
await ctx.close();
