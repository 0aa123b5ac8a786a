import { inspect } from 'node:util';
import { InputError, requireInteger } from '../../errors.js';
import type { Batches, TaskContext } from '../../program/operation.js';
import { Random } from '../../random.js';
import { fetchRecords } from '../actions/results.js';
import type { Dataset } from '../dataset.js';
import { KeyTable } from '../keyed/key-table.js';
import type { ActionOptions } from '../planning/planner.js';
import { Batcher } from '../records/batcher.js';
import { requireOptions } from './arguments.js';
import { checkedPairs, count, passThrough, recordsOf } from './narrow.js';
import { seedOf } from './seeds.js';

export interface SampleOptions {
  /** Whether a record may be drawn more than once. */
  withReplacement?: boolean;
  /** The same seed draws the same sample from the same partitions. By default it is chosen at random. */
  seed?: number;
}

/** A fraction for each key: a Map, pairs, or a record whose names are the keys. */
export type Fractions<K> = Iterable<readonly [K, number]> | Record<string, number>;

const EXAMPLE_OPTIONS = '{ withReplacement: true, seed: 7 }';

function requireFraction(name: string, fraction: number, withReplacement: boolean): void {
  if (Number.isFinite(fraction) && fraction >= 0 && (withReplacement || fraction <= 1)) return;
  const range = withReplacement ? 'of at least 0' : 'from 0 to 1';
  throw new InputError(`${name}(): the fraction must be a number ${range}, not ${inspect(fraction)}`);
}

function* draw<T>(
  input: Batches<T>,
  fractionOf: (record: T) => number,
  { withReplacement, seed }: Required<SampleOptions>,
  task: TaskContext,
): Batches<T> {
  const random = new Random(seed, task.partition);
  const drawn = new Batcher<T>();
  for (const batch of input) {
    for (const record of batch) {
      const fraction = fractionOf(record);
      let copies = withReplacement ? random.poisson(fraction) : Number(random.next() < fraction);
      for (; copies > 0; copies--) if (drawn.add(record)) yield drawn.take();
    }
  }
  yield drawn.take();
}

function drawEvenly<T>(
  [input]: [Batches<T>],
  args: Required<SampleOptions> & { fraction: number },
  task: TaskContext,
): Batches<T> {
  return draw(input, () => args.fraction, args, task);
}

export function sample<T>(dataset: Dataset<T>, fraction: number, options: SampleOptions = {}): Dataset<T> {
  const { withReplacement = false, seed } = requireOptions('sample', options, EXAMPLE_OPTIONS);
  requireFraction('sample', fraction, withReplacement);
  const args = { fraction, withReplacement, seed: seedOf('sample', seed) };
  return dataset.transform('sample', drawEvenly<T>, args, { preservesPartitioning: true });
}

function drawByKey<Pair extends readonly [unknown, unknown]>(
  [input]: [Batches<Pair>],
  args: Required<SampleOptions> & { fractions: (readonly [unknown, number])[]; byName: boolean },
  task: TaskContext,
): Batches<Pair> {
  const table = new KeyTable<unknown>();
  const fractions: number[] = [];
  for (const [key, fraction] of args.fractions) fractions[table.enter(key)] = fraction;
  const fractionOf = ([key]: Pair): number => {
    const entry = table.find(args.byName ? String(key) : key);
    if (entry < 0) throw new InputError(`sampleByKey(): no fraction is given for the key ${inspect(key)}`);
    return fractions[entry];
  };
  return draw(checkedPairs(input), fractionOf, args, task);
}

export function sampleByKey<K, V>(
  pairs: Dataset<readonly [K, V]>,
  given: Fractions<K>,
  options: SampleOptions = {},
): Dataset<[K, V]> {
  const name = 'sampleByKey';
  const { withReplacement = false, seed } = requireOptions(name, options, EXAMPLE_OPTIONS);
  const byName = !(Symbol.iterator in given);
  const fractions: (readonly [unknown, number])[] = Symbol.iterator in given ? [...given] : Object.entries(given);
  for (const [, fraction] of fractions) requireFraction(name, fraction, withReplacement);
  const args = { fractions, byName, withReplacement, seed: seedOf(name, seed) };
  return pairs.transform(name, drawByKey<readonly [K, V]>, args, { preservesPartitioning: true }) as Dataset<[K, V]>;
}

