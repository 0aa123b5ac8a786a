import { InputError, requireInteger } from '../errors.js';
import type { TaskContext } from '../program/operation.js';
import * as folds from './actions/folds.js';
import { fetchRecords, iterate, take, type CollectOptions } from './actions/results.js';
import * as statistics from './actions/statistics.js';
import { reduceByKey } from './keyed/combine.js';
import { mapOf } from './keys/key-map.js';
import type { Ordering } from './keys/key-order.js';
import { callable } from './operators/arguments.js';
import * as narrow from './operators/narrow.js';
import { takeSample, type SampleOptions } from './operators/sampling.js';
import { concatenate, type ActionOptions } from './planning/planner.js';
import { RDDCore } from './rdd-core.js';
import type { SaveCsvOptions, SaveOptions } from './records/record-text.js';
import { sum } from './variables.js';

export interface TreeOptions extends ActionOptions {
  /** The levels of merging, the driver's included. 2 by default. */
  depth?: number;
}

/** The operators that run a job. Partial results merge in partition order, so a merge need only be associative. */
export abstract class RDDActions<T> extends RDDCore<T> {
  /** All the records, in partition order. Rejects, and harms nothing, if they would exhaust the driver. */
  collect(options?: CollectOptions): Promise<T[]> {
    return fetchRecords('collect', this, options);
  }

  /**
   * The records in order, with one partition on the driver at a time.
   * @example for await (const line of lines) console.log(line);
   */
  [Symbol.asyncIterator](): AsyncGenerator<T, void> {
    return iterate(this);
  }

  /** The same as `for await`, with options. */
  toLocalIterator(options?: ActionOptions): AsyncGenerator<T, void> {
    return iterate(this, options);
  }

  /** The first `count` records. It computes little more than it needs. */
  take(count: number, options?: CollectOptions): Promise<T[]> {
    return take('take', this, count, options);
  }

