// Every dataset of a graph has one record a partition, so an operator is a plain function from records to a record.
import type { Batches, Routed } from '../../program/operation.js';
import { onlyRecord, recordsOf } from '../../rdd/operators/narrow.js';
import type { Source } from '../../rdd/planning/planner.js';
import { RDD } from '../../rdd/rdd.js';

/** An input that gives a partition all its records, as an array. */
export class Every<T> {
  constructor(readonly source: Source<T>) {}
}

/** Where a value of type `T` comes from: a dataset of one record a partition, or an object of such inputs. */
export type Wiring<T> = RDD<T> | (T extends (infer Item)[] ? Every<Item> : { [Name in keyof T]: Wiring<T[Name]> });

/** A wiring as executors see it, with the position of an input in place of each dataset. */
type Shape = ['only', input: number, field?: string] | ['every', input: number] | ['object', [string, Shape][]];

interface Wired<In, Args, Out> {
  compute(inputs: In, args: Args): Out;
  args: Args;
  shape: Shape;
}

/** Datasets that are a field of another. Reading the other instead saves a step in every task. */
const origins = new WeakMap<RDD<unknown>, { whole: RDD<unknown>; field: string }>();

/** Flattens a wiring into a list of inputs, and the shape that `assemble` restores from them. */
function wire(wiring: unknown): { inputs: Source<unknown>[]; shape: Shape } {
  const inputs: Source<unknown>[] = [];
  const positionOf = (source: Source<unknown>): number =>
    inputs.includes(source) ? inputs.indexOf(source) : inputs.push(source) - 1;
  const shapeOf = (part: unknown): Shape => {
    if (part instanceof Every) return ['every', inputs.push(part.source) - 1];
    if (part instanceof RDD) {
      const origin = origins.get(part);
      return origin ? ['only', positionOf(origin.whole), origin.field] : ['only', positionOf(part)];
    }
    const members = Object.entries(part as object).filter(([, member]) => member !== undefined);
    return ['object', members.map(([name, member]) => [name, shapeOf(member)])];
  };
  return { inputs, shape: shapeOf(wiring) };
}

function assemble<T>(inputs: Batches<unknown>[], shape: Shape): T {
  const records: unknown[] = [];
  const valueOf = (part: Shape): unknown => {
    if (part[0] === 'every') return [...recordsOf(inputs[part[1]])];
    if (part[0] === 'object') return Object.fromEntries(part[1].map(([name, member]) => [name, valueOf(member)]));
    const [, input, field] = part;
    const record = (records[input] ??= onlyRecord(inputs[input]));
    return field === undefined ? record : (record as Record<string, unknown>)[field];
  };
  return valueOf(shape) as T;
}

function computeRecord<In, Args, Out>(inputs: Batches<unknown>[], wired: Wired<In, Args, Out>): Batches<Out> {
  return [[wired.compute(assemble(inputs, wired.shape), wired.args)]];
}

function computeShares<In, Args, Out>(inputs: Batches<unknown>[], wired: Wired<In, Args, Out[]>): Batches<Routed<Out>> {
  const shares = wired.compute(assemble(inputs, wired.shape), wired.args);
  return [shares.map((share, bucket) => ({ bucket, records: [share] }))];
}

function gatherRecord<T>(inputs: Batches<unknown>[], shape: Shape): Batches<T> {
  return [[assemble(inputs, shape)]];
}

function firstDataset(inputs: Source<unknown>[]): RDD<unknown> {
  return inputs.find(input => input instanceof RDD)!;
}

/** Declares a read-only dataset whose record is computed from the wired inputs. */
export function zipPartitions<In, Args, Out>(
  name: string,
  compute: (inputs: In, args: Args) => Out,
  wiring: Wiring<NoInfer<In>>,
  args: NoInfer<Args>,
): RDD<Out> {
  const { inputs, shape } = wire(wiring);
  const operation = computeRecord<In, Args, Out>;
  return firstDataset(inputs).context.derive<unknown[], Wired<In, Args, Out>, Out>({
    name,
    inputs,
    operation,
    args: { compute, args, shape },
    readOnly: true,
  });
}

/** Declares a shuffle in which `compute` gives a share for each partition. They arrive in the order of the senders. */
export function shufflePartitions<In, Args, Out>(
  name: string,
  compute: (inputs: In, args: Args) => Out[],
  wiring: Wiring<NoInfer<In>>,
  args: NoInfer<Args>,
): Every<Out> {
  const { inputs, shape } = wire(wiring);
  const { context, partitions } = firstDataset(inputs);
  const shuffle = context.shuffle<unknown[], Wired<In, Args, Out[]>, Out>({
    name,
    inputs,
    buckets: partitions,
    operation: computeShares<In, Args, Out>,
    args: { compute, args, shape },
    readOnly: true,
  });
  return new Every(shuffle);
}

/** The wired inputs as one dataset. It costs nothing, provided that they are stored. */
export function bundle<T>(name: string, wiring: Wiring<T>): RDD<T> {
  const { inputs, shape } = wire(wiring);
  return view(name, inputs, shape);
}

function view<T>(name: string, inputs: Source<unknown>[], shape: Shape): RDD<T> {
  const declaration = { name, inputs, operation: gatherRecord<T>, args: shape, cheap: true, readOnly: true };
  return firstDataset(inputs).context.derive<unknown[], Shape, T>(declaration);
}

/** One field of each partition's only record. It costs nothing, provided that `whole` is stored. */
export function fieldOf<T, Name extends keyof T & string>(whole: RDD<T>, name: Name): RDD<T[Name]> {
  const field = view<T[Name]>(name, [whole], ['only', 0, name]);
  origins.set(field, { whole, field: name });
  return field;
}

/** The inverse of `fieldOf`: one record a partition, made of the only records of several stored datasets. */
export function recordOf<T extends object>(name: string, fields: { [Name in keyof T]: RDD<T[Name]> }): RDD<T> {
  const { inputs, shape } = wire(fields);
  return view(name, inputs, shape);
}