/** Every split draws the same number for a record, and keeps the record if that falls within its own stretch. */
function* drawBetween<T>(
  [input]: [Batches<T>],
  { from, to, seed }: { from: number; to: number; seed: number },
  task: TaskContext,
): Batches<T> {
  const random = new Random(seed, task.partition);
  for (const batch of input) {
    yield batch.filter(() => {
      const drawn = random.next();
      return drawn >= from && drawn < to;
    });
  }
}

export function randomSplit<T>(dataset: Dataset<T>, weights: readonly number[], givenSeed?: number): Dataset<T>[] {
  const name = 'randomSplit';
  const edges = [0];
  for (const weight of weights) edges.push(edges.at(-1)! + weight);
  const total = edges.at(-1)!;
  if (!weights.every(weight => Number.isFinite(weight) && weight >= 0) || total === 0) {
    throw new InputError(
      `${name}(): the weights must be numbers of at least 0, not all 0, but are ${inspect(weights)}`,
    );
  }
  const seed = seedOf(name, givenSeed);
  return weights.map((_, split) => {
    const args = { from: edges[split] / total, to: edges[split + 1] / total, seed };
    return dataset.transform(name, drawBetween<T>, args, { preservesPartitioning: true });
  });
}

/** Yields the records at the given positions of the whole dataset, which ascend and may repeat. */
function* pickPositions<T>(
  [input]: [Batches<T>],
  { positions, firsts }: { positions: Float64Array; firsts: number[] },
  task: TaskContext,
): Batches<T> {
  const picked = new Batcher<T>();
  let position = firsts[task.partition];
  let next = positions.findIndex(wanted => wanted >= position);
  if (next < 0) return;
  for (const record of recordsOf(input)) {
    for (; positions[next] === position; next++) if (picked.add(record)) yield picked.take();
    position++;
  }
  yield picked.take();
}

/** `size` distinct positions below `total`, every set being as likely as any other (Floyd's algorithm). */
function distinctPositions(size: number, total: number, below: (bound: number) => number): number[] {
  const chosen = new KeyTable<number>();
  for (let top = total - size; top < total; top++) {
    const position = below(top + 1);
    chosen.enter(chosen.find(position) < 0 ? position : top);
  }
  return chosen.keys;
}

/** Counts the records, draws their positions on the driver, and fetches exactly those. */
export async function takeSample<T>(
  dataset: Dataset<T>,
  size: number,
  options: SampleOptions & ActionOptions = {},
): Promise<T[]> {
  const name = 'takeSample';
  const { withReplacement = false, seed, signal } = requireOptions(name, options, EXAMPLE_OPTIONS);
  requireInteger(`${name}(): the number of records`, size, 0);
  const random = new Random(seedOf(name, seed), 0);
  const below = (bound: number): number => Math.floor((random.next() + random.next() / 2 ** 32) * bound) % bound;
  // Cached, so that both jobs see the same records even if they are made at random.
  const records = dataset.transform(name, passThrough<T>, undefined).cache();
  try {
    const firsts = [0];
    for (const [length] of await records.run(name, count, undefined, { signal })) firsts.push(firsts.at(-1)! + length);
    const total = firsts.at(-1)!;
    if (total === 0) return [];
    const drawn = withReplacement
      ? Array.from({ length: size }, () => below(total))
      : distinctPositions(Math.min(size, total), total, below);
    const picked = records.transform(name, pickPositions<T>, { positions: Float64Array.from(drawn).sort(), firsts });
    const chosen = await fetchRecords(name, picked, { signal });
    for (let index = chosen.length - 1; index > 0; index--) {
      const other = below(index + 1);
      [chosen[index], chosen[other]] = [chosen[other], chosen[index]];
    }
    return chosen;
  } finally {
    records.unpersist();
  }
}
