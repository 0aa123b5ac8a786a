// The long run of the simulation: npm run soak -- [COUNT] [FIRST SEED] [SCENARIO]
import { inspect } from 'node:util';
import { SCENARIOS } from './scenarios/index.js';
import { ScheduleFailure, scheduleRunner, SEEDS_PER_INPUT } from './schedule.js';

const PROGRESS_EVERY = 1000;
/** A fault that is common would otherwise fill the log. */
const MOST_FAILURES = 20;

function readArguments([count = '100000', first = '0', only, ...rest]) {
  const isValid = /^[1-9]\d*$/.test(count) && /^\d+$/.test(first) && rest.length === 0;
  if (isValid && (only === undefined || Object.hasOwn(SCENARIOS, only))) return [Number(count), Number(first), only];
  console.error('usage: npm run soak -- [COUNT] [FIRST SEED] [SCENARIO]');
  console.error(`scenarios: ${Object.keys(SCENARIOS).join(', ')}`);
  process.exit(2);
}

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function printFailure(seed, only, { schedule, cause }) {
  console.log(`\nSeed ${seed} failed:`, inspect(schedule, { depth: null, breakLength: 120, maxArrayLength: 30 }));
  console.log(cause.stack ?? cause);
  console.log(`Replay it with: npm run soak -- 1 ${seed} ${only ?? ''}\n`);
}

const tally = (counts, name, amount = 1) => (counts[name] = (counts[name] ?? 0) + amount);
const listed = counts =>
  Object.entries(counts)
    .map(([name, count]) => `\n  ${name}: ${count}`)
    .sort()
    .join('');

const [count, first, only] = readArguments(process.argv.slice(2));
const [passed, spent, struck, noted] = [{}, {}, {}, {}];
const runSchedule = scheduleRunner(only);
const failed = [];
const startedAt = cpuMs();
let done = 0;

function printProgress() {
  const pace = ((cpuMs() - startedAt) / done).toFixed(1);
  const resident = Math.round(process.memoryUsage.rss() / 2 ** 20);
  console.log(`${done} of ${count} schedules, ${failed.length} failed; ${pace} ms of CPU each, ${resident} MiB`);
}

for (let seed = first; done < count && failed.length < MOST_FAILURES; seed++) {
  const before = cpuMs();
  try {
    const { scenario, faults, notes } = await runSchedule(seed);
    tally(passed, scenario);
    tally(spent, scenario, cpuMs() - before);
    for (const kind of faults) tally(struck, kind);
    for (const note of notes) tally(noted, `${scenario}, ${note}`);
  } catch (error) {
    if (!(error instanceof ScheduleFailure)) throw error;
    // Seeds that share an input often fail alike, so only the first of them is shown in full.
    const isNew = Math.floor(failed.at(-1) / SEEDS_PER_INPUT) !== Math.floor(seed / SEEDS_PER_INPUT);
    if (isNew) printFailure(seed, only, error);
    failed.push(seed);
  }
  if (++done % PROGRESS_EVERY === 0 && done < count) printProgress();
}

const paces = Object.entries(passed).map(([name, runs]) => [
  name,
  `${runs} (${(spent[name] / runs).toFixed(0)} ms each)`,
]);
console.log(`Passed, from seed ${first}:${listed(Object.fromEntries(paces))}`);
console.log(`Faults that struck:${listed(struck)}`);
console.log(`Outcomes:${listed(noted)}`);
if (failed.length > 0) console.log(`Failed seeds: ${failed.join(' ')}`);
printProgress();
process.exitCode = failed.length > 0 ? 1 : 0;
