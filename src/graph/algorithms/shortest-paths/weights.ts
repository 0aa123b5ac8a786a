import { inspect } from 'node:util';
import { InputError } from '../../../errors.js';
import { columnReader } from '../../storage/column.js';
import type { Fragment } from '../../storage/fragment.js';
import { lowerBound } from '../../storage/ids.js';

const SAMPLES = 255;
/** With narrower buckets, too many distances would lie beyond the last. */
const MOST_BUCKETS_PER_WEIGHT = 64;

export function requireWeights({ layout, adjacency, edges }: Fragment<unknown, unknown>, weights: Float64Array): void {
  let edge = 0;
  while (edge < weights.length && weights[edge] >= 0) edge++;
  if (edge === weights.length) return;
  const ends = `from ${layout.ids[lowerBound(adjacency.offsets, edge + 1) - 1]} to ${layout.ids[adjacency.targets[edge]]}`;
  const weight = inspect(columnReader(edges)(edge));
  throw new InputError(`the edge ${ends} weighs ${weight}, but a shortest path needs numbers of at least 0`);
}

/** So wide that the source of a typical edge has about one edge that stays within its bucket. */
export function bucketWidth(weights: Float64Array, offsets: Int32Array): number {
  const sample = Float64Array.from(
    { length: SAMPLES },
    (_, index) => weights[Math.floor((index * weights.length) / SAMPLES)],
  );
  const usable = sample.filter(weight => weight > 0 && weight < Infinity).sort();
  let squares = 0;
  for (let vertex = 1; vertex < offsets.length; vertex++) {
    const degree = offsets[vertex] - offsets[vertex - 1];
    squares += degree * degree;
  }
  return usable[usable.length >> 1] / Math.min(squares / offsets.at(-1)! / 2, MOST_BUCKETS_PER_WEIGHT) || 1;
}
