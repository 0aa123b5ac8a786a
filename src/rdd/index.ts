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
export type { Combiner } from './combine.js';
export type { Dataflow } from './dataflow.js';
export { onlyRecord, recordsOf } from './narrow.js';
export type { ActionOptions, Declaration, Handle, Source } from './planner.js';
export { ProgramRDD } from './program-rdd.js';
export { RDD } from './rdd.js';
export { Accumulator, Best, Broadcast } from './variables.js';
