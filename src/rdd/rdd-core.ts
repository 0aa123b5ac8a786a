import { InputError } from '../errors.js';
import type { Operation } from '../program/operation.js';
import { makeMilestone } from '../scheduler/lineage/checkpoint-policy.js';
import type { PlanNode } from '../scheduler/lineage/plan.js';
import { DRIVER_ONLY } from '../wire/entry.js';
import type { Dataflow } from './dataflow.js';
import type { PartitionOptions } from './operators/arguments.js';
import type { Partitioner } from './partitioner.js';
import { debugString } from './planning/debug-string.js';
import type { Handle, Planner, RunOptions } from './planning/planner.js';
import type { RDD } from './rdd.js';

export function requireDataset<T>(name: string, given: RDDCore<T>): RDDCore<T> {
  if (given instanceof RDDCore) return given;
  throw new InputError(`${name}(): needs a dataset; make one of an array with ctx.parallelize()`);
}

/** What a dataset is: a node of the lineage, and the two primitives that every operator is made of. */
export abstract class RDDCore<T> implements Handle<T> {
  declare readonly recordType?: T;

  /** @param partitioner what placed the records, if they are pairs that lie by key */
  constructor(
    readonly context: Dataflow,
    readonly node: PlanNode,
    readonly partitioner?: Partitioner,
  ) {
    context.planner.fleet.watch(this, node);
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

  /** The primitive behind every narrow operator: one partition in, one out, a batch at a time. */
  transform<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: PartitionOptions): RDD<U> {
    const partitioner = options?.preservesPartitioning ? this.partitioner : undefined;
    return this.context.derive<[T], Args, U>({ name, inputs: [this], operation, args, partitioner });
  }

  /** The primitive behind every action: runs `operation` on each partition, and gives what it yields for each. */
  run<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: RunOptions): Promise<U[][]> {
    return this.planner.run(name, this, operation, args, options);
  }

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

  /** The lineage, one operator a line, with its partitions, what is stored of it, and where it was declared. */
  toDebugString(): string {
    return debugString(this.node);
  }
}
