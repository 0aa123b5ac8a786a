// Every dataset of a graph has one record a partition, so an operator is a plain function from records to a record.
import type { Batches, Routed } from '../../program/operation.js';
import { onlyRecord, recordsOf } from '../../rdd/operators/narrow.js';
import type { FunctionPath } from '../../rdd/planning/explain.js';
import type { Source } from '../../rdd/planning/planner.js';
import { RDD } from '../../rdd/rdd.js';

/** An input that gives a partition all its records, as an array. */
export class AllRecords<T> {
  constructor(readonly source: Source<T>) {}
}

/** Where a value of type `T` comes from: a dataset of one record a partition, or an object of such inputs. */
export type ZipInputs<T> =
  RDD<T> | (T extends (infer Item)[] ? AllRecords<Item> : { [Name in keyof T]: ZipInputs<T[Name]> });

/** `ZipInputs` as executors see them, with the position of an input in place of each dataset. */
type Shape = ['only', input: number, field?: string] | ['all', input: number] | ['object', [string, Shape][]];

/** A `Shape` as JSON. The codec takes one string many times faster than a tree of small lists. */
type ShapeText = string;

interface ZipArgs<In, Args, Out> {
  compute(inputs: In, args: Args): Out;
  args: Args;
  shape: ShapeText;
}

/** Datasets that are a field of another. Reading the other instead saves a step in every task. */
const origins = new WeakMap<RDD<unknown>, { whole: RDD<unknown>; field: string }>();

/** Flattens nested inputs into a list, and the shape that `assemble` restores from them. */
function flattenInputs(sources: unknown): { inputs: Source<unknown>[]; shape: ShapeText } {
  const inputs: Source<unknown>[] = [];
  const positionOf = (source: Source<unknown>): number =>
    inputs.includes(source) ? inputs.indexOf(source) : inputs.push(source) - 1;
  const shapeOf = (part: unknown): Shape => {
    if (part instanceof AllRecords) return ['all', inputs.push(part.source) - 1];
    if (part instanceof RDD) {
      const origin = origins.get(part);
      return origin ? ['only', positionOf(origin.whole), origin.field] : ['only', positionOf(part)];
    }
    const members = Object.entries(part as object).filter(([, member]) => member !== undefined);
    return ['object', members.map(([name, member]) => [name, shapeOf(member)])];
  };
  return { inputs, shape: JSON.stringify(shapeOf(sources)) };
}

function assemble<T>(inputs: Batches<unknown>[], shape: ShapeText): T {
  const records: unknown[] = [];
  const valueOf = (part: Shape): unknown => {
    if (part[0] === 'all') return [...recordsOf(inputs[part[1]])];
    if (part[0] === 'object') return Object.fromEntries(part[1].map(([name, member]) => [name, valueOf(member)]));
    const [, input, field] = part;
    const record = (records[input] ??= onlyRecord(inputs[input]));
    return field === undefined ? record : (record as Record<string, unknown>)[field];
  };
  return valueOf(JSON.parse(shape) as Shape) as T;
}

function computeRecord<In, Args, Out>(inputs: Batches<unknown>[], zip: ZipArgs<In, Args, Out>): Batches<Out> {
  return [[zip.compute(assemble(inputs, zip.shape), zip.args)]];
}

function computeShares<In, Args, Out>(inputs: Batches<unknown>[], zip: ZipArgs<In, Args, Out[]>): Batches<Routed<Out>> {
  const shares = zip.compute(assemble(inputs, zip.shape), zip.args);
  return [shares.map((share, bucket) => ({ bucket, records: [share] }))];
}

function gatherRecord<T>(inputs: Batches<unknown>[], shape: ShapeText): Batches<T> {
  return [[assemble(inputs, shape)]];
}

function firstDataset(inputs: Source<unknown>[]): RDD<unknown> {
  return inputs.find(input => input instanceof RDD)!;
}

export interface ZipOptions<Args> {
  /** Inputs that need not be stored, as long as nothing else reads them. */
  fuses?: (RDD<unknown> | undefined)[];
  explain?(args: Args): FunctionPath[];
}

function explanationOf<Args>({ explain }: ZipOptions<Args>): ((zip: { args: Args }) => FunctionPath[]) | undefined {
  return explain && (zip => explain(zip.args));
}

/** Declares a read-only dataset whose record is computed from the same partition of each input. */
export function zipPartitions<In, Args, Out>(
  name: string,
  compute: (inputs: In, args: Args) => Out,
  sources: ZipInputs<NoInfer<In>>,
  args: NoInfer<Args>,
  options: ZipOptions<NoInfer<Args>> = {},
): RDD<Out> {
  const { inputs, shape } = flattenInputs(sources);
  const operation = computeRecord<In, Args, Out>;
  const zipped = firstDataset(inputs).context.derive<unknown[], ZipArgs<In, Args, Out>, Out>({
    name,
    inputs,
    operation,
    args: { compute, args, shape },
    readOnly: true,
    isOneRecord: true,
    explain: explanationOf(options),
  });
  for (const input of options.fuses ?? []) if (input && inputs.includes(input)) zipped.planner.fuse(input, zipped);
  return zipped;
}

/** Declares a shuffle in which `compute` gives a share for each partition. They arrive in the order of the senders. */
export function shufflePartitions<In, Args, Out>(
  name: string,
  compute: (inputs: In, args: Args) => Out[],
  sources: ZipInputs<NoInfer<In>>,
  args: NoInfer<Args>,
  options: ZipOptions<NoInfer<Args>> = {},
): AllRecords<Out> {
  const { inputs, shape } = flattenInputs(sources);
  const { context, partitions } = firstDataset(inputs);
  const shuffle = context.shuffle<unknown[], ZipArgs<In, Args, Out[]>, Out>({
    name,
    inputs,
    buckets: partitions,
    operation: computeShares<In, Args, Out>,
    args: { compute, args, shape },
    readOnly: true,
    explain: explanationOf(options),
  });
  return new AllRecords(shuffle);
}

/** The inputs as one dataset. It costs nothing, provided that they are stored. */
export function bundle<T>(name: string, sources: ZipInputs<T>): RDD<T> {
  const { inputs, shape } = flattenInputs(sources);
  return view(name, inputs, shape);
}

function view<T>(name: string, inputs: Source<unknown>[], shape: ShapeText): RDD<T> {
  const declaration = { name, inputs, operation: gatherRecord<T>, args: shape, cheap: true, readOnly: true };
  return firstDataset(inputs).context.derive<unknown[], ShapeText, T>(declaration);
}

/** One field of each partition's only record. It costs nothing, provided that `whole` is stored. */
export function fieldOf<T, Name extends keyof T & string>(whole: RDD<T>, name: Name): RDD<T[Name]> {
  const field = view<T[Name]>(name, [whole], JSON.stringify(['only', 0, name] satisfies Shape));
  origins.set(field, { whole, field: name });
  return field;
}

/** The inverse of `fieldOf`: one record a partition, made of the only records of several stored datasets. */
export function recordOf<T extends object>(name: string, fields: { [Name in keyof T]: RDD<T[Name]> }): RDD<T> {
  return bundle(name, fields as ZipInputs<T>);
}
