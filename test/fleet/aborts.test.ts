import { expect, test } from 'vitest';
import { Graph } from '../../src/index.js';
import { recorded, sharedContext } from '../shared-context.js';

const ctx = await sharedContext({ threads: 1, maxLosses: 1 });

/** Aborts a job once one of its tasks has said that it is running. */
async function abortWhenRunning(job) {
  const stop = new AbortController();
  const running = ctx.best(0, () => stop.abort(new Error('enough')));
  await expect(job(running, { signal: stop.signal })).rejects.toThrow('enough');
}

test('a task that has to be stopped with its thread fails no program on that thread', async () => {
  const ring = ctx.range(0, 10).map(src => ({ src, dst: (src + 1) % 10, attr: 1 }));
  const finished = ctx.best(0);
  let stepping;
  const begun = new Promise(resolve => (stepping = resolve));
  const stop = ctx.onEvent(event => event.type === 'superstep' && event.step > 3 && stepping());
  const { value, of } = await recorded(ctx, async () => {
    const program = Graph.fromEdges(ring, 0).pregel({
      initialMessage: 0,
      vertexProgram: id => id,
      sendMessage: edge => finished.value === 0 && edge.sendToDst(0),
      mergeMessages: Math.max,
    });
    const total = program.vertices.values().sum();
    await begun;
    for (let abort = 0; abort < 2; abort++) {
      await abortWhenRunning((running, options) =>
        ctx.range(0, 1).foreach(() => {
          for (running.offer(1); ;);
        }, options),
      );
    }
    await ctx.range(0, 1).count();
    finished.offer(1);
    return total;
  });
  stop();
  expect(value).toBe(45);
  expect(of('rollback').length).toBeGreaterThan(0);
});
