import { InputError } from '../errors.js';
import type { Operation, TaskContext } from '../fleet/operation.js';
import { makeMilestone } from '../scheduler/checkpoint-policy.js';
import type { PlanNode } from '../scheduler/plan.js';
import { DRIVER_ONLY } from '../wire/entry.js';
import { combineAndRoute, identity, mergeCombined, type Combiner } from './combine.js';
import type { Dataflow } from './dataflow.js';
import * as narrow from './narrow.js';
import { concatenate, type ActionOptions, type Handle, type Planner } from './planner.js';

/**
 * An immutable, partitioned collection that knows how it was made. Transformations are lazy and capture their
 * functions at once; actions run a job. No function may change the records that it is given.
 */
export class RDD<T> implements Handle<T> {
  declare readonly recordType?: T;

  constructor(
    readonly context: Dataflow,
    readonly node: PlanNode,
  ) {
    context.planner.fleet.watch(this, node);
  }

  get planner(): Planner {
    return this.context.planner;
  }

  get partitions(): number {
    return this.node.partitions;
  }

  get [DRIVER_ONLY](): string {
    return 'is an RDD, which only the driver can use; join with it, or collect it and broadcast the result';
  }

  /** The primitive behind every narrow operator: one partition in, one out, a batch at a time. */
  transform<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args): RDD<U> {
    return this.context.derive<[T], Args, U>({ name, inputs: [this], operation, args });
  }

  /** @example words.map(word => word.length) */
  map<U>(transform: (record: T) => U): RDD<U> {
    return this.transform('map', narrow.map<T, U>, transform);
  }

  filter(accepts: (record: T) => unknown): RDD<T> {
    return this.transform('filter', narrow.filter<T>, accepts);
  }

  flatMap<U>(expand: (record: T) => Iterable<U>): RDD<U> {
    return this.transform('flatMap', narrow.flatMap<T, U>, expand);
  }

  /** Transforms each partition as a whole, which is the place for set-up that is too dear for every record. */
  mapPartitions<U>(transform: (records: Iterable<T>, task: TaskContext) => Iterable<U> | Promise<Iterable<U>>): RDD<U> {
    return this.transform('mapPartitions', narrow.mapPartitions<T, U>, transform);
  }

  /** Combines the values of each key: first within each partition, then across them in partition order. One shuffle. */
  combineByKey<K, V, C>(this: RDD<readonly [K, V]>, combiner: Combiner<V, C>, partitions?: number): RDD<[K, C]> {
    return combineByKey('combineByKey', this, combiner, partitions);
  }

  /** @example pairs.reduceByKey((a, b) => a + b) */
  reduceByKey<K, V>(this: RDD<readonly [K, V]>, merge: (a: V, b: V) => V, partitions?: number): RDD<[K, V]> {
    return combineByKey('reduceByKey', this, { create: identity, add: merge, merge }, partitions);
  }

  /** Keeps the partitions once they are computed. A dataset with several consumers is kept without this. */
  cache(): this {
    this.node.persisted = true;
    return this;
  }

  /** Saves the dataset when a job next needs it, and cuts its lineage. Deep lineage is checkpointed without this. */
  checkpoint(): this {
    makeMilestone(this.node, 'checkpoint');
    return this;
  }

  /** The primitive behind every action: runs `operation` on each partition, and gives what it yields for each. */
  run<Args, U>(
    name: string,
    operation: Operation<[T], Args, U>,
    args: Args,
    options?: ActionOptions & { partitions?: number[] },
  ): Promise<U[][]> {
    return this.planner.run(name, this, operation, args, options);
  }

  /** All the records, in partition order. */
  async collect(options?: ActionOptions): Promise<T[]> {
    return concatenate(await this.run('collect', narrow.passThrough<T>, undefined, options));
  }

  async count(options?: ActionOptions): Promise<number> {
    const counts = await this.run('count', narrow.count, undefined, options);
    return counts.reduce((total, [count]) => total + count, 0);
  }

  /** Merges all the records, from first to last. `merge` must be associative. */
  async reduce(merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    const partials = concatenate(await this.run('reduce', narrow.reduce<T>, merge, options));
    if (partials.length === 0) throw new InputError('reduce(): the dataset is empty');
    return partials.reduce((a, b) => merge(a, b));
  }
}

function combineByKey<K, V, C>(
  name: string,
  pairs: RDD<readonly [K, V]>,
  combiner: Combiner<V, C>,
  buckets = pairs.partitions,
): RDD<[K, C]> {
  const { context } = pairs;
  const args = { combiner, buckets };
  const shuffle = context.shuffle({ name, inputs: [pairs], buckets, operation: combineAndRoute<K, V, C>, args });
  return context.derive({ name, inputs: [shuffle], operation: mergeCombined<K, C>, args: combiner.merge });
}
