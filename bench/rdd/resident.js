// Sorts or groups five times the memory budget in a process of its own, and prints what that took.
// Plain JavaScript, since a TypeScript loader would add its own thread to the resident memory.
import { createContext } from '../../dist/index.js';
import { peakMemory } from '../peak-memory.js';

const [job, budget, width] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];
const records = Math.ceil((5 * budget) / (width + 8));
const keys = job === 'sort' ? 2 ** 31 : Math.ceil(records / 20);

const ctx = await createContext({ memory: budget, threads: 2 });
const start = performance.now();
const pairs = ctx
  .range(0, records, { partitions: 2 })
  .map(index => [(Math.imul(index, 0x2c1b3c6d) >>> 1) % keys, String(index).padEnd(width, '.')]);
const lengths =
  job === 'sort'
    ? pairs.sortByKey().map(([, text]) => text.length)
    : pairs.groupByKey().map(([, texts]) => texts.reduce((total, text) => total + text.length, 0));
const characters = await lengths.sum();
const ms = performance.now() - start;
await ctx.close();
console.log(JSON.stringify({ ms, characters, expected: records * width, resident: peakMemory() }));
