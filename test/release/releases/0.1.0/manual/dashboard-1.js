import { createContext } from 'arcflow';
const ctx = await createContext({ ui: true, eventLog: 'squares.jsonl' });
console.log(
  await ctx
    .range(0, 1e6)
    .map(x => x * x)
    .count(),
);
await ctx.close();
