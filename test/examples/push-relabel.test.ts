import { expect, test } from 'vitest';
import { randomNetwork } from '../../examples/push-relabel/network.js';
import { styleA } from '../../examples/push-relabel/style-a.js';
import { styleB } from '../../examples/push-relabel/style-b.js';
import { styleC } from '../../examples/push-relabel/style-c.js';
import { createContext, Graph, maxFlow } from 'arcflow';
import { killAt } from '../fleet/processes.js';
import { recorded } from '../shared-context.js';

test.each([styleA, styleB, styleC])('%o survives a killed executor, with the same work in every round', async style => {
  await using ctx = await createContext({ executors: 2 });
  const network = randomNetwork({ vertices: 14, edges: 36 });
  const graph = Graph.fromEdges(ctx.parallelize(network.edges), 0);
  const expected = await maxFlow(graph, { sources: network.source, sinks: network.sink });

  killAt(ctx, 2, event => event.type === 'checkpointed');
  const { value, events, of } = await recorded(ctx, () => style(ctx, network, { partitions: 2 }));
  expect(value).toBe(expected.value);
  expect(of('executorLost')).toHaveLength(1);

  const tasksAJob = [];
  for (const event of events) {
    if (event.type === 'jobStarted') tasksAJob.push(0);
    if (event.type === 'taskEnded' && event.goal !== 'checkpoint') tasksAJob[tasksAJob.length - 1]++;
  }
  expect(tasksAJob.length).toBeGreaterThan(20);
  expect(Math.min(...tasksAJob.slice(-6, -1))).toBeLessThanOrEqual(Math.max(...tasksAJob.slice(1, 4)));
});
