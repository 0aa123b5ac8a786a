// A partition program of your own: node examples/partition-program/main.js
import { createContext } from 'arcflow';
import { watching } from '../flags.js';
import { rodAtRest } from './rod.js';

const ctx = await createContext({ executors: 2, snapshotInterval: 20, ...watching });
const rod = ctx.parallelize(Array(24).fill(0), 3);

async function solve(sweeps) {
  const args = { hot: 100, cold: 0, sweeps };
  const atRest = ctx.program({ name: 'rodAtRest', inputs: [rod], program: rodAtRest, args });
  const temperatures = await atRest.collect();
  const some = temperatures.filter((_, cell) => cell % 5 === 4).map(degrees => degrees.toFixed(4));
  console.log(`${sweeps} a superstep: at rest after ${await atRest.result()} supersteps, at ${some.join(', ')}`);
}

console.log('sweeps:');
await solve(1);
await solve(50);

console.log('again, and killing an executor in superstep 50:');
const stop = ctx.onEvent(event => {
  if (event.type !== 'superstep' || event.step !== 50) return;
  process.kill(ctx.executors()[0].pid, 'SIGKILL');
  stop();
});
ctx.onEvent(event => event.type === 'rollback' && console.log(`rolled back to superstep ${event.toStep}`));
await solve(50);
await ctx.close();
