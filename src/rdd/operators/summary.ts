import type { Batches, Operation, Routed } from '../../program/operation.js';
import type { Dataset } from '../dataset.js';
import type { Source } from '../planning/planner.js';

interface Summarising<T, Args, Part, Whole> {
  name: string;
  args: Args;
  /** Yields what there is to say about one partition. */
  part: Operation<[T], Args, Part>;
  /** Is given the parts in partition order. */
  whole: Operation<[Part], Args, Whole>;
}

function* toFirstPartition<T>([input]: [Batches<T>]): Batches<Routed<T>> {
  for (const records of input) yield [{ bucket: 0, records }];
}

/**
 * A fact about a whole dataset, as an input that each of its partitions can read. It is part of the lineage, so an
 * operator that needs one (sorting needs quantiles, and numbering needs counts) is as lazy as any other.
 */
export function summaryOf<T, Args, Part, Whole>(
  dataset: Dataset<T>,
  { name, args, part, whole }: Summarising<T, Args, Part, Whole>,
): Source<Whole> {
  const { context, partitions } = dataset;
  const parts = dataset.transform(name, part, args);
  const gathered = context.shuffle({
    name,
    inputs: [parts],
    buckets: 1,
    operation: toFirstPartition<Part>,
    args: null,
  });
  const summary = context.derive<[Part], Args, Whole>({ name, inputs: [gathered], operation: whole, args });
  return { dataset: summary, reads: Array.from({ length: partitions }, () => [0]) };
}
