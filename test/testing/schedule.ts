// A schedule is all that one number decides: a scenario, its input, a fleet, the faults and all timing.
import { deepStrictEqual } from 'node:assert';
import { Random } from '../../src/index.js';
import { FAULT_KINDS, simulate } from '../../src/testing/index.js';
import { between, fewOrMany, pick, several } from './draws.js';
import { SCENARIOS } from './scenarios/index.js';

/** So many consecutive seeds share a scenario and an input, and so one reference run. */
export const SEEDS_PER_INPUT = 10;

const AMPLE_MEMORY = 1 << 30;
const LEAST_MEMORY = 1 << 16;

const weighted = Object.entries(SCENARIOS).flatMap(([name, { weight }]) => Array(weight).fill(name));

const drawShape = random => ({ executors: fewOrMany(random, 8), threads: pick(random, [1, 1, 2, 2, 3]) });

/** The scenario's job on an undisturbed fleet, whose result every schedule of that input must repeat. */
async function runReference(number, only) {
  const random = new Random(number, 1);
  const drawn = pick(random, weighted);
  const name = only ?? drawn;
  const scenario = SCENARIOS[name];
  const input = scenario.draw(random);
  const shape = drawShape(random);
  const reference = { number, name, input, shape };
  const calm = { moments: [], note() {} };
  const job = (ctx, controls) => scenario.job(ctx, input, { ...controls, ...calm });
  try {
    const { value, messages, events } = await simulate(job, { seed: number, faults: false, ...shape });
    scenario.check?.(value, input);
    return { ...reference, value, messages, events: events.length };
  } catch (error) {
    throw new ScheduleFailure({ scenario: name, input, fleet: { ...shape, faults: false } }, error);
  }
}

/** The faults are spread over as many messages as the reference took, and now and then follow each other closely. */
function drawFaults(random, { messages }, favoured = ['kill']) {
  const count = between(random, 1, 6);
  return several(count, index => ({
    kind: pick(random, random.next() < 0.35 ? favoured : FAULT_KINDS),
    after: random.below(index > 0 && random.next() < 0.3 ? 10 : (1.5 * messages) / count),
  }));
}

function drawSchedule(seed, reference) {
  const random = new Random(seed, 2);
  const scenario = SCENARIOS[reference.name];
  let shape = drawShape(random);
  while (shape.executors * shape.threads === reference.shape.executors * reference.shape.threads) {
    shape = drawShape(random);
  }
  const fleet = {
    seed,
    ...shape,
    faults: drawFaults(random, reference, scenario.favouredFaults),
    memory: scenario.isCramped || random.next() < 0.3 ? LEAST_MEMORY : AMPLE_MEMORY,
    checkpoints: pick(random, ['periodic', 'periodic', 'relaxed']),
    checkpointInterval: pick(random, [2, 5, 100, 100]),
    checkpointAfter: pick(random, [30, 30_000]),
    speculateAfter: pick(random, [0, 0, 1000]),
    snapshotInterval: pick(random, [2, 10, 1000]),
  };
  const moments = several(4, () => 1 + random.below(reference.events));
  return { scenario: reference.name, input: reference.input, reference: reference.shape, fleet, moments };
}

export class ScheduleFailure extends Error {
  constructor(schedule, cause) {
    super(`${schedule.scenario}: ${cause.message}`, { cause });
    this.schedule = schedule;
  }
}

/** It must end with the reference's result to the bit, redo only lost work, and leave no file. */
async function runSchedule(seed, reference) {
  const schedule = drawSchedule(seed, reference);
  const { scenario: name, input, fleet, moments } = schedule;
  const scenario = SCENARIOS[name];
  const notes = [];
  const tools = { moments, note: text => notes.push(text) };
  const job = (ctx, controls) => scenario.job(ctx, input, { ...controls, ...tools });
  try {
    const { value, faults, needless, leaked } = await (scenario.simulate ?? simulate)(job, fleet, tools);
    scenario.check?.(value, input);
    if (scenario.isRepeatable?.(input) ?? true) deepStrictEqual(value, reference.value);
    deepStrictEqual({ needless, leaked }, { needless: [], leaked: [] });
    return { scenario: name, faults, notes };
  } catch (error) {
    throw new ScheduleFailure(schedule, error);
  }
}

/**
 * A function that runs the schedule of a seed, and keeps its reference for the next. It gives the scenario's name, the
 * faults that struck and what the scenario noted, or throws a `ScheduleFailure`.
 * @param only a scenario to run in place of those that the seeds draw
 */
export function scheduleRunner(only) {
  let reference;
  return async seed => {
    const number = Math.floor(seed / SEEDS_PER_INPUT);
    if (reference?.number !== number) reference = await runReference(number, only);
    return runSchedule(seed, reference);
  };
}
