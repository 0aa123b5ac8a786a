// Operators that put partitions together or cut them anew, without looking into the records.
import { InputError, requireInteger } from '../../errors.js';
import type { Batches, Routed, TaskContext } from '../../program/operation.js';
import { type Dataset, requireDataset } from '../dataset.js';
import { samePartitioner } from '../partitioner.js';
import { Batcher } from '../records/batcher.js';
import { callable, type PartitionOptions } from './arguments.js';
import { contiguousReads, count, mapPartitions, onlyRecord, passThrough, recordsOf, type Produced } from './narrow.js';
import { route } from './route.js';
import { summaryOf } from './summary.js';

/** A union has no more partitions than this, or than its widest input. Otherwise a loop would double them each round. */
const WIDEST_UNION = 32;

function* chain<T>(inputs: Batches<T>[]): Batches<T> {
  for (const input of inputs) yield* input;
}

export function union<T>(datasets: readonly Dataset<T>[]): Dataset<T> {
  const [{ context, partitioner }] = datasets;
  const common = { name: 'union', operation: chain<T>, args: undefined };
  if (datasets.every(dataset => samePartitioner(dataset.partitioner, partitioner))) {
    return context.derive<T[], undefined, T>({ ...common, inputs: [...datasets], partitioner });
  }
  const total = datasets.reduce((sum, dataset) => sum + dataset.partitions, 0);
  const widest = datasets.reduce((most, dataset) => Math.max(most, dataset.partitions), WIDEST_UNION);
  const partitions = Math.min(total, widest);
  let position = 0;
  const inputs = datasets.map(dataset => {
    const reads = Array.from({ length: partitions }, (): number[] => []);
    for (let read = 0; read < dataset.partitions; read++)
      reads[Math.floor((position++ * partitions) / total)].push(read);
    return { dataset, reads };
  });
  return context.derive<T[], undefined, T>({ ...common, inputs });
}

export function coalesce<T>(dataset: Dataset<T>, partitions: number): Dataset<T> {
  requireInteger('coalesce(): the number of partitions', partitions, 1);
  const reads = contiguousReads(dataset.partitions, Math.min(partitions, dataset.partitions));
  const inputs: [{ dataset: Dataset<T>; reads: number[][] }] = [{ dataset, reads }];
  return dataset.context.derive({ name: 'coalesce', inputs, operation: passThrough<T>, args: undefined });
}

function deal<T>([input]: [Batches<T>], buckets: number, task: TaskContext): Batches<Routed<T>> {
  let turn = Math.floor((task.partition * buckets) / task.partitions);
  return route(input, buckets, () => turn++ % buckets);
}

export function repartition<T>(dataset: Dataset<T>, buckets: number): Dataset<T> {
  const name = 'repartition';
  const dealt = dataset.context.shuffle({ name, inputs: [dataset], buckets, operation: deal<T>, args: buckets });
  return dataset.context.derive({ name, inputs: [dealt], operation: passThrough<T>, args: undefined });
}

function* pairAll<T, U>([left, right]: [Batches<T>, Batches<U>], _: undefined, task: TaskContext): Batches<[T, U]> {
  const buffer = task.buffer<U>();
  for (const batch of right) if (batch.length > 0) buffer.push(batch);
  // Decoded once if it is small, and otherwise once for each record on the left.
  const others = buffer.bytes < task.memory / 64 ? [...buffer] : buffer;
  const pairs = new Batcher<[T, U]>();
  for (const record of recordsOf(left)) {
    for (const batch of others) for (const other of batch) if (pairs.add([record, other])) yield pairs.take();
  }
  yield pairs.take();
}

/** The product has about as many partitions as the wider side, and not the product of the two counts. */
export function cartesian<T, U>(left: Dataset<T>, right: Dataset<U>): Dataset<[T, U]> {
  const partitions = Math.max(left.partitions, requireDataset('cartesian', right).partitions);
  const shares = contiguousReads(right.partitions, Math.ceil(partitions / left.partitions));
  const cells = Array.from({ length: left.partitions * shares.length }, (_, cell) => cell);
  return left.context.derive<[T, U], undefined, [T, U]>({
    name: 'cartesian',
    inputs: [
      { dataset: left, reads: cells.map(cell => [Math.floor(cell / shares.length)]) },
      { dataset: right, reads: cells.map(cell => shares[cell % shares.length]) },
    ],
    operation: pairAll,
    args: undefined,
  });
}

export function zipPartitions<R>(
  dataset: Dataset<unknown>,
  others: Dataset<unknown>[],
  transform: (...parameters: never[]) => Produced<R>,
  options?: PartitionOptions,
): Dataset<R> {
  const name = 'zipPartitions';
  const inputs = [dataset, ...others.map(other => requireDataset(name, other))];
  const partitioner = options?.preservesPartitioning ? dataset.partitioner : undefined;
  return dataset.context.derive({
    name,
    inputs,
    partitioner,
    operation: mapPartitions<R>,
    args: callable(name, transform),
  });
}

export function zip<T, U>(left: Dataset<T>, right: Dataset<U>): Dataset<[T, U]> {
  const inputs: [Dataset<T>, Dataset<U>] = [left, requireDataset('zip', right)];
  return left.context.derive({ name: 'zip', inputs, operation: pairUp<T, U>, args: undefined });
}

function* pairUp<T, U>([left, right]: [Batches<T>, Batches<U>], _: undefined, task: TaskContext): Batches<[T, U]> {
  const uneven = (side: string): InputError =>
    new InputError(
      `zip(): partition ${task.partition} has more records on the ${side}; join on zipWithIndex() instead`,
    );
  const others = recordsOf(right);
  for (const batch of left) {
    yield batch.map(record => {
      const other = others.next();
      if (other.done) throw uneven('left');
      return [record, other.value];
    });
  }
  if (!others.next().done) throw uneven('right');
}

function* numbered<T>(input: Batches<T>, first: number, step: number): Batches<[T, number]> {
  let position = 0;
  for (const batch of input) yield batch.map(record => [record, first + step * position++]);
}

export function withUniqueIds<T>([input]: [Batches<T>], _: undefined, task: TaskContext): Batches<[T, number]> {
  return numbered(input, task.partition, task.partitions);
}

function firstIndices([counts]: [Batches<number>]): Batches<number[]> {
  const firsts = [0];
  for (const records of recordsOf(counts)) firsts.push(firsts.at(-1)! + records);
  return [[firsts]];
}

function withIndices<T>(
  [input, firsts]: [Batches<T>, Batches<number[]>],
  _: undefined,
  task: TaskContext,
): Batches<[T, number]> {
  return numbered(input, onlyRecord(firsts)[task.partition], 1);
}

export function zipWithIndex<T>(dataset: Dataset<T>): Dataset<[T, number]> {
  const common = { name: 'zipWithIndex', args: undefined };
  if (dataset.partitions === 1) return dataset.transform(common.name, withUniqueIds<T>, undefined);
  const firsts = summaryOf<T, undefined, number, number[]>(dataset, { ...common, part: count, whole: firstIndices });
  return dataset.context.derive({ ...common, inputs: [dataset, firsts], operation: withIndices<T> });
}
