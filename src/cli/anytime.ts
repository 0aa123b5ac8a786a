// What the commands that can stop early with a partial answer share.
import type { Command } from 'commander';
import type { AnytimeOptions } from '../apps/clique/search.js';
import type { BoundedSet } from '../apps/clique/verify.js';
import type { SearchHistory } from '../ui/reports/clique.js';
import { positiveNumber, wholeNumber } from './flags.js';
import type { Job } from './job.js';

export interface AnytimeFlags {
  timeLimit?: number;
  seed?: number;
}

/** Improvements that follow each other faster than this are shown as one. */
const SHOW_EVERY_MS = 100;

export function withAnytimeFlags(command: Command): Command {
  return command
    .option(
      '--time-limit <SECONDS>',
      'stop this long after reading, with the best so far and an upper bound',
      positiveNumber,
    )
    .option('--seed <N>', 'seeds the heuristics', wholeNumber(0));
}

/** From now on Ctrl-C stops the search, and improvements are shown on stderr. */
export function anytimeOptions(job: Job, { timeLimit, seed }: AnytimeFlags): AnytimeOptions {
  const startedAt = performance.now();
  let unshown: string | undefined;
  const show = (): void => {
    job.note(unshown!);
    unshown = undefined;
  };
  const onImproved = (weight: number): void => {
    // A search that ends before the timer has its result printed instead.
    if (unshown === undefined) setTimeout(show, SHOW_EVERY_MS).unref();
    unshown = `weight ${weight} after ${((performance.now() - startedAt) / 1000).toFixed(2)} s`;
  };
  return { timeLimit, seed, signal: job.interruption(), onImproved };
}

/** The same options, which also note each better weight and bound in `history`. */
export function withHistory(options: AnytimeOptions): { options: AnytimeOptions; history: SearchHistory } {
  const startedAt = performance.now();
  const history: SearchHistory = { best: [], bound: [] };
  const onBound = (bound: number): void => void history.bound.push([performance.now() - startedAt, bound]);
  const onImproved = (weight: number): void => {
    history.best.push([performance.now() - startedAt, weight]);
    options.onImproved?.(weight);
  };
  return { options: { ...options, onBound, onImproved }, history };
}

export function proofText(set: Pick<BoundedSet, 'optimal' | 'upperBound' | 'stopped'>): string {
  if (set.optimal) return 'proved optimal';
  return `${set.stopped ? 'stopped before a proof' : 'not proved'}: the optimum is at most ${set.upperBound}`;
}
