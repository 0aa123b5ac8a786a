// What the engine itself costs: a task, a superstep, a process, and a round of a very long loop.
import { createContext, type Context, type Coordinator, type RDD } from 'arcflow';
import { CLI, execute, median, requireAgreement, timed, type Bench, type Row } from '../harness.js';
import { familyFile } from '../maxflow/families.js';

const ROUNDS = 100_000;
const TENTH = ROUNDS / 10;

/** The median time of five runs, after two that warm up. */
async function typical(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 7; run++) times.push((await timed(work)).ms);
  return median(times.slice(2));
}

class Idler {
  idle(): void {}
}

const firstRound = (ctx: Context): RDD<number> => ctx.range(0, 100, { partitions: 1 });

/** Derives three datasets, and uses one of them twice. Every number grows by 1. */
function nextRound(numbers: RDD<number>): RDD<number> {
  const next = numbers.map(x => x + 1);
  return next.zip(next).map(([a, b]) => (a + b) / 2);
}

class EagerLoop {
  numbers: RDD<number>;

  constructor(readonly ctx: Context) {
    this.numbers = firstRound(ctx);
  }

  async play(rounds: number): Promise<void> {
    for (let round = 0; round < rounds; round++) await (this.numbers = nextRound(this.numbers)).count();
  }
}

function tenths(last: number, second: number): Row {
  const peer = { name: 'second tenth', value: second / TENTH };
  return { measure: 'a round of the last tenth of 100,000', ours: last / TENTH, unit: 'ms', peer, atMost: 1.2 };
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

  // Minutes lie between the two tenths of one loop, and a shared machine drifts. So two loops play them in turns.
  await bench.case('long loop, an action a round', async report => {
    const loops = [new EagerLoop(await createContext()), new EagerLoop(await createContext())];
    await loops[0].play(9 * TENTH);
    await loops[1].play(TENTH);
    const ms = [0, 0];
    for (let turn = 0; turn < 20; turn++) ms[turn % 2] += (await timed(() => loops[turn % 2].play(TENTH / 10))).ms;
    requireAgreement('the loop', await loops[0].numbers.sum(), 4950 + 100 * ROUNDS);
    await Promise.all(loops.map(({ ctx }) => ctx.close()));
    report(tenths(ms[0], ms[1]));
  });

  await bench.case('long loop, one action at the end', async report => {
    const ctx = await createContext();
    // A round ends when the dataset that it uses twice has been stored.
    const ends: number[] = [];
    ctx.onEvent(event => event.type === 'taskEnded' && event.goal === 'store' && ends.push(event.time));
    let numbers = firstRound(ctx);
    for (let round = 0; round < ROUNDS; round++) numbers = nextRound(numbers);
    requireAgreement('the loop', await numbers.sum(), 4950 + 100 * ROUNDS);
    await ctx.close();
    const tenth = (index: number): number =>
      ends[Math.floor((index * ends.length) / 10) - 1] - ends[Math.floor(((index - 1) * ends.length) / 10)];
    report(tenths(tenth(10), tenth(2)));
  });
}
