// Kill an executor, and watch lineage repair the damage: node examples/lineage/main.js
import { createContext } from 'arcflow';
import { watching } from '../flags.js';

/** How many steps the Collatz sequence takes from `start` down to 1. */
function stepsToOne(start) {
  let steps = 0;
  for (let value = start; value > 1; steps++) value = value % 2 === 0 ? value / 2 : 3 * value + 1;
  return steps;
}

const ctx = await createContext({ executors: 3, ...watching });
const lengths = ctx.range(1, 120_001, { partitions: 12 }).map(stepsToOne).cache();

const holders = new Map();
const recomputed = [];
ctx.onEvent(event => {
  if (event.type === 'taskEnded' && event.goal === 'store') holders.set(event.partition, event.executor);
  if (event.type === 'taskStarted' && event.recomputes) recomputed.push(event.partition);
});
const inOrder = partitions => partitions.sort((a, b) => a - b).join(', ');

console.log(`before: the sum is ${await lengths.sum()}`);

const victim = ctx.executors().find(({ id }) => id === holders.get(0));
const lost = [...holders.keys()].filter(partition => holders.get(partition) === victim.id);
console.log(`killing ${victim.id}, which holds the partitions ${inOrder(lost)}`);
process.kill(victim.pid, 'SIGKILL');

console.log(`after: the sum is ${await lengths.sum()}`);
console.log(`recomputed: the partitions ${inOrder([...new Set(recomputed)])}`);
await ctx.close();
