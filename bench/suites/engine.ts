// What the engine itself costs: a task, a superstep, a process, and a round of a very long loop.
import { createContext, type Coordinator } from 'arcflow';
import { CLI, execute, median, requireAgreement, timed, type Bench } from '../harness.js';
import { familyFile } from '../maxflow/families.js';

const ROUNDS = 100_000;

/** The median time of five runs, after two that warm up. */
async function typical(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 7; run++) times.push((await timed(work)).ms);
  return median(times.slice(2));
}

class Idler {
  idle(): void {}
}

export async function run(bench: Bench): Promise<void> {
  await bench.case('empty tasks', async report => {
    const ctx = await createContext({ executors: 2 });
    const ms = await typical(() => ctx.range(0, 0, { partitions: 5000 }).count());
    await ctx.close();
    report({ measure: 'two executor processes', ours: 5000 / (ms / 1000), unit: 'a second', atLeast: 5000 });
  });

  for (const executors of [2, 0]) {
    await bench.case(`empty superstep${executors ? '' : ', embedded'}`, async report => {
      const ctx = await createContext({ executors });
      const drive = async (idlers: Coordinator<Idler>): Promise<void> => {
        for (let step = 0; step < 1500; step++) await idlers.step('idle');
      };
      const program = { start: () => new Idler(), drive, finish: () => [] };
      const ms = await typical(() =>
        ctx.program({ name: 'idle', inputs: [], partitions: 2, program, args: 0 }).count(),
      );
      await ctx.close();
      report({ measure: executors ? 'two executor processes' : 'two threads', ours: ms / 1500, unit: 'ms', atMost: 1 });
    });
  }

  await bench.case('small file', async report => {
    const file = await familyFile('small');
    const ms = await typical(() => execute(process.execPath, [CLI, 'maxflow', file, '--json']));
    report({ measure: 'arcflow maxflow, whole process', ours: ms, unit: 'ms', atMost: 400 });
  });

  for (const eager of [true, false]) {
    await bench.case(`long loop, ${eager ? 'an action a round' : 'one action at the end'}`, async report => {
      const ctx = await createContext();
      const ends: number[] = [];
      let stored = 0;
      // Without an action, a round ends when the dataset that it uses twice has been stored.
      if (!eager)
        ctx.onEvent(event => event.type === 'taskEnded' && event.goal === 'store' && (stored = ends.push(event.time)));
      let numbers = ctx.range(0, 100, { partitions: 1 });
      for (let round = 0; round < ROUNDS; round++) {
        const next = numbers.map(x => x + 1);
        numbers = next.zip(next).map(([a, b]) => (a + b) / 2);
        if (eager) await numbers.count().then(() => (stored = ends.push(performance.now())));
      }
      requireAgreement('the loop', await numbers.sum(), 4950 + 100 * ROUNDS);
      await ctx.close();
      const tenth = (index: number): number =>
        (ends[Math.floor((index * stored) / 10) - 1] - ends[Math.floor(((index - 1) * stored) / 10)]) / (ROUNDS / 10);
      report({
        measure: 'a round of the last tenth of 100,000',
        ours: tenth(10),
        unit: 'ms',
        peer: { name: 'second tenth', value: tenth(2) },
        atMost: 1.2,
      });
    });
  }
}
