import type { Command } from '../fleet/host/pipe.js';
import type { Operation, TaskContext } from '../program/operation.js';
import { makeMilestone } from '../scheduler/lineage/checkpoint-policy.js';
import type { PlanNode } from '../scheduler/lineage/plan.js';
import { DRIVER_ONLY } from '../wire/entry.js';
import * as byKey from './actions/by-key.js';
import * as folds from './actions/folds.js';
import { fetchRecords, iterate, take, type CollectOptions } from './actions/results.js';
import * as statistics from './actions/statistics.js';
import type { Dataflow } from './dataflow.js';
import type { Dataset } from './dataset.js';
import { aggregateByKey, combineByKey, reduceByKey, requireCombiner, type Combiner } from './keyed/combine.js';
import { filterByKeys, group, groupBy, join } from './keyed/join.js';
import { partitionBy } from './keyed/placement.js';
import * as sets from './keyed/sets.js';
import { sort, type SortOptions } from './keyed/sort.js';
import type { Ordering } from './keys/key-order.js';
import {
  callable,
  recordFunction,
  requireCommand,
  requireSynchronous,
  type ConcurrencyOptions,
  type PartitionOptions,
  type Tupled,
} from './operators/arguments.js';
import * as narrow from './operators/narrow.js';
import * as recordWise from './operators/record-wise.js';
import * as reshape from './operators/reshape.js';
import * as sampling from './operators/sampling.js';
import type { Partitioner, Partitioning } from './partitioner.js';
import { debugString, summaryLine } from './planning/debug-string.js';
import type { ActionOptions, Planner, RunOptions } from './planning/planner.js';
import { checkOptions } from './planning/unknown-options.js';
import type { SaveCsvOptions, SaveOptions } from './records/record-text.js';

/**
 * An immutable, partitioned collection that knows how it was made. Its `node` in the lineage holds:
 * - the number of its partitions;
 * - the datasets that it depends on, and which of their partitions each of its own reads;
 * - the function that computes one partition from those, and so can compute a lost one again.
 *
 * If its records are pairs that lie by key, it also knows the `partitioner` that placed them.
 *
 * Transformations are lazy and capture their functions at once; actions run a job. All are made of `transform` and
 * `run` here, and of the context's `derive` and `shuffle`. No function may change the records that it is given.
 */
export class RDD<T> implements Dataset<T> {
  declare readonly recordType?: T;

  private plan: PlanNode | (() => PlanNode);

  /** @param node may be a function that declares it, for a view that captures nothing and is often never read */
  constructor(
    readonly context: Dataflow,
    node: PlanNode | (() => PlanNode),
    readonly partitioner?: Partitioner,
  ) {
    this.plan = node;
    if (typeof node !== 'function') context.planner.fleet.watch(this, node);
  }

  get node(): PlanNode {
    if (typeof this.plan === 'function') {
      this.plan = this.plan();
      this.planner.fleet.watch(this, this.plan);
    }
    return this.plan;
  }

  get planner(): Planner {
    return this.context.planner;
  }

  get partitions(): number {
    return this.node.partitions;
  }

  /** The same as `partitions`. */
  getNumPartitions(): number {
    return this.partitions;
  }

  get [DRIVER_ONLY](): string {
    return 'is an RDD, which only the driver can use; join with it, or collect it and broadcast the result';
  }

