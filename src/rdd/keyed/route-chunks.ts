import { inspect } from 'node:util';
import { InputError } from '../../errors.js';
import type { Batches, Routed } from '../../program/operation.js';
import { bucketLength } from '../operators/route.js';
import type { Partitioner } from '../partitioner.js';
import { batchesOf, chunkBytes, type Chunks } from './chunk.js';

/** Sends each pair to the partition of its key. The other end reads it with `fromStored`. */
export function* routeChunks<K, V>(chunks: Chunks<K, V>, partitioner: Partitioner<K>): Batches<Routed<unknown>> {
  const { partitions } = partitioner;
  let shape = '';
  /** For the keys and then for each column, what waits in each bucket. */
  let waiting: unknown[][][] = [[]];

  function* handOver(fewest: number): Batches<Routed<unknown>> {
    for (let bucket = 0; bucket < waiting[0].length; bucket++) {
      if (waiting[0][bucket].length < fewest) continue;
      const [keys, ...columns] = waiting.map(buckets => buckets[bucket]);
      for (const buckets of waiting) buckets[bucket] = [];
      yield batchesOf({ keys, columns, shape }).map(records => ({ bucket, records }));
    }
  }

  for (const chunk of chunks) {
    const columns = [chunk.keys, ...chunk.columns];
    if (chunk.shape !== shape) {
      yield* handOver(1);
      shape = chunk.shape;
      waiting = columns.map(() => Array.from({ length: partitions }, () => []));
    }
    const homes = homesOf(chunk.keys, partitioner);
    columns.forEach((column, index) => scatter(column, homes, waiting[index]));
    yield* handOver(bucketLength(partitions, chunkBytes(chunk), homes.length));
  }
  yield* handOver(1);
}

function homesOf<K>(keys: readonly K[], partitioner: Partitioner<K>): Int32Array {
  const homes = new Int32Array(keys.length);
  for (let row = 0; row < keys.length; row++) homes[row] = homeOf(keys[row], partitioner);
  return homes;
}

/** The partition of a key. The partitioner may be the user's, so its answer is checked. */
export function homeOf<K>(key: K, partitioner: Partitioner<K>): number {
  const home = partitioner.partitionOf(key);
  if (Number.isInteger(home) && home >= 0 && home < partitioner.partitions) return home;
  throw new InputError(
    `the partitioner put the key ${inspect(key)} in partition ${inspect(home)}, ` +
      `which is not a whole number from 0 to ${partitioner.partitions - 1}`,
  );
}

function scatter(column: readonly unknown[], homes: Int32Array, buckets: unknown[][]): void {
  for (let row = 0; row < homes.length; row++) buckets[homes[row]].push(column[row]);
}
