// What operators see of an `RDD` and of its context. They depend on this, so that the class can depend on them.
import { InputError } from '../errors.js';
import type { Operation, Routed } from '../program/operation.js';
import type { PartitionOptions } from './operators/arguments.js';
import type { Partitioner } from './partitioner.js';
import { Planner, type Declaration, type Handle, type RunOptions } from './planning/planner.js';

/** An `RDD` with nothing but its primitives. */
export interface Dataset<T> extends Handle<T> {
  readonly context: DatasetFactory;
  readonly partitions: number;
  readonly partitioner?: Partitioner;
  transform<Args, U>(
    name: string,
    operation: Operation<[T], Args, U>,
    args: Args,
    options?: PartitionOptions,
  ): Dataset<U>;
  run<Args, U>(name: string, operation: Operation<[T], Args, U>, args: Args, options?: RunOptions): Promise<U[][]>;
  cache(): this;
  unpersist(): this;
}

export type Pairs<K, V> = Dataset<readonly [K, V]>;

/** The two ways in which `Dataflow` adds to the lineage. */
export interface DatasetFactory {
  derive<Inputs extends unknown[], Args, Out>(
    declaration: Declaration<Inputs, Args> & { operation: Operation<Inputs, Args, Out> },
  ): Dataset<Out>;
  shuffle<Inputs extends unknown[], Args, Out>(
    declaration: Declaration<Inputs, Args> & { buckets: number; operation: Operation<Inputs, Args, Routed<Out>> },
  ): Handle<Out>;
}

export function requireDataset<D extends Dataset<unknown>>(name: string, given: D): D {
  if (given?.planner instanceof Planner && given.context) return given;
  throw new InputError(`${name}(): needs a dataset; make one of an array with ctx.parallelize()`);
}
