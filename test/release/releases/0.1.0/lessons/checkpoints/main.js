// How deep a loop's lineage grows, with and without checkpoints: node examples/checkpoints/main.js
import { createContext } from 'arcflow';
import { watching } from '../flags.js';

const ROUNDS = 240;

for (const checkpoints of ['relaxed', 'periodic']) {
  const options = checkpoints === 'periodic' ? watching : {};
  const ctx = await createContext({ executors: 2, checkpoints, checkpointInterval: 25, ...options });
  let recomputed = 0;
  ctx.onEvent(event => (recomputed += Number(event.type === 'taskStarted' && event.recomputes)));

  const depths = [];
  let values = ctx.range(0, 1000, { partitions: 2 });
  for (let round = 1; round <= ROUNDS; round++) {
    values = values.map(value => (31 * value + round) % 1009).cache();
    await values.count();
    // The debug string has a line for each node that a failure could make it recompute.
    if (round % 40 === 0) depths.push(values.toDebugString().split('\n').length);
  }

  process.kill(ctx.executors()[0].pid, 'SIGKILL');
  const sum = await values.sum();
  console.log(`${checkpoints}: depth every 40 rounds: ${depths.join(', ')}`);
  console.log(`  after a kill, ${recomputed} tasks are redone, and the sum is ${sum}`);
  await ctx.close();
}
