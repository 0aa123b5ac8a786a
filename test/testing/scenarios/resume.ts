// A driver is killed, and another with another fleet runs the same job on the folder that it left.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { collectResumably, pageRank, savedState } from '../../../src/index.js';
import { simulate } from '../../../src/testing/index.js';
import { between, pick, roughFloat } from '../draws.js';
import { distances } from './aborts.js';
import { drawGraph, graphOf } from './graph-algorithms.js';

const JOBS = {
  pregel: (ctx, input) => distances(graphOf(ctx, input)).collect(),
  pageRank: (ctx, input) => pageRank(graphOf(ctx, input), { iterations: 4 }).vertices.collect(),
  collectResumably: (ctx, { partitions }) =>
    collectResumably(ctx.range(0, 40, { partitions }).repartition(6).map(roughFloat)),
  async savedState(ctx, { partitions }) {
    const numbers = ctx.range(0, 20, { partitions });
    const state = savedState('sums', numbers);
    const sums = state.restored ?? [];
    while (sums.length < 4) {
      const last = sums.at(-1) ?? 1;
      sums.push(await numbers.map(index => roughFloat(index) / last).sum());
      state.update(() => sums);
    }
    state.finish();
    return sums;
  },
};

/**
 * Runs the job until a moment, and copies its folder as it is then. The copy is what a kill would have left, since the
 * driver that is stopped in an orderly way tidies only the original.
 */
async function runUntilKilled(job, fleet, moment, remains) {
  const killed = new Error('the driver was killed');
  const doomed = (ctx, controls) =>
    new Promise((resolve, reject) => {
      let events = 0;
      ctx.onEvent(() => {
        if (++events !== moment) return;
        cpSync(fleet.checkpointDir, remains, { recursive: true });
        reject(killed);
      });
      job(ctx, controls).then(resolve, reject);
    });
  try {
    await simulate(doomed, fleet);
  } catch (error) {
    if (error !== killed) throw error;
  }
}

export const resume = {
  weight: 2,
  draw: random => ({
    name: pick(random, Object.keys(JOBS)),
    ...drawGraph(random, between(random, 4, 8), 4, () => random.next()),
    // Every partition of every snapshot is two real files.
    partitions: between(random, 1, 4),
  }),
  job: (ctx, input) => JOBS[input.name](ctx, input),

  async simulate(job, fleet, { moments, note }) {
    const folder = mkdtempSync(join(tmpdir(), 'arcflow-test-'));
    const [first, second] = [join(folder, 'first'), join(folder, 'second')];
    try {
      const eager = { ...fleet, checkpoints: 'periodic', snapshotAfter: 0, checkpointDir: first };
      // The later of two moments, since early in a job nothing has been saved.
      await runUntilKilled(job, eager, Math.max(moments[0], moments[1]), second);
      const successor = { ...fleet, seed: fleet.seed + 1, executors: 1 + (fleet.executors % 4), checkpointDir: second };
      const simulation = await simulate(job, successor);
      note(simulation.events.some(({ type }) => type === 'resumed') ? 'resumed' : 'started afresh');
      return simulation;
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
