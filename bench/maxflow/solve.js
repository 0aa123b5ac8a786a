// Usage: solve.js FILE ALGORITHM EXECUTORS PARTITIONS RUNS
// Solves in a process of its own, and prints the time of the best run and how much each process grew.
import { createContext, maxFlow, readGraph } from 'arcflow';
import { peakMemory } from '../peak-memory.js';

const [file, algorithm, ...counts] = process.argv.slice(2);
const [executors, partitions, runs] = counts.map(Number);

const ctx = await createContext({ executors });
await ctx.range(0, 8).count();
const pids = [process.pid, ...ctx.executors().map(({ pid }) => pid)];
const idle = pids.map(pid => peakMemory(pid));

const stored = new Map();
let assembly;
ctx.onEvent(({ type, operator, stage, executor, bytes }) => {
  if (type === 'stageStarted' && operator === 'assemble') assembly = stage;
  if (type === 'taskEnded' && stage === assembly) stored.set(executor, (stored.get(executor) ?? 0) + bytes);
});

const { graph, sources, sinks } = await readGraph(ctx, file, { partitions, unitVertices: true });
const best = { callMs: Infinity };
for (let run = 0; run < runs; run++) {
  const start = performance.now();
  best.value = (await maxFlow(graph, { sources, sinks, algorithm })).value;
  best.callMs = Math.min(best.callMs, performance.now() - start);
  best.growth ??= pids.map((pid, index) => peakMemory(pid) - idle[index]);
}
await ctx.close();
console.log(JSON.stringify({ ...best, stored: [...stored.values()] }));
