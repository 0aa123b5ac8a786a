// Calibrates the sampling against the measured error.
import type { Trial, Trials } from './trials.js';

/** Draws differ by a few percent, which is worth a few measurements only where they are cheap. */
const EDGES_TO_TRY = 250_000;
const MOST_DRAWS = 3;
/** Lanczos approaches the error from below, so a sample must pass with a little to spare. */
const MARGIN = 0.995;
/** The search ends once a sample uses this much of the allowed error, or a size this near to its own has failed. */
const CLOSE = 0.98;
const ENOUGH_TRIALS = 8;

export async function findBestOfSize(trials: Trials, size: number): Promise<void> {
  const draws = Math.min(MOST_DRAWS, Math.floor(EDGES_TO_TRY / trials.structure.edges));
  await trials.adopt(await trials.attempt(size));
  while (trials.count < draws) {
    const trial = await trials.attempt(size, trials.best.epsilon);
    if (trial.epsilon < trials.best.epsilon) await trials.adopt(trial);
  }
}

/** Narrows the range between a size that failed and one that passed. The whole graph always passes. */
export async function findSmallestWithin(trials: Trials, epsilon: number): Promise<void> {
  const { edges: all, forestEdges } = trials.structure;
  const limit = MARGIN * epsilon;
  const aim = 0.99 * limit;
  // A random graph of degree d approximates a dense one within about 2 / √d.
  let size = 1 / (aim ** 2 / (2 * forestEdges) + 1 / all);
  let failed = forestEdges - 1;
  let previous: Trial | undefined;

  for (;;) {
    const passed = trials.best.edges;
    const isNarrow = failed + 1 >= passed || failed >= CLOSE * passed;
    if (isNarrow || trials.best.epsilon >= CLOSE * limit || (passed < all && trials.count >= ENOUGH_TRIALS)) return;
    const isPromising = size > failed && size < passed && trials.count < ENOUGH_TRIALS;
    if (!isPromising) size = Math.sqrt(failed * passed);
    size = Math.max(failed + 1, Math.min(passed - 1, Math.round(size)));

    const trial = await trials.attempt(size, limit);
    if (trial.epsilon <= limit) await trials.adopt(trial);
    else failed = size;
    size = predictSize(trial, previous, aim, all);
    previous = trial;
  }
}

/** The error is close to a power of `1 / size - 1 / all`: the square root, unless two distant trials say otherwise. */
function predictSize(trial: Trial, previous: Trial | undefined, aim: number, all: number): number {
  const scarcity = ({ edges }: Trial): number => 1 / edges - 1 / all;
  let power = 0.5;
  const distance = previous ? Math.log(scarcity(trial) / scarcity(previous)) : 0;
  if (Math.abs(distance) > 0.15) {
    power = Math.max(0.2, Math.min(2, Math.log(trial.epsilon / previous!.epsilon) / distance));
  }
  return 1 / (scarcity(trial) * (aim / trial.epsilon) ** (1 / power) + 1 / all);
}
