import { InputError } from '../errors.js';
import type { Command } from '../fleet/host/pipe.js';
import type { TaskContext } from '../program/operation.js';
import { reduceByKey } from './keyed/combine.js';
import { filterByKeys, group } from './keyed/join.js';
import { choosePartitioner } from './keyed/placement.js';
import { sort, type SortOptions } from './keyed/sort.js';
import { callable, requirePredicate, type PartitionOptions, type Tupled } from './operators/arguments.js';
import * as narrow from './operators/narrow.js';
import * as reshape from './operators/reshape.js';
import { randomSplit, sample, type SampleOptions } from './operators/sampling.js';
import type { Partitioning } from './partitioner.js';
import type { RDD } from './rdd.js';
import { RDDActions } from './rdd-actions.js';
import { requireDataset, type RDDCore } from './rdd-core.js';

/** The transformations of records of any type. None runs a job. Those that shuffle say so. */
export abstract class RDDTransformations<T> extends RDDActions<T> {
  /** @example words.map(word => word.length) */
  map<U>(transform: (record: T) => Tupled<U>): RDD<U> {
    return this.transform('map', narrow.map<T, U>, callable('map', transform) as (record: T) => U);
  }

  /** @example lines.flatMap(line => line.split(' ')) */
  flatMap<U extends readonly unknown[] | readonly []>(expand: (record: T) => Iterable<U>): RDD<U>;
  flatMap<U>(expand: (record: T) => Iterable<U>): RDD<U>;
  flatMap<U>(expand: (record: T) => Iterable<U>): RDD<U> {
    return this.transform('flatMap', narrow.flatMap<T, U>, callable('flatMap', expand));
  }

  /** @example numbers.filter(number => number % 2 === 0) */
  filter<U extends T>(accepts: (record: T) => record is U): RDD<U>;
  filter(accepts: (record: T) => unknown): RDD<T>;
  filter(accepts: (record: T) => unknown): RDD<T> {
    requirePredicate('filter', accepts);
    return this.transform('filter', narrow.filter<T>, accepts, { preservesPartitioning: true });
  }

