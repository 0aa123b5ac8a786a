// What Edmonds-Karp sends, on one executor and on three: node examples/edmonds-karp/main.js
import { createContext, maxFlow, rmfNetwork } from 'arcflow';
import { watching } from '../flags.js';

async function measure(ctx, algorithm, partitions) {
  const { graph, source, sink } = rmfNetwork(ctx, {
    side: 3,
    frames: 6,
    capacities: { min: 1, max: 9 },
    seed: 1,
    partitions,
  });
  const { vertices, edges } = await graph.size();

  const traffic = { supersteps: 0, bytes: 0 };
  const stop = ctx.onEvent(event => {
    if (event.type !== 'superstep') return;
    traffic.supersteps++;
    traffic.bytes += event.bytes;
  });
  const { value, communication } = await maxFlow(graph, { sources: source, sinks: sink, algorithm });
  stop();

  console.log(`  ${algorithm}: flow ${value}, in ${traffic.supersteps} supersteps that sent ${traffic.bytes} bytes`);
  if (!communication) return;
  const { rounds, messages, broadcastIds } = communication;
  console.log(`    ${rounds} paths, against a bound of c = ${value}`);
  console.log(`    ${messages} messages along edges, against cm = ${value * edges}`);
  console.log(`    ${broadcastIds} ids broadcast, against cnk = ${value * vertices * partitions}`);
}

for (const executors of [1, 3]) {
  const ctx = await createContext({ executors, ...(executors === 3 && watching) });
  console.log(executors === 1 ? 'one executor' : 'three executors');
  await measure(ctx, 'edmonds-karp', executors);
  await measure(ctx, 'push-relabel', executors);
  await ctx.close();
}
