export type {
  BatchBuffer,
  Batches,
  Coordinator,
  Operation,
  Program,
  Routed,
  Superstep,
  TaskContext,
} from '../fleet/operation.js';
export type { Dataflow } from './dataflow.js';
export { compareKeys, type Ordering } from './key-order.js';
export type { Combiner } from './keyed/combine.js';
export type { SortOptions } from './keyed/sort.js';
export { HashPartitioner, RangePartitioner, type Partitioner, type Partitioning } from './partitioner.js';
export type { TreeOptions } from './rdd-actions.js';
export type { PartitionOptions } from './rdd-core.js';
export type { SaveCsvOptions, SaveOptions } from './record-text.js';
export type { CollectOptions } from './results.js';
export type { SampleOptions } from './sampling.js';
export type { Histogram, Statistics } from './statistics.js';
export { onlyRecord, recordsOf } from './narrow.js';
export type { ActionOptions, Declaration, Handle, Source } from './planner.js';
export { ProgramRDD } from './program-rdd.js';
export { Random } from './random.js';
export { RDD } from './rdd.js';
export { Accumulator, Best, Broadcast } from './variables.js';
export { collectResumably, savedState, type ResumableOptions, type SavedState } from './resumable.js';
