import { onlyRecord, type Batches, type TaskContext } from '../advanced.js';
import type { ActionOptions, RDD } from '../core.js';

/** One task's work on the only record of its partition. */
export type Task<In, Args, Out> = (input: In, args: Args, context: TaskContext) => Out;

/** Runs a task on every partition, or on those listed, and gives what each returns. */
export async function runTasks<In, Args, Out>(
  name: string,
  input: RDD<In>,
  task: Task<In, Args, Out>,
  args: Args,
  options?: ActionOptions & { partitions?: number[] },
): Promise<Out[]> {
  return (await input.run(name, onRecord<In, Args, Out>, [task, args], options)).flat();
}

function onRecord<In, Args, Out>(
  [input]: [Batches<In>],
  [task, args]: [Task<In, Args, Out>, Args],
  context: TaskContext,
): Batches<Out> {
  return [[task(onlyRecord(input), args, context)]];
}
