import { setImmediate as nextTurn } from 'node:timers/promises';
import { Context, policyOf } from '../context.js';
import { ArcflowError, InputError, requireInteger } from '../errors.js';
import { JobRecord } from '../fleet/resume/job-record.js';
import { Random } from '../random.js';
import type { Handle } from '../rdd/planning/planner.js';
import type { ArcflowEvent, TaskInfo } from '../scheduler/events.js';
import { DEFAULT_POLICY, type Policy } from '../scheduler/policy.js';
import { FAULT_KINDS, randomFaults, type Fault, type FaultKind } from './faults.js';
import { SimulatedFleet } from './simulated-fleet.js';

export interface SimulationOptions extends Partial<Policy> {
  /** Decides all timing, the faults, and `Math.random()`. The same seed gives the same run. */
  seed?: number;
  /** `true`, the default, draws a schedule from the seed. */
  faults?: boolean | readonly Fault[];
  executors?: number;
  threads?: number;
  /** Each executor's budget in bytes. */
  memory?: number;
  /** The bytes that the disk holds before it is full. */
  diskCapacity?: number;
  /** A real folder in which progress is saved, and from which a later simulation of the same job resumes. */
  checkpointDir?: string;
}

/** What a simulated job can do beyond what a real one can. */
export interface Controls {
  /** Does what the garbage collector would if the job held only these plain RDDs. It must use no other again. */
  dropAllBut(...datasets: Handle[]): void;
}

export interface Simulation<T> {
  value: T;
  events: ArcflowEvent[];
  /** The faults that struck, in order. A short job ends before its whole schedule has. */
  faults: FaultKind[];
  /** Tasks that recomputed something which had not been lost. */
  needless: TaskInfo[];
  /** Files that stayed on an executor's disk after every dataset had been dropped. */
  leaked: string[];
  /** The network messages that the job took. A fault's `after` counts these. */
  messages: number;
}

/** Virtual time without any event. It is far beyond every timeout of the engine. */
const STALLED_AFTER_MS = 300_000;
/** Virtual time for the executors to remove their files. It is beyond the longest delay that a fault causes. */
const CLEAN_UP_MS = 60_000;
/** A turn of the event loop costs more than most timers do, so real timers and I/O get only one in this many. */
const TIMERS_PER_TURN = 256;

/**
 * Runs a job on the real scheduler and executors, all in this thread, with a simulated network, disk and clock.
 * It rejects if the job fails or stalls. Run one simulation at a time, since each borrows `Math.random`.
 * @example
 * const { value } = await simulate(ctx => ctx.range(0, 100).map(x => x * x).collect(), { seed: 7 });
 */
export async function simulate<T>(
  job: (ctx: Context, controls: Controls) => Promise<T>,
  options: SimulationOptions = {},
): Promise<Simulation<T>> {
  const { seed = 0, faults = true, executors = 3, threads = 1, memory = 1 << 30, diskCapacity } = options;
  const random = new Random(seed);
  const schedule = faults === true ? randomFaults(random) : faults || [];
  const unknown = schedule.find(({ kind }) => !FAULT_KINDS.includes(kind));
  if (unknown) throw new InputError(`simulate(): "${unknown.kind}" is not a fault; choose ${FAULT_KINDS.join(', ')}`);
  const policy = policyOf({
    // Injected faults must not use up the retries, and one of them can fail the same task several times.
    maxAttempts: DEFAULT_POLICY.maxAttempts + schedule.filter(({ kind }) => kind === 'crashThread').length,
    maxLosses: DEFAULT_POLICY.maxLosses * (1 + schedule.length),
    snapshotAfter: 50,
    speculation: true,
    ...options,
  });
  const record = options.checkpointDir === undefined ? undefined : JobRecord.at(options.checkpointDir);
  const fleet = new SimulatedFleet({ threads, memory, diskCapacity, record }, policy, random);
  const ctx = new Context(fleet);
  const events: ArcflowEvent[] = [];
  let jobs = 0;
  const stopRecording = ctx.onEvent(event => {
    events.push(event);
    jobs += Number(event.type === 'jobStarted') - Number(event.type === 'jobEnded');
  });

  const realRandom = Math.random;
  Math.random = () => random.next();
  try {
    for (let host = 0; host < requireInteger('simulate(): executors', executors, 1); host++) fleet.startHost();
    while (ctx.executors().length < executors) fleet.time.advance();
    fleet.schedule(schedule);

    let running = true;
    const outcome = (async () => job(ctx, controlsOf(fleet, policy)))().finally(() => (running = false));
    outcome.catch(() => {});
    for (await nextTurn(); running;) {
      await step(fleet, jobs > 0);
      if (fleet.time.now() - events.at(-1)!.time > STALLED_AFTER_MS) {
        throw new ArcflowError(`the job stalled under seed ${seed}, after these faults: ${fleet.struck.join(', ')}`);
      }
    }
    const value = await outcome;
    stopRecording();
    const { struck, audit, messages } = fleet;
    const simulation = { value, events, faults: [...struck], needless: [...audit.needless], messages };
    return { ...simulation, leaked: jobs > 0 ? [] : await leakedFiles(fleet, policy) };
  } finally {
    Math.random = realRandom;
    await ctx.close();
  }
}

/** Fires a timer, and lets all that follows from it happen. */
function step({ time, working }: SimulatedFleet, isWaiting: boolean): Promise<void> {
  // While the job or a task waits for something real, such as a file, virtual time stands still.
  if (!isWaiting || working > 0) return nextTurn();
  time.advance();
  // A tick that is asked for from a promise's callback comes when no such callback is left.
  return time.fired % TIMERS_PER_TURN === 0 ? nextTurn() : new Promise(resolve => process.nextTick(resolve));
}

/** Drops every dataset, and gives the files that outlast that. */
async function leakedFiles(fleet: SimulatedFleet, policy: Policy): Promise<string[]> {
  fleet.schedule([]);
  controlsOf(fleet, policy).dropAllBut();
  const deadline = fleet.time.now() + CLEAN_UP_MS;
  while (fleet.scratchFiles().length > 0 && fleet.time.now() < deadline) await step(fleet, true);
  return fleet.scratchFiles();
}

function controlsOf({ held, driver, audit }: SimulatedFleet, { checkpoints }: Policy): Controls {
  return {
    dropAllBut(...datasets) {
      const kept = new Set(datasets.map(({ node }) => node));
      for (const node of held) {
        if (kept.has(node) || node.role.kind === 'variable') continue;
        held.delete(node);
        if (node.role.kind !== 'shuffle' || checkpoints === 'relaxed') audit.disown(node.id);
        driver.handle({ type: 'release', node });
      }
    },
  };
}