  /** The first record. Rejects if there is none. */
  async first(options?: ActionOptions): Promise<T> {
    return nonEmpty('first', await take('first', this, 1, options))[0];
  }

  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await take('isEmpty', this, 1, options)).length === 0;
  }

  /**
   * Exactly `count` random records in random order, or all of them if there are fewer and none may repeat. Two jobs.
   * @example await rows.takeSample(100, { seed: 1 })
   */
  takeSample(count: number, options?: SampleOptions & ActionOptions): Promise<T[]> {
    return takeSample(this, count, options);
  }

  async count(options?: ActionOptions): Promise<number> {
    const counts = await this.run('count', narrow.count, undefined, options);
    return counts.reduce((total, [count]) => total + count, 0);
  }

  /** How often each record occurs. The Map compares its keys by value. One shuffle. */
  async countByValue(options?: CollectOptions): Promise<Map<T, number>> {
    const name = 'countByValue';
    const counts = reduceByKey(name, this.transform(name, narrow.asKeys<T>, undefined), sum);
    return mapOf(name, await fetchRecords(name, counts, options));
  }

  /**
   * Merges all the records, from first to last. Rejects if there are none.
   * @example await numbers.reduce((a, b) => a * b)
   */
  async reduce(merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    const partials = await this.run('reduce', folds.reduce<T>, callable('reduce', merge), options);
    return nonEmpty('reduce', concatenate(partials)).reduce((a, b) => merge(a, b));
  }

  /** As `reduce`, but each partition starts from a copy of `zero`, which must change nothing when merged. */
  fold(zero: T, merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return aggregate('fold', this, zero, merge, merge, { ...options, depth: 1 });
  }

  /**
   * Adds each partition's records to its own copy of `zero`, and merges the results. `zero` must change nothing when
   * merged. Both functions may change and return their first argument.
   * @example await words.aggregate(0, (letters, word) => letters + word.length, (a, b) => a + b)
   */
  aggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options?: ActionOptions,
  ): Promise<U> {
    return aggregate('aggregate', this, zero, add, merge, { ...options, depth: 1 });
  }

  /** As `aggregate`, but the executors do most of the merging. For large results from many partitions. */
  treeAggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options?: TreeOptions,
  ): Promise<U> {
    return aggregate('treeAggregate', this, zero, add, merge, options);
  }

  /** As `reduce`, but the executors do most of the merging. */
  async treeReduce(merge: (a: T, b: T) => T, options: TreeOptions = {}): Promise<T> {
    const name = 'treeReduce';
    const leaves = this.transform(name, folds.reduce<T>, callable(name, merge));
    const partials = await folds
      .mergeInTree(name, leaves, merge, options.depth)
      .run(name, narrow.passThrough<T>, null, options);
    return nonEmpty(name, concatenate(partials)).reduce((a, b) => merge(a, b));
  }

  /**
   * The `count` greatest records, greatest first.
   * @example await counts.top(10, ([, count]) => count)
   */
  top(count: number, ordering?: Ordering<T>, options?: ActionOptions): Promise<T[]> {
    return select('top', this, { count, ordering, greatest: true }, options);
  }

  /** The `count` least records, least first. */
  takeOrdered(count: number, ordering?: Ordering<T>, options?: ActionOptions): Promise<T[]> {
    return select('takeOrdered', this, { count, ordering, greatest: false }, options);
  }

  /** The least record, or the first of several. Rejects if there is none. */
  async min(ordering?: Ordering<T>, options?: ActionOptions): Promise<T> {
    return nonEmpty('min', await select('min', this, { count: 1, ordering, greatest: false }, options))[0];
  }

  /** The greatest record, or the first of several. Rejects if there is none. */
  async max(ordering?: Ordering<T>, options?: ActionOptions): Promise<T> {
    return nonEmpty('max', await select('max', this, { count: 1, ordering, greatest: true }, options))[0];
  }

  /** The sum, with compensation for rounding. */
  sum(this: RDDCore<number>, options?: ActionOptions): Promise<number> {
    return statistics.sum(this, options);
  }

  async mean(this: RDDCore<number>, options?: ActionOptions): Promise<number> {
    return (await statistics.stats('mean', this, options)).mean;
  }

  /** Count, sum, mean, extremes and variance, in one pass. */
  stats(this: RDDCore<number>, options?: ActionOptions): Promise<statistics.Statistics> {
    return statistics.stats('stats', this, options);
  }

  /**
   * Counts the numbers in even buckets over their range (two jobs), or between the given edges (one).
   * @example const { edges, counts } = await ages.histogram([0, 18, 65, Infinity]);
   */
  histogram(
    this: RDDCore<number>,
    buckets: number | readonly number[],
    options?: ActionOptions,
  ): Promise<statistics.Histogram> {
    return statistics.histogram(this, buckets, options);
  }

  /** Calls `visit` on the executors for each record, awaiting it if it is async. A failure may repeat calls. */
  async foreach(visit: (record: T) => unknown, options?: ActionOptions): Promise<void> {
    await this.run('foreach', folds.foreach<T>, callable('foreach', visit), options);
  }

  /** Calls `visit` on the executors for each partition, awaiting it if it is async. A failure may repeat calls. */
  async foreachPartition(
    visit: (records: Iterable<T>, task: TaskContext) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    await this.run('foreachPartition', folds.foreachPartition<T>, callable('foreachPartition', visit), options);
  }

  /**
   * Writes a line for each record (objects as JSON) into the folder `path`, one file a partition. The folder appears
   * whole or not at all, and must be in S3 or on a file system that every executor shares.
   * @example await lines.saveAsTextFile('out', { gzip: true, overwrite: true });
   */
  saveAsTextFile(path: string, options: SaveOptions = {}): Promise<void> {
    return this.context.save(this, 'text', path, options);
  }

  /** As `saveAsTextFile`, with a row for each object or array. */
  saveAsCsvFile(path: string, options: SaveCsvOptions = {}): Promise<void> {
    return this.context.save(this, 'csv', path, options);
  }

  /** As `saveAsTextFile`, with a line of JSON for each record. */
  saveAsJsonLinesFile(path: string, options: SaveOptions = {}): Promise<void> {
    return this.context.save(this, 'jsonLines', path, options);
  }
}

function nonEmpty<T>(name: string, records: T[]): T[] {
  if (records.length === 0) throw new InputError(`${name}(): the dataset is empty`);
  return records;
}

async function aggregate<T, U>(
  name: string,
  dataset: RDDCore<T>,
  zero: U,
  add: (total: U, record: T) => U,
  merge: (a: U, b: U) => U,
  { depth, signal }: TreeOptions = {},
): Promise<U> {
  const leaves = dataset.transform(name, folds.fold<T, U>, { zero, add: callable(name, add) });
  const top = folds.mergeInTree(name, leaves, callable(name, merge), depth);
  const partials = await top.run(name, narrow.passThrough<U>, null, { signal });
  return concatenate(partials).reduce((a, b) => merge(a, b));
}

async function select<T>(
  name: string,
  dataset: RDDCore<T>,
  selection: folds.Selection<T>,
  options?: ActionOptions,
): Promise<T[]> {
  requireInteger(`${name}(): the number of records`, selection.count, 0);
  if (selection.ordering !== undefined) callable(name, selection.ordering);
  const candidates = await fetchRecords(name, dataset.transform(name, folds.select<T>, selection), options);
  return [...narrow.recordsOf(folds.select([[candidates]], selection))];
}
