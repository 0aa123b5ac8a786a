// The jobs of the RDD suite. SparkJobs.scala has the same ones, and each gives a number on which the two must agree.
import type { Context } from '../../src/index.js';

export interface Workload {
  records: number;
  partitions: number;
  /** A text of `records` words. */
  textPath: string;
}

/** A bijection of the 31-bit integers that looks random. */
export function scramble(index: number): number {
  let word = Math.imul(index, 0x2c1b3c6d) & 0x7fffffff;
  word = Math.imul(word ^ (word >>> 15), 0x297a2d39) & 0x7fffffff;
  return word ^ (word >>> 15);
}

function sumByKey(ctx: Context, { records, partitions }: Workload, keys: number): Promise<number> {
  return ctx
    .range(0, records, { partitions })
    .map(index => [scramble(index) % keys, index % 1000])
    .reduceByKey((a, b) => a + b)
    .map(([key, total]) => (key % 7) * total)
    .sum();
}

export const JOBS: Record<string, (ctx: Context, workload: Workload) => Promise<number>> = {
  'reduceByKey-few': (ctx, workload) => sumByKey(ctx, workload, 1000),
  'reduceByKey-many': (ctx, workload) => sumByKey(ctx, workload, workload.records / 10),

  join(ctx, { records, partitions }) {
    const left = ctx.range(0, records, { partitions }).map(index => [scramble(index), index % 1000]);
    const right = ctx.range(0, records, { partitions }).map(index => [scramble(records - 1 - index), index % 7]);
    return left
      .join(right)
      .map(([, [a, b]]) => a * b)
      .sum();
  },

  sortBy(ctx, { records, partitions }) {
    return ctx
      .range(0, records, { partitions })
      .map(index => [scramble(index), index % 1000])
      .sortBy(([key]) => key)
      .mapPartitions(pairs => {
        // The values of the pairs that are in order, which should be all of them.
        let [previous, total] = [-1, 0];
        for (const [key, value] of pairs) {
          if (key > previous) total += value;
          previous = key;
        }
        return [total];
      })
      .sum();
  },

  wordCount(ctx, { textPath, partitions }) {
    return ctx
      .textFile(textPath, { partitions })
      .flatMap(line => line.split(' '))
      .map(word => [word, 1])
      .reduceByKey((a, b) => a + b)
      .map(([word, count]) => word.length * count + 1)
      .sum();
  },
};
