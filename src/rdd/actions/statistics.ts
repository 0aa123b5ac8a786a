// Sums, moments and histograms of numbers.
import { inspect } from 'node:util';
import { InputError, requireInteger } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import type { Dataset } from '../dataset.js';
import { boundsPassed } from '../partitioner.js';
import type { ActionOptions } from '../planning/planner.js';

/** With no records, the mean and the variances are NaN, the minimum is infinity and the maximum minus infinity. */
export interface Statistics {
  count: number;
  sum: number;
  mean: number;
  min: number;
  max: number;
  /** Of the population: the squared deviations over `count`. */
  variance: number;
  stdev: number;
  /** The squared deviations over `count - 1`. */
  sampleVariance: number;
  sampleStdev: number;
}

/** `counts[i]` records lie from `edges[i]` up to `edges[i + 1]`. Only the last bucket includes its upper edge. */
export interface Histogram {
  edges: number[];
  counts: number[];
}

interface Moments {
  count: number;
  sum: number;
  mean: number;
  /** The sum of squared deviations from the mean. */
  squares: number;
  min: number;
  max: number;
}

function requireNumber(name: string, record: unknown): number {
  if (typeof record === 'number') return record;
  throw new InputError(`${name}(): needs numbers, but found ${inspect(record, { depth: 1, maxStringLength: 40 })}`);
}

/** Yields the sum and what rounding took from it (Neumaier's method), so the error does not grow with the count. */
function addUp([input]: [Batches<unknown>]): Batches<number> {
  let total = 0;
  let lost = 0;
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const value = requireNumber('sum', batch[index]);
      const next = total + value;
      lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
      total = next;
    }
  }
  return [[total, Number.isFinite(total) ? lost : 0]];
}

export async function sum(numbers: Dataset<number>, options?: ActionOptions): Promise<number> {
  const [[total, lost]] = addUp([await numbers.run('sum', addUp, undefined, options)]);
  return total + lost;
}

/** Welford's update, which stays accurate when the mean is far larger than the spread. */
function measure([input]: [Batches<unknown>], name: string): Batches<Moments> {
  let [count, sum, mean, squares, min, max] = [0, 0, 0, 0, Infinity, -Infinity];
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const value = requireNumber(name, batch[index]);
      const deviation = value - mean;
      count++;
      sum += value;
      mean += deviation / count;
      squares += deviation * (value - mean);
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
  }
  return [[{ count, sum, mean, squares, min, max }]];
}

function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const gap = b.mean - a.mean;
  return {
    count,
    sum: a.sum + b.sum,
    mean: a.mean + (gap * b.count) / count,
    squares: a.squares + b.squares + (gap * gap * a.count * b.count) / count,
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
  };
}

export async function stats(name: string, numbers: Dataset<number>, options?: ActionOptions): Promise<Statistics> {
  const partials = await numbers.run(name, measure, name, options);
  const { count, sum, mean, squares, min, max } = partials.flat().reduce(mergeMoments);
  const variance = squares / count;
  const sampleVariance = count > 1 ? squares / (count - 1) : NaN;
  return {
    count,
    sum,
    mean: count > 0 && Number.isFinite(mean) ? mean : sum / count,
    min,
    max,
    variance,
    stdev: Math.sqrt(variance),
    sampleVariance,
    sampleStdev: Math.sqrt(sampleVariance),
  };
}

function difference(a: number, b: number): number {
  return a === b ? 0 : a - b;
}

function countBetween([input]: [Batches<unknown>], edges: number[]): Batches<number> {
  const counts = new Array<number>(edges.length - 1).fill(0);
  const inner = edges.slice(1, -1);
  for (const batch of input) {
    for (let index = 0; index < batch.length; index++) {
      const value = requireNumber('histogram', batch[index]);
      if (value >= edges[0] && value <= edges[counts.length]) counts[boundsPassed(inner, value, difference)]++;
    }
  }
  return [counts];
}

async function evenEdges(numbers: Dataset<number>, buckets: number, options?: ActionOptions): Promise<number[]> {
  requireInteger('histogram(): the number of buckets', buckets, 1);
  const { count, min, max } = await stats('histogram', numbers, options);
  if (!Number.isFinite(max - min)) {
    const fault = count === 0 ? 'is empty' : 'holds NaN or an infinity';
    throw new InputError(`histogram(): the dataset ${fault}, so it has no range to divide; give the edges`);
  }
  if (min === max) return [min, max];
  return [...Array.from({ length: buckets }, (_, edge) => min + ((max - min) * edge) / buckets), max];
}

export async function histogram(
  numbers: Dataset<number>,
  buckets: number | readonly number[],
  options?: ActionOptions,
): Promise<Histogram> {
  const edges = typeof buckets === 'number' ? await evenEdges(numbers, buckets, options) : [...buckets];
  const ascends = edges.length > 1 && edges.every((edge, index) => index === 0 || edge > edges[index - 1]);
  if (typeof buckets !== 'number' && !ascends) {
    throw new InputError(`histogram(): needs two or more edges in ascending order, not ${inspect(buckets)}`);
  }
  const partials = await numbers.run('histogram', countBetween, edges, options);
  return { edges, counts: partials.reduce((a, b) => a.map((count, bucket) => count + b[bucket])) };
}
