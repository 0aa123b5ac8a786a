// Makes temporary files, prints its executors, and then ends in the way that its argument names.
import { createContext } from 'arcflow';

const [ending, executors] = process.argv.slice(2);
const ctx = await createContext({ executors: Number(executors), memory: 1 << 20 });
const spilled = ctx.range(0, 400_000, { partitions: 4 }).map(x => x / 3);
await spilled.checkpoint().count();
console.log(JSON.stringify(ctx.executors()));

if (ending === 'close') await ctx.close();
if (ending === 'exit') process.exit(0);
if (ending === 'throw') throw new Error('unhandled');
if (ending.startsWith('SIG')) {
  await spilled.foreach(() => {
    for (;;);
  });
}
