// What many machines cost: the loss of one, checkpoints that are never needed, and a scheduler with a thousand.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContext, maxFlow, readGraph, type Context, type ContextOptions } from 'arcflow';
import { schedule } from '../cluster/paper-fleet.js';
import { CLI, median, requireAgreement, timed, WORK, type Bench } from '../harness.js';
import { familyFile } from '../maxflow/families.js';

const DETECTION_MS = 1000;
/** A tenth of the default, so that jobs of a few seconds are saved as often as those of a minute would be. */
const SNAPSHOT_AFTER_MS = 500;

/** Each prepares its input, and gives the part to be timed. */
type Job = (ctx: Context) => Promise<() => Promise<number>>;

const JOBS: Record<string, Job> = {
  // Tasks that wait need no core, so here a lost executor takes a third of the power along, as a lost machine would.
  'waiting shuffle': async ctx => () =>
    ctx
      .range(0, 90, { partitions: 90 })
      .map((x): [number, number] => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 80), [x % 3, x]))
      .reduceByKey((a, b) => a + b, 3)
      .values()
      .sum(),
  shuffle: async ctx => () =>
    ctx
      .range(0, 20e6, { partitions: 24 })
      .map((x): [number, number] => [(x * 7919) % 3_000_017, 1])
      .reduceByKey((a, b) => a + b, 24)
      .count(),
  // Reading is timed too, since a lost part of the graph has to be read again.
  async 'max-flow'(ctx) {
    const file = await familyFile('rmf');
    return async () => {
      const { graph, sources, sinks } = await readGraph(ctx, file, { partitions: 3 });
      return (await maxFlow(graph, { sources, sinks })).value;
    };
  },
};

/** Runs a job on three fresh executors. One of them falls silent after `silenceAt` milliseconds, and is not replaced. */
async function trial(job: Job, options: ContextOptions, silenceAt?: number) {
  const token = randomBytes(32).toString('hex');
  const settings = { listen: {}, token, tls: true, heartbeatTimeout: DETECTION_MS, snapshotAfter: SNAPSHOT_AFTER_MS };
  const ctx = await createContext({ ...settings, ...options });
  const args = [CLI, 'executor', '--connect', ctx.url!, '--threads', '1'];
  const env = { ...process.env, ARCFLOW_TOKEN: token };
  const executors = [1, 2, 3].map(() => spawn(process.execPath, args, { env, stdio: 'inherit' }));
  try {
    while (ctx.executors().length < 3) await sleep(10);
    await ctx.range(0, 3).count();
    const work = await job(ctx);
    const counts = { saves: 0, losses: 0 };
    ctx.onEvent(({ type }) => {
      if (type === 'saved') counts.saves++;
      if (type === 'executorLost') counts.losses++;
    });
    if (silenceAt !== undefined) setTimeout(() => executors[0].kill('SIGSTOP'), silenceAt);
    return { ...(await timed(work)), ...counts };
  } finally {
    await ctx.close();
    for (const executor of executors) executor.kill('SIGKILL');
  }
}

export async function run(bench: Bench): Promise<void> {
  for (const [name, job] of Object.entries(JOBS)) {
    await bench.case(`loss, ${name}`, async report => {
      const pairs = [];
      while (pairs.length < 3) {
        const calm = await trial(job, {});
        const struck = await trial(job, {}, calm.ms / 2);
        requireAgreement(name, struck.value, calm.value);
        if (struck.losses !== 1) throw new Error(`${name}: ${struck.losses} executors were lost instead of one`);
        pairs.push([struck.ms - DETECTION_MS, calm.ms]);
      }
      const [ours, value] = [0, 1].map(side => median(pairs.map(pair => pair[side])));
      report({
        measure: 'less the detection timeout',
        ours,
        unit: 'ms',
        peer: { name: 'undisturbed', value },
        atMost: 1.6,
      });
    });
  }

  await bench.case('checkpoints, max-flow', async report => {
    const checkpointDir = mkdtempSync(join(WORK, 'checkpoints-'));
    const pairs = [];
    while (pairs.length < 3) {
      const bare = await trial(JOBS['max-flow'], { checkpoints: 'relaxed' });
      const saved = await trial(JOBS['max-flow'], { checkpointDir });
      requireAgreement('max-flow', saved.value, bare.value);
      pairs.push([saved.ms, bare.ms, saved.saves]);
    }
    rmSync(checkpointDir, { recursive: true });
    const [ours, value, saves] = [0, 1, 2].map(side => median(pairs.map(pair => pair[side])));
    if (saves === 0) throw new Error('the job ended before its first checkpoint');
    report({ measure: `resumable snapshots: ${saves}`, ours, unit: 'ms', peer: { name: 'none', value }, atMost: 1.1 });
  });

  for (const shape of ['map', 'shuffle'] as const) {
    await bench.case(`scheduler, ${shape}`, report => {
      const cost = (executors: number, tasks: number): number =>
        median(Array.from({ length: 5 }, () => (1000 * schedule(executors, tasks, shape).ms) / tasks));
      cost(10, 10_000);
      const peer = { name: '10 executors, 10,000 tasks:', value: cost(10, 10_000) };
      for (const [executors, tasks] of [
        [10, 100_000],
        [100, 100_000],
        [1000, 100_000],
      ]) {
        const measure = `${executors.toLocaleString('en')} executors, ${tasks.toLocaleString('en')} tasks`;
        report({ measure, ours: cost(executors, tasks), unit: 'µs a task', peer, atMost: 2 });
      }
    });
  }
}
