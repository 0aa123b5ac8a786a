import { InputError, requireInteger } from '../errors.js';
import { hashKey } from './keys/equality.js';
import { compareKeys, keysEqual } from './keys/key-order.js';

/** Says which partition each key belongs in. Datasets with the same partitioner are joined without a shuffle. */
export interface Partitioner<K = unknown> {
  readonly partitions: number;
  /** A whole number below `partitions`, the same for equal keys. */
  partitionOf(key: K): number;
  /** Whether `other` places every key as this does. Without it, a partitioner equals only itself. */
  equals?(other: Partitioner<never>): boolean;
}

/** Where a keyed operator puts its result: a partitioner, or a number of partitions to hash the keys into. */
export type Partitioning<K = unknown> = number | Partitioner<K> | { partitions?: number };

/** Spreads keys evenly by a hash of their value. It is the default of every keyed operator. */
export class HashPartitioner implements Partitioner {
  constructor(readonly partitions: number) {
    requireInteger('HashPartitioner: the number of partitions', partitions, 1);
  }

  partitionOf(key: unknown): number {
    // With its top bit, the hash would be divided as a double.
    return (hashKey(key) & 0x7fffffff) % this.partitions;
  }

  equals(other: Partitioner<never>): boolean {
    return other instanceof HashPartitioner && other.partitions === this.partitions;
  }
}

/**
 * Cuts the keys at ascending bounds. A key equal to a bound goes to the partition that starts there.
 * @example visits.partitionBy(new RangePartitioner([2000, 2010, 2020])) // four partitions
 */
export class RangePartitioner<K> implements Partitioner<K> {
  readonly partitions: number;
  readonly bounds: readonly K[];

  constructor(bounds: readonly K[]) {
    if (bounds.some((bound, index) => index > 0 && compareKeys(bounds[index - 1], bound) > 0)) {
      throw new InputError('RangePartitioner: the bounds must be in ascending order');
    }
    this.bounds = [...bounds];
    this.partitions = bounds.length + 1;
  }

  partitionOf(key: K): number {
    return boundsPassed(this.bounds, key, compareKeys);
  }

  equals(other: Partitioner<never>): boolean {
    return other instanceof RangePartitioner && keysEqual(other.bounds, this.bounds);
  }
}

/** How many of the ascending `bounds` are at or below `key`. */
export function boundsPassed<K>(bounds: readonly K[], key: K, compare: (a: K, b: K) => number): number {
  let low = 0;
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(key, bounds[middle]) < 0) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function samePartitioner(a: Partitioner<never> | undefined, b: Partitioner<never> | undefined): boolean {
  return a !== undefined && b !== undefined && (a === b || a.equals?.(b) === true);
}