  /** One line, where Node would print the whole context. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return summaryLine(this.constructor.name, this.node);
  }

  /** The primitive behind every narrow operator: one partition in, one out, a batch at a time. */
  transform<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: PartitionOptions): RDD<U> {
    const partitioner = options?.preservesPartitioning ? this.partitioner : undefined;
    return this.context.derive<[T], Args, U>({ name, inputs: [this], operation, args, partitioner });
  }

  /** The primitive behind every action: runs `operation` on each partition, and gives what it yields for each. */
  run<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: RunOptions): Promise<U[][]> {
    return this.planner.run(name, this, operation, args, options);
  }

  // Storage and lineage.

  /**
   * Keeps the partitions once they are computed: in memory, and on disk beyond the budget. A dataset with several
   * consumers is kept without this.
   */
  persist(): this {
    this.node.persisted = true;
    return this;
  }

  /** The same as `persist`. */
  cache(): this {
    return this.persist();
  }

  /**
   * Frees the kept partitions now; a later job computes them again, with new random numbers unless another dataset was
   * made from this one. A dataset that is dropped is freed without this.
   */
  unpersist(): this {
    this.planner.fleet.driver.handle({ type: 'unpersist', node: this.node });
    return this;
  }

  /** Saves the dataset when a job next needs it, and cuts its lineage. Deep lineage is checkpointed without this. */
  checkpoint(): this {
    makeMilestone(this.node, 'checkpoint');
    return this;
  }

  /** Whether a checkpoint has replaced the lineage. */
  get isCheckpointed(): boolean {
    return this.node.checkpointed;
  }

  /** The stages that compute it, and for each function whether it is compiled and, if not, why. It runs no job. */
  explain(): string {
    return this.planner.explain([this]);
  }

  /** The lineage, one operator a line, with its partitions, what is stored of it, and where it was declared. */
  toDebugString(): string {
    return debugString(this.node);
  }

  // Transformations. None runs a job, and those that shuffle say so.

  /**
   * Transforms each record. Here and in `flatMap` and `filter`, promises are awaited, and the records keep their order.
   * @example words.map(word => word.length)
   * @example ids.map(async id => (await fetch(`${service}/users/${id}`)).json(), { concurrency: 8 })
   */
  map<U>(transform: (record: T) => Tupled<U> | PromiseLike<Tupled<U>>, options?: ConcurrencyOptions): RDD<U> {
    checkOptions('map', options, ['concurrency']);
    const call = recordFunction('map', transform as (record: T) => U, options?.concurrency);
    return this.transform('map', recordWise.map<T, U>, call);
  }

  /** @example lines.flatMap(line => line.split(' ')) */
  flatMap<U extends readonly unknown[] | readonly []>(
    expand: (record: T) => narrow.Produced<U>,
    options?: ConcurrencyOptions,
  ): RDD<U>;
  flatMap<U>(expand: (record: T) => narrow.Produced<U>, options?: ConcurrencyOptions): RDD<U>;
  flatMap<U>(expand: (record: T) => narrow.Produced<U>, options?: ConcurrencyOptions): RDD<U> {
    checkOptions('flatMap', options, ['concurrency']);
    return this.transform('flatMap', recordWise.flatMap<T, U>, recordFunction('flatMap', expand, options?.concurrency));
  }

  /** @example numbers.filter(number => number % 2 === 0) */
  filter<U extends T>(accepts: (record: T) => record is U): RDD<U>;
  filter(accepts: (record: T) => unknown, options?: ConcurrencyOptions): RDD<T>;
  filter(accepts: (record: T) => unknown, options?: ConcurrencyOptions): RDD<T> {
    checkOptions('filter', options, ['concurrency']);
    const call = recordFunction('filter', accepts, options?.concurrency);
    return this.transform('filter', recordWise.filter<T>, call, KEEPS_KEYS);
  }

  /**
   * Transforms each partition as a whole, which is the place for set-up that is too dear for every record, such as
   * a connection. It may be async. `records` can be iterated once.
   * @example ids.mapPartitions(async function* (records) { for (const id of records) yield await fetchUser(id); })
   */
  mapPartitions<U extends readonly unknown[] | readonly []>(
    transform: (records: Iterable<T>, task: TaskContext) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitions<U>(
    transform: (records: Iterable<T>, task: TaskContext) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitions<U>(
    transform: (records: Iterable<T>, task: TaskContext) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U> {
    checkOptions('mapPartitions', options, ['preservesPartitioning']);
    const name = 'mapPartitions';
    return this.transform(name, narrow.mapPartitions<U>, callable(name, transform), options);
  }

  /** As `mapPartitions`, with the partition's number first. */
  mapPartitionsWithIndex<U extends readonly unknown[] | readonly []>(
    transform: (index: number, records: Iterable<T>) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    transform: (index: number, records: Iterable<T>) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    transform: (index: number, records: Iterable<T>) => narrow.Produced<U>,
    options?: PartitionOptions,
  ): RDD<U> {
    checkOptions('mapPartitionsWithIndex', options, ['preservesPartitioning']);
    const name = 'mapPartitionsWithIndex';
    return this.transform(name, narrow.mapPartitionsWithIndex<T, U>, callable(name, transform), options);
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return this.transform('glom', narrow.glom<T>, undefined);
  }

  /** @example users.keyBy(user => user.id) // [id, user] */
  keyBy<K>(keyOf: (record: T) => Tupled<K>): RDD<[K, T]> {
    return this.transform('keyBy', recordWise.keyBy<T, K>, callable('keyBy', keyOf) as (record: T) => K);
  }

  /**
   * Runs a command for each partition, with the records as lines of its input (objects as JSON), and gives the lines
   * that it prints. A string is run by the shell, and an array without one. An exit code other than 0 fails the task.
   * @example lines.pipe(['tr', 'a-z', 'A-Z'])
   */
  pipe(command: Command['command'], options?: Omit<Command, 'command'>): RDD<string> {
    checkOptions('pipe', options, ['env', 'cwd']);
    return this.transform('pipe', narrow.pipe, { ...options, command: requireCommand(command) });
  }

  /**
   * Keeps each record with the chance `fraction`, or with replacement, that many times on average.
   * @example rows.sample(0.01, { seed: 7 })
   */
  sample(fraction: number, options?: sampling.SampleOptions): RDD<T> {
    checkOptions('sample', options, ['withReplacement', 'seed']);
    return asRDD(sampling.sample(this, fraction, options));
  }

  /**
   * Deals the records out at random, each to exactly one of the results.
   * @example const [training, test] = rows.randomSplit([0.8, 0.2], { seed: 7 });
   */
  randomSplit(weights: readonly number[], options: number | { seed?: number } = {}): RDD<T>[] {
    checkOptions('randomSplit', options, ['seed']);
    return sampling.randomSplit(this, weights, typeof options === 'number' ? options : options.seed).map(asRDD);
  }

  /**
   * These records and then the others', duplicates included. Partitions stand side by side, up to 32 or as many as
   * the widest input has; beyond that neighbours are joined. Co-partitioned inputs are joined partition by partition.
   */
  union<U = T>(...others: RDD<U>[]): RDD<T | U> {
    return this.context.union<T | U>([this, ...others]);
  }

  /** Each record once, compared by value. One shuffle. */
  distinct(partitioning?: Partitioning<T>): RDD<T> {
    return asRDD(sets.distinct(this, partitioning));
  }

  /** The records that are in both, each once. It shuffles both. */
  intersection(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    return asRDD(sets.intersection(this, other, partitioning));
  }

  /** The records that are not in `other`, duplicates included. It shuffles both. */
  subtract(other: RDD<T>, partitioning?: Partitioning<T>): RDD<T> {
    return asRDD(sets.subtract(this, other, partitioning));
  }

  /** Every pair of a record from here and one from `other`. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return asRDD(reshape.cartesian(this, other));
  }

  /** Joins neighbouring partitions into at most `partitions`, keeping the order. With `shuffle` it is `repartition`. */
  coalesce(partitions: number, options: boolean | { shuffle?: boolean } = {}): RDD<T> {
    checkOptions('coalesce', options, ['shuffle']);
    const shuffle = typeof options === 'boolean' ? options : options.shuffle;
    return shuffle ? this.repartition(partitions) : asRDD(reshape.coalesce(this, partitions));
  }

  /** Deals the records out evenly to `partitions`. One shuffle. */
  repartition(partitions: number): RDD<T> {
    return asRDD(reshape.repartition(this, partitions));
  }

  /**
   * Sorts by a key in the order of `compareKeys`. Records with equal keys keep their order. One shuffle.
   * @example people.sortBy(person => [person.surname, person.age], { ascending: false })
   */
  sortBy(keyOf: (record: T) => unknown, options?: boolean | SortOptions): RDD<T> {
    checkOptions('sortBy', options, ['ascending', 'partitions']);
    return asRDD(sort('sortBy', this, requireSynchronous('sortBy', keyOf, 'key function'), options));
  }

  /** Each key with its records, in their order. One group must fit in memory; all together need not. One shuffle. */
  groupBy<K>(keyOf: (record: T) => Tupled<K>, partitioning?: Partitioning<K>): RDD<[K, T[]]> {
    return asRDD(groupBy(this, keyOf as (record: T) => K, partitioning));
  }

  /** Pairs the records by position. Both must have as many partitions, and as many records in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return asRDD(reshape.zip(this, other));
  }

  /**
   * Transforms the partitions of the same number together. `other` is a dataset, or an array of several.
   * @example xs.zipPartitions(ys, (left, right) => [dot([...left], [...right])])
   */
  zipPartitions<U, R>(
    other: RDD<U>,
    transform: (records: Iterable<T>, others: Iterable<U>, task: TaskContext) => narrow.Produced<Tupled<R>>,
    options?: PartitionOptions,
  ): RDD<R>;
  zipPartitions<Others extends unknown[], R>(
    others: readonly [...{ [Index in keyof Others]: RDD<Others[Index]> }],
    transform: (
      records: Iterable<T>,
      ...others: { [Index in keyof Others]: Iterable<Others[Index]> }
    ) => narrow.Produced<Tupled<R>>,
    options?: PartitionOptions,
  ): RDD<R>;
  zipPartitions<R>(
    others: RDD<unknown> | readonly RDD<unknown>[],
    transform: (...parameters: never[]) => narrow.Produced<R>,
    options?: PartitionOptions,
  ): RDD<R> {
    checkOptions('zipPartitions', options, ['preservesPartitioning']);
    return asRDD(reshape.zipPartitions(this, [others].flat(), transform, options));
  }

  /** Each record with its position in the whole dataset. It reads the records twice, the first time to count them. */
  zipWithIndex(): RDD<[T, number]> {
    return asRDD(reshape.zipWithIndex(this));
  }

  /** Each record with a number of its own, in one pass: partition `p` of `n` uses `p`, `p + n`, `p + 2n` and so on. */
  zipWithUniqueId(): RDD<[T, number]> {
    return this.transform('zipWithUniqueId', reshape.withUniqueIds<T>, undefined);
  }

  // Transformations of `[key, value]` pairs. Keys compare by value. Each shuffles only the inputs that its partitioner
  // has not already placed, and spills to disk beyond the memory budget without any change to its result.

  keys<K>(this: PairRDD<K, unknown>): RDD<K> {
    return this.transform('keys', narrow.column<K>, 0 as const);
  }

  values<V>(this: PairRDD<unknown, V>): RDD<V> {
    return this.transform('values', narrow.column<V>, 1 as const);
  }

  /** Unlike `map`, it keeps the partitioner. */
  mapValues<K, V, U>(this: PairRDD<K, V>, transform: (value: V) => Tupled<U>): RDD<[K, U]> {
    const name = 'mapValues';
    return this.transform(
      name,
      recordWise.mapValues<K, V, U>,
      callable(name, transform) as (value: V) => U,
      KEEPS_KEYS,
    );
  }

  /** One pair for each item that a value expands to. It keeps the partitioner. */
  flatMapValues<K, V, U>(this: PairRDD<K, V>, expand: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.transform(
      'flatMapValues',
      recordWise.flatMapValues<K, V, U>,
      callable('flatMapValues', expand),
      KEEPS_KEYS,
    );
  }

  /**
   * Moves each pair to the partition of its key, so that later keyed operators need not.
   * @example const links = edges.partitionBy(8); // no join with links shuffles it again
   */
  partitionBy<K, V>(this: PairRDD<K, V>, partitioning: Partitioning<K>): RDD<[K, V]> {
    return asRDD(partitionBy(this, partitioning));
  }

  /**
   * Combines the values of each key: first within each partition, then across them in partition order.
   * @example pairs.combineByKey({ create: v => new Set([v]), add: (set, v) => set.add(v), merge: (a, b) => a.union(b) })
   */
  combineByKey<K, V, C>(this: PairRDD<K, V>, combiner: Combiner<V, C>, partitioning?: Partitioning<K>): RDD<[K, C]> {
    return asRDD(combineByKey('combineByKey', this, requireCombiner(combiner), partitioning));
  }

  /** @example pairs.reduceByKey((a, b) => a + b) */
  reduceByKey<K, V>(
    this: PairRDD<K, V>,
    merge: (a: V, b: V) => Tupled<V>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, V]> {
    return asRDD(reduceByKey('reduceByKey', this, callable('reduceByKey', merge) as (a: V, b: V) => V, partitioning));
  }

  /** As `reduceByKey`, but each key starts in each partition from a copy of `zero`. */
  foldByKey<K, V>(this: PairRDD<K, V>, zero: V, merge: (a: V, b: V) => V, partitioning?: Partitioning<K>): RDD<[K, V]> {
    return asRDD(aggregateByKey('foldByKey', this, { zero, add: merge, merge }, partitioning));
  }

  /**
   * Adds each key's values to a copy of `zero` in each partition, and merges those. Both functions may change and
   * return their first argument.
   * @example scores.aggregateByKey([0, 0], ([sum, n], x) => [sum + x, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]])
   */
  aggregateByKey<K, V, C>(
    this: PairRDD<K, V>,
    zero: C,
    add: (total: C, value: V) => C,
    merge: (a: C, b: C) => C,
    partitioning?: Partitioning<K>,
  ): RDD<[K, C]> {
    return asRDD(aggregateByKey('aggregateByKey', this, { zero, add, merge }, partitioning));
  }

  /** Each key with its values, in their order. One group must fit in memory; all together need not. */
  groupByKey<K, V>(this: PairRDD<K, V>, partitioning?: Partitioning<K>): RDD<[K, V[]]> {
    return asRDD(group('groupByKey', [this], partitioning));
  }

  /**
   * Each key of any input, with a list of its values from each. `other` is a dataset, or an array of several.
   * @example orders.cogroup(refunds) // [customer, [orders, refunds]]
   */
  cogroup<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, Others extends unknown[]>(
    this: PairRDD<K, V>,
    others: readonly [...{ [Index in keyof Others]: PairRDD<K, Others[Index]> }],
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V[], ...{ [Index in keyof Others]: Others[Index][] }]]>;
  cogroup<K>(
    this: PairRDD<K, unknown>,
    others: PairRDD<K, unknown> | readonly PairRDD<K, unknown>[],
    partitioning?: Partitioning<K>,
  ): RDD<[K, unknown]> {
    return asRDD(group('cogroup', [this, ...[others].flat()], partitioning));
  }

  /**
   * A pair for every two values with the same key. Even the values of one key need not fit in memory.
   * @example names.join(ages) // [id, [name, age]]
   */
  join<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, partitioning?: Partitioning<K>): RDD<[K, [V, W]]> {
    return asRDD(join('join', [this, other], { left: false, right: false }, partitioning));
  }

  /** As `join`, and a value here whose key `other` lacks is paired with `undefined`. */
  leftOuterJoin<K, V, W>(
    this: PairRDD<K, V>,
    other: PairRDD<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V, W | undefined]]> {
    return asRDD(join('leftOuterJoin', [this, other], { left: true, right: false }, partitioning));
  }

  /** As `join`, and a value of `other` whose key is not here is paired with `undefined`. */
  rightOuterJoin<K, V, W>(
    this: PairRDD<K, V>,
    other: PairRDD<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | undefined, W]]> {
    return asRDD(join('rightOuterJoin', [this, other], { left: false, right: true }, partitioning));
  }

  /** As `join`, and a value of either side whose key the other lacks is paired with `undefined`. */
  fullOuterJoin<K, V, W>(
    this: PairRDD<K, V>,
    other: PairRDD<K, W>,
    partitioning?: Partitioning<K>,
  ): RDD<[K, [V | undefined, W | undefined]]> {
    return asRDD(join('fullOuterJoin', [this, other], { left: true, right: true }, partitioning));
  }

  /** The pairs whose key is not in `other`. */
  subtractByKey<K, V>(this: PairRDD<K, V>, other: PairRDD<K, unknown>, partitioning?: Partitioning<K>): RDD<[K, V]> {
    return asRDD(filterByKeys('subtractByKey', [this, other], false, partitioning));
  }

  /** As `sortBy`, by the key. */
  sortByKey<K, V>(this: PairRDD<K, V>, options?: boolean | SortOptions): RDD<[K, V]> {
    checkOptions('sortByKey', options, ['ascending', 'partitions']);
    return sort('sortByKey', this, undefined, options) as RDD<[K, V]>;
  }

  /**
   * As `sample`, with a fraction for each key.
   * @example labelled.sampleByKey({ spam: 1, ham: 0.1 }, { seed: 7 })
   */
  sampleByKey<K, V>(
    this: PairRDD<K, V>,
    fractions: sampling.Fractions<K>,
    options?: sampling.SampleOptions,
  ): RDD<[K, V]> {
    checkOptions('sampleByKey', options, ['withReplacement', 'seed']);
    return asRDD(sampling.sampleByKey(this, fractions, options));
  }

  // Actions. Partial results merge in partition order, so a merge need only be associative.

  /** All the records, in partition order. Rejects, and harms nothing, if they would exhaust the driver. */
  collect(options?: CollectOptions): Promise<T[]> {
    checkOptions('collect', options, ['maxBytes', 'signal']);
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
    checkOptions('toLocalIterator', options, ['signal']);
    return iterate(this, options);
  }

  /** The first `count` records. It computes little more than it needs. */
  take(count: number, options?: CollectOptions): Promise<T[]> {
    checkOptions('take', options, ['maxBytes', 'signal']);
    return take('take', this, count, options);
  }

  /** The first record. Rejects if there is none. */
  async first(options?: ActionOptions): Promise<T> {
    checkOptions('first', options, ['signal']);
    return folds.nonEmpty('first', await take('first', this, 1, options))[0];
  }

  async isEmpty(options?: ActionOptions): Promise<boolean> {
    checkOptions('isEmpty', options, ['signal']);
    return (await take('isEmpty', this, 1, options)).length === 0;
  }

  /**
   * Exactly `count` random records in random order, or all of them if there are fewer and none may repeat. Two jobs.
   * @example await rows.takeSample(100, { seed: 1 })
   */
  takeSample(count: number, options?: sampling.SampleOptions & ActionOptions): Promise<T[]> {
    checkOptions('takeSample', options, ['withReplacement', 'seed', 'signal']);
    return sampling.takeSample(this, count, options);
  }

  count(options?: ActionOptions): Promise<number> {
    checkOptions('count', options, ['signal']);
    return folds.count(this, options);
  }

  /** How often each record occurs. The Map compares its keys by value. One shuffle. */
  countByValue(options?: CollectOptions): Promise<Map<T, number>> {
    checkOptions('countByValue', options, ['maxBytes', 'signal']);
    return byKey.countByValue(this, options);
  }

  /**
   * Merges all the records, from first to last. Rejects if there are none.
   * @example await numbers.reduce((a, b) => a * b)
   */
  reduce(merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    checkOptions('reduce', options, ['signal']);
    return folds.reduce(this, merge, options);
  }

  /** As `reduce`, but each partition starts from a copy of `zero`, which must change nothing when merged. */
  fold(zero: T, merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    checkOptions('fold', options, ['signal']);
    return folds.aggregate('fold', this, zero, merge, merge, { ...options, depth: 1 });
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
    checkOptions('aggregate', options, ['signal']);
    return folds.aggregate('aggregate', this, zero, add, merge, { ...options, depth: 1 });
  }

  /** As `aggregate`, but the executors do most of the merging. For large results from many partitions. */
  treeAggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options?: folds.TreeOptions,
  ): Promise<U> {
    checkOptions('treeAggregate', options, ['depth', 'signal']);
    return folds.aggregate('treeAggregate', this, zero, add, merge, options);
  }

  /** As `reduce`, but the executors do most of the merging. */
  treeReduce(merge: (a: T, b: T) => T, options: folds.TreeOptions = {}): Promise<T> {
    checkOptions('treeReduce', options, ['depth', 'signal']);
    return folds.treeReduce(this, merge, options);
  }

  /**
   * The `count` greatest records, greatest first.
   * @example await counts.top(10, ([, count]) => count)
   */
  top(count: number, ordering?: Ordering<T>, options?: ActionOptions): Promise<T[]> {
    checkOptions('top', options, ['signal']);
    return folds.select('top', this, { count, ordering, greatest: true }, options);
  }

  /** The `count` least records, least first. */
  takeOrdered(count: number, ordering?: Ordering<T>, options?: ActionOptions): Promise<T[]> {
    checkOptions('takeOrdered', options, ['signal']);
    return folds.select('takeOrdered', this, { count, ordering, greatest: false }, options);
  }

  /** The least record, or the first of several. Rejects if there is none. */
  async min(ordering?: Ordering<T>, options?: ActionOptions): Promise<T> {
    checkOptions('min', options, ['signal']);
    return folds.nonEmpty('min', await folds.select('min', this, { count: 1, ordering, greatest: false }, options))[0];
  }

  /** The greatest record, or the first of several. Rejects if there is none. */
  async max(ordering?: Ordering<T>, options?: ActionOptions): Promise<T> {
    checkOptions('max', options, ['signal']);
    return folds.nonEmpty('max', await folds.select('max', this, { count: 1, ordering, greatest: true }, options))[0];
  }

  /** The sum, with compensation for rounding. */
  sum(this: RDD<number>, options?: ActionOptions): Promise<number> {
    checkOptions('sum', options, ['signal']);
    return statistics.sum(this, options);
  }

  async mean(this: RDD<number>, options?: ActionOptions): Promise<number> {
    checkOptions('mean', options, ['signal']);
    return (await statistics.stats('mean', this, options)).mean;
  }

  /** Count, sum, mean, extremes and variance, in one pass. */
  stats(this: RDD<number>, options?: ActionOptions): Promise<statistics.Statistics> {
    checkOptions('stats', options, ['signal']);
    return statistics.stats('stats', this, options);
  }

  /**
   * Counts the numbers in even buckets over their range (two jobs), or between the given edges (one).
   * @example const { edges, counts } = await ages.histogram([0, 18, 65, Infinity]);
   */
  histogram(
    this: RDD<number>,
    buckets: number | readonly number[],
    options?: ActionOptions,
  ): Promise<statistics.Histogram> {
    checkOptions('histogram', options, ['signal']);
    return statistics.histogram(this, buckets, options);
  }

  /**
   * Calls `visit` on the executors for each record. A promise is awaited before the task's next call, unless
   * `concurrency` allows more. A failure may repeat calls.
   */
  async foreach(visit: (record: T) => unknown, options?: ActionOptions & ConcurrencyOptions): Promise<void> {
    checkOptions('foreach', options, ['signal', 'concurrency']);
    const call = recordFunction('foreach', visit, options?.concurrency ?? 1);
    await this.run('foreach', recordWise.foreach<T>, call, options);
  }

  /** Calls `visit` on the executors for each partition, awaiting it if it is async. A failure may repeat calls. */
  async foreachPartition(
    visit: (records: Iterable<T>, task: TaskContext) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    checkOptions('foreachPartition', options, ['signal']);
    await this.run('foreachPartition', folds.foreachPartition<T>, callable('foreachPartition', visit), options);
  }

  /**
   * Writes a line for each record (objects as JSON) into the folder `path`, one file a partition. The folder appears
   * whole or not at all, and must be in S3 or on a file system that every executor shares.
   * @example await lines.saveAsTextFile('out', { gzip: true, overwrite: true });
   */
  saveAsTextFile(path: string, options: SaveOptions = {}): Promise<void> {
    checkOptions('saveAsTextFile', options, ['gzip', 'overwrite', 'signal']);
    return this.context.save(this, 'text', path, options);
  }

  /** As `saveAsTextFile`, with a row for each object or array. */
  saveAsCsvFile(path: string, options: SaveCsvOptions = {}): Promise<void> {
    checkOptions('saveAsCsvFile', options, ['columns', 'header', 'delimiter', 'gzip', 'overwrite', 'signal']);
    return this.context.save(this, 'csv', path, options);
  }

  /** As `saveAsTextFile`, with a line of JSON for each record. */
  saveAsJsonLinesFile(path: string, options: SaveOptions = {}): Promise<void> {
    checkOptions('saveAsJsonLinesFile', options, ['gzip', 'overwrite', 'signal']);
    return this.context.save(this, 'jsonLines', path, options);
  }

  // Actions on pairs.

  /** How many pairs each key has. The Map compares its keys by value. */
  countByKey<K>(this: PairRDD<K, unknown>, options?: CollectOptions): Promise<Map<K, number>> {
    checkOptions('countByKey', options, ['maxBytes', 'signal']);
    return byKey.countByKey(this, options);
  }

  /** The pairs as a Map that compares its keys by value. Of several values for a key, the last stays. */
  collectAsMap<K, V>(this: PairRDD<K, V>, options?: CollectOptions): Promise<Map<K, V>> {
    checkOptions('collectAsMap', options, ['maxBytes', 'signal']);
    return byKey.collectAsMap(this, options);
  }

  /** The values of one key. With a partitioner, only the key's own partition is computed. */
  lookup<K, V>(this: PairRDD<K, V>, key: K, options?: CollectOptions): Promise<V[]> {
    checkOptions('lookup', options, ['maxBytes', 'signal']);
    return byKey.lookup(this, key, options);
  }
}

type PairRDD<K, V> = RDD<readonly [K, V]>;

const KEEPS_KEYS = { preservesPartitioning: true };

/** Every dataset that a context makes is an `RDD`, though operators do not know it as one. */
function asRDD<T>(dataset: Dataset<T>): RDD<T> {
  return dataset as RDD<T>;
}