  /**
   * Transforms each partition as a whole, which is the place for set-up that is too dear for every record, and for
   * asynchronous work. `records` can be iterated once.
   * @example ids.mapPartitions(async function* (records) { for (const id of records) yield await fetchUser(id); })
   */
  mapPartitions<U>(
    transform: (records: Iterable<T>, task: TaskContext) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U> {
    return this.transform('mapPartitions', narrow.mapPartitions<U>, callable('mapPartitions', transform), options);
  }

  /** As `mapPartitions`, with the partition's number first. */
  mapPartitionsWithIndex<U>(
    transform: (index: number, records: Iterable<T>) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U> {
    const name = 'mapPartitionsWithIndex';
    return this.transform(name, narrow.mapPartitionsWithIndex<T, U>, callable(name, transform), options);
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return this.transform('glom', narrow.glom<T>, undefined);
  }

  /** @example users.keyBy(user => user.id) // [id, user] */
  keyBy<K>(keyOf: (record: T) => Tupled<K>): RDD<[K, T]> {
    return this.transform('keyBy', narrow.keyBy<T, K>, callable('keyBy', keyOf) as (record: T) => K);
  }

  /**
   * Runs a command for each partition, with the records as lines of its input (objects as JSON), and gives the lines
   * that it prints. A string is run by the shell, and an array without one. An exit code other than 0 fails the task.
   * @example lines.pipe(['tr', 'a-z', 'A-Z'])
   */
  pipe(command: Command['command'], options?: Omit<Command, 'command'>): RDD<string> {
    if (!(command?.length > 0)) throw new InputError('pipe(): needs a command');
    return this.transform('pipe', narrow.pipe, { ...options, command });
  }

  /**
   * Keeps each record with the chance `fraction`, or with replacement, that many times on average.
   * @example rows.sample(0.01, { seed: 7 })
   */
  sample(fraction: number, options?: SampleOptions): RDD<T> {
    return sample(this, fraction, options);
  }

  /**
   * Deals the records out at random, each to exactly one of the results.
   * @example const [training, test] = rows.randomSplit([0.8, 0.2], { seed: 7 });
   */
  randomSplit(weights: readonly number[], options: number | { seed?: number } = {}): RDD<T>[] {
    return randomSplit(this, weights, typeof options === 'number' ? options : options.seed);
  }

  /**
   * These records and then the others', duplicates included. Partitions stand side by side, up to 32 or as many as
   * the widest input has; beyond that neighbours are joined. Co-partitioned inputs are joined partition by partition.
   */
  union<U = T>(...others: RDD<U>[]): RDD<T | U> {
    return reshape.union<T | U>([this, ...others.map(other => requireDataset('union', other))]);
  }

  /** Each record once, compared by value. One shuffle. */
  distinct(partitioning?: Partitioning<T>): RDD<T> {
    const name = 'distinct';
    return keysOf(name, reduceByKey(name, asKeys(name, this), narrow.identity, partitioning));
  }

  /** The records that are in both, each once. It shuffles both. */
  intersection(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    const name = 'intersection';
    const sides = [asKeys(name, this), asKeys(name, other)];
    const partitioner = choosePartitioner(name, sides, partitioning);
    const [left, right] = sides.map(side => reduceByKey(name, side, narrow.identity, partitioner));
    return keysOf(name, filterByKeys(name, [left, right], true));
  }

  /** The records that are not in `other`, duplicates included. It shuffles both. */
  subtract(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    const name = 'subtract';
    return keysOf(name, filterByKeys(name, [asKeys(name, this), asKeys(name, other)], false, partitioning));
  }

  /** Every pair of a record from here and one from `other`. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return reshape.cartesian(this, requireDataset('cartesian', other));
  }

  /** Joins neighbouring partitions into at most `partitions`, keeping the order. With `shuffle` it is `repartition`. */
  coalesce(partitions: number, options: boolean | { shuffle?: boolean } = {}): RDD<T> {
    const shuffle = typeof options === 'boolean' ? options : options.shuffle;
    return shuffle ? this.repartition(partitions) : reshape.coalesce(this, partitions);
  }

  /** Deals the records out evenly to `partitions`. One shuffle. */
  repartition(partitions: number): RDD<T> {
    return reshape.repartition(this, partitions);
  }

  /**
   * Sorts by a key in the order of `compareKeys`. Records with equal keys keep their order. One shuffle.
   * @example people.sortBy(person => [person.surname, person.age], { ascending: false })
   */
  sortBy(keyOf: (record: T) => unknown, options?: boolean | SortOptions): RDD<T> {
    return sort('sortBy', this, callable('sortBy', keyOf), options);
  }

  /** Each key with its records, in their order. One group must fit in memory; all together need not. One shuffle. */
  groupBy<K>(keyOf: (record: T) => Tupled<K>, partitioning?: Partitioning<K>): RDD<[K, T[]]> {
    const name = 'groupBy';
    const pairs = this.transform(name, narrow.keyBy<T, K>, callable(name, keyOf) as (record: T) => K);
    return group(name, [pairs], partitioning);
  }

  /** Pairs the records by position. Both must have as many partitions, and as many records in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    const inputs: [RDDCore<T>, RDDCore<U>] = [this, requireDataset('zip', other)];
    return this.context.derive({ name: 'zip', inputs, operation: reshape.zip<T, U>, args: undefined });
  }

  /**
   * Transforms the partitions of the same number together. `other` is a dataset, or an array of several.
   * @example xs.zipPartitions(ys, (left, right) => [dot([...left], [...right])])
   */
  zipPartitions<U, R>(
    other: RDD<U>,
    transform: (records: Iterable<T>, others: Iterable<U>, task: TaskContext) => narrow.Produced<R>,
    options?: PartitionOptions,
  ): RDD<R>;
  zipPartitions<Others extends unknown[], R>(
    others: readonly [...{ [Index in keyof Others]: RDD<Others[Index]> }],
    transform: (
      records: Iterable<T>,
      ...others: { [Index in keyof Others]: Iterable<Others[Index]> }
    ) => narrow.Produced<R>,
    options?: PartitionOptions,
  ): RDD<R>;
  zipPartitions<R>(
    others: RDDCore<unknown> | readonly RDDCore<unknown>[],
    transform: (...parameters: never[]) => narrow.Produced<R>,
    options?: PartitionOptions,
  ): RDD<R> {
    const name = 'zipPartitions';
    return this.context.derive({
      name,
      inputs: [this, ...[others].flat().map(other => requireDataset(name, other))],
      partitioner: options?.preservesPartitioning ? this.partitioner : undefined,
      operation: narrow.mapPartitions<R>,
      args: callable(name, transform),
    });
  }

  /** Each record with its position in the whole dataset. It reads the records twice, the first time to count them. */
  zipWithIndex(): RDD<[T, number]> {
    return reshape.zipWithIndex(this);
  }

  /** Each record with a number of its own, in one pass: partition `p` of `n` uses `p`, `p + n`, `p + 2n` and so on. */
  zipWithUniqueId(): RDD<[T, number]> {
    return this.transform('zipWithUniqueId', reshape.withUniqueIds<T>, undefined);
  }
}

function asKeys<T>(name: string, dataset: RDDCore<T>): RDD<[T, number]> {
  return requireDataset(name, dataset).transform(name, narrow.asKeys<T>, undefined);
}

function keysOf<K>(name: string, pairs: RDD<[K, unknown]>): RDD<K> {
  return pairs.transform(name, narrow.column<K>, 0 as const);
}
