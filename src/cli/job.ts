import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { createContext, type Context } from '../context.js';
import { warmUpThread } from '../fleet/links/worker-link.js';
import { STANDARD_OUTPUT } from '../io/atomic-file.js';
import { sendNameWarningsTo } from '../io/writing/extensions.js';
import type { Verdict } from '../ui/widgets.js';
import { exampleHelp, wholeNumber } from './flags.js';
import { contextOptionsOf, withFleetFlags, type FleetFlags } from './fleet-flags.js';
import { ProgressLine } from './progress.js';
import { StatsCounter } from './stats.js';
import { reservationOf, type Outcome } from './verdict.js';

export interface JobFlags extends FleetFlags {
  json?: boolean;
  out?: string;
  format?: string;
  report?: string;
  ui?: boolean;
  uiPort?: number;
  eventLog?: string;
  /** The command and its file, as the heading of a dashboard or a report. No flag sets it. */
  heading?: string;
}

/** What a command works with. */
export interface Job {
  ctx: Context;
  stats: StatsCounter;
  /** Runs the part of the job that reads its input, so that `stats` can tell it from the rest. */
  reading<T>(read: () => Promise<T>): Promise<T>;
  /** Says that even a small input may keep every thread busy, so that a second one loads its code meanwhile. */
  prepareThreads(): void;
  /** Says something on stderr, clear of the progress line. */
  note(text: string): void;
  warn(text: string): void;
  /** From now on the first Ctrl-C aborts this signal instead of ending the process, for a job with a partial answer. */
  interruption(): AbortSignal;
}

const EXIT_INTERRUPTED = 130;

/** Adds a command that has the flags of every job. */
export function jobCommand(program: Command, nameAndArguments: string, summary: string, example: string): Command {
  const command = program
    .command(nameAndArguments)
    .description(summary)
    .addHelpText('after', exampleHelp(example))
    .option('--json', 'print one JSON object and nothing else')
    .option('--out <FILE>', 'write the full result as a table (- for standard output)')
    .option('--format <NAME>', "the input's format, if it is not detected rightly")
    .optionsGroup('Watching:')
    .option('--report <FILE.html>', 'write a report of the result and the run, as one page that works offline')
    .option('--ui', 'serve the live dashboard on loopback; at a terminal it stays until Ctrl-C')
    .addOption(
      new Option('--ui-port <PORT>', 'its port (default: any free one)')
        .argParser(wholeNumber(0))
        .implies({ ui: true }),
    )
    .option('--event-log <FILE>', 'save the events, for `arcflow replay`')
    .hook('preAction', (_, action) => {
      action.setOptionValue('heading', [command.name(), ...action.args.map(path => basename(path))].join(' · '));
    });
  return withFleetFlags(command);
}

/** Starts a context, runs `work` in it, prints the outcome, and cleans up whatever happens. */
export async function runJob(flags: JobFlags, work: (job: Job) => Promise<Outcome>): Promise<void> {
  const { heading: name = 'job', eventLog } = flags;
  const report =
    flags.report === undefined ? undefined : new (await import('./report-file.js')).ReportFile(flags.report, name);
  let verdict: Verdict | undefined;
  // A script that waits for the command must see it end.
  const ui = flags.ui && {
    port: flags.uiPort,
    keepOpen: process.stdout.isTTY && process.stderr.isTTY,
    verdict: () => verdict,
  };
  const ctx = await createContext({ ...contextOptionsOf(flags), name, ui, eventLog });
  report?.watch(ctx);
  const progress = new ProgressLine(process.stderr);
  const stats = new StatsCounter(ctx.executors());
  const note = (text: string): void => {
    progress.clear();
    console.error(text);
  };
  const warn = (text: string): void => {
    note(`warning: ${text}`);
    report?.warnings.push(text);
  };
  sendNameWarningsTo(warn);
  ctx.onEvent(event => {
    progress.observe(event);
    stats.observe(event);
    if (event.type === 'resumed') note(`resuming ${event.operator} from the checkpoint in ${flags.checkpointDir}`);
    if (event.type === 'executorLost')
      note(`warning: ${event.executor} was lost (${event.reason}); its work is redone`);
  });

  let interruption: AbortController | undefined;
  let interrupted = false;
  const onInterrupt = (): void => {
    if (interruption && !interruption.signal.aborted) return interruption.abort();
    interrupted = true;
    verdict = ['interrupted', 'grey'];
    progress.stop();
    void ctx.close().finally(() => process.exit(EXIT_INTERRUPTED));
  };
  process.on('SIGINT', onInterrupt);

  try {
    const outcome = await work({
      ctx,
      stats,
      note,
      prepareThreads() {
        const isEmbedded = ctx.executors().some(({ pid }) => pid === process.pid);
        if (isEmbedded && ctx.parallelism > 1) warmUpThread(`cli/commands/${name.split(' ')[0]}.js`);
      },
      warn,
      interruption: () => (interruption ??= new AbortController()).signal,
      async reading(read) {
        const startedAt = performance.now();
        return read().finally(() => (stats.readMs += performance.now() - startedAt));
      },
    });
    const json = { ...outcome.json, stats: stats.total(outcome.partitions) };
    if (flags.out !== undefined) await outcome.write?.(flags.out);
    progress.stop();
    if (writesToStandardOutput(flags)) note(outcome.text);
    else console.log(flags.json ? JSON.stringify(json, jsonValue) : outcome.text);
    verdict = reservationOf(outcome);
    if (outcome.unfinished) process.exitCode = 3;
    await report?.write(outcome);
  } catch (error) {
    // Closing the context has failed the job, which is what the user asked for.
    if (interrupted) return;
    verdict = ['failed', 'red'];
    throw error;
  } finally {
    progress.stop();
    await ctx.close();
    process.off('SIGINT', onInterrupt);
    if (ui && ui.keepOpen) {
      note('The dashboard stays open until Ctrl-C.');
      process.once('SIGINT', () => process.exit());
    }
  }
}

/** Reads a job's input, and prints the reader's warnings. */
export async function readInput<T extends { warnings: string[] }>(job: Job, read: () => Promise<T>): Promise<T> {
  const input = await job.reading(read);
  input.warnings.forEach(job.warn);
  return input;
}

function writesToStandardOutput(flags: JobFlags): boolean {
  return Object.entries(flags).some(([name, value]) => /^(out|report|geojson)/.test(name) && value === STANDARD_OUTPUT);
}

/** JSON has no bigint and no infinity, so they are written as strings. */
function jsonValue(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return value === Infinity || value === -Infinity ? String(value) : value;
}
