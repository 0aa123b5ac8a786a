// Keyed operators hold pairs as columns, which saves an array for every pair, and often an object for every value.
import { inspect } from 'node:util';
import { InputError } from '../../errors.js';
import type { Batches } from '../../program/operation.js';
import { assemblerOf, cellOf, literalOf, membersOf } from '../../wire/columnar/members.js';
import { Batcher, PROBE_LENGTH } from '../records/batcher.js';
import { sizeOfAll } from '../records/size-of.js';

/** Some pairs, never none. `keys[row]` goes with the value that `shape` makes of that row of the columns. */
export interface Chunk<K, V> {
  readonly keys: readonly K[];
  readonly columns: readonly (readonly unknown[])[];
  /** The text of a literal, as `assemblerOf` takes it. */
  readonly shape: string;
  /** Only carries the type of the values. */
  readonly valueType?: V;
}

export type Chunks<K, V> = Iterable<Chunk<K, V>>;

/** The shape of a chunk whose one column holds the values themselves. */
export const WHOLE = cellOf(0);
const DEEPEST_SHAPE = 4;
const MOST_COLUMNS = 32;
/** Begins the stored form of a chunk that has another shape. No key can be a symbol. */
const SHAPE_MARK = Symbol.for('arcflow.shape');

export function chunkOf<K, V>(keys: readonly K[], values: readonly V[]): Chunk<K, V> {
  return { keys, columns: [values], shape: WHOLE };
}

export function valuesOf<V>({ keys, columns, shape }: Chunk<unknown, V>): readonly V[] {
  return shape === WHOLE ? (columns[0] as readonly V[]) : assemblerOf<V>(shape).all(columns, keys.length);
}

export function sliceOf<K, V>({ keys, columns, shape }: Chunk<K, V>, start: number, end: number): Chunk<K, V> {
  return { keys: keys.slice(start, end), columns: columns.map(column => column.slice(start, end)), shape };
}

export function chunkBytes({ keys, columns }: Chunk<unknown, unknown>): number {
  return columns.reduce((bytes, column) => bytes + sizeOfAll(column), sizeOfAll(keys, 8));
}

/**
 * Takes values that are tuples or records of primitives apart. They then cross the shuffle and the sort without
 * being objects, which costs a third as much. After the first values that will not do, it tries no more.
 */
export function* shredded<K, V>(chunks: Chunks<K, V>): Chunks<K, V> {
  let state: 'too few so far' | 'shredding' | 'given up' = 'too few so far';
  for (const chunk of chunks) {
    if (state === 'too few so far' && chunk.keys.length >= PROBE_LENGTH) state = 'shredding';
    const columns: (readonly unknown[])[] = [];
    const shape = state === 'shredding' ? shred(valuesOf(chunk), columns, DEEPEST_SHAPE) : undefined;
    if (state === 'shredding' && (shape === undefined || shape === WHOLE)) state = 'given up';
    yield shape === undefined ? chunk : { keys: chunk.keys, columns, shape };
  }
}

/** Adds the columns of primitives that make up `values`, and gives their shape. */
function shred(values: readonly unknown[], columns: (readonly unknown[])[], depth: number): string | undefined {
  if (arePrimitives(values)) return columns.length < MOST_COLUMNS ? cellOf(columns.push(values) - 1) : undefined;
  const members = depth > 0 ? membersOf(values) : undefined;
  if (!members) return undefined;
  const shapes: string[] = [];
  for (const column of members.columns) {
    const shape = shred(column, columns, depth - 1);
    if (shape === undefined) return undefined;
    shapes.push(shape);
  }
  return literalOf(members.names, shapes);
}

function arePrimitives(values: readonly unknown[]): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value === 'function' || (typeof value === 'object' && value !== null)) return false;
  }
  return true;
}

export function notAPair(record: unknown): InputError {
  const shown = inspect(record, { depth: 1, maxArrayLength: 5, maxStringLength: 40, breakLength: Infinity });
  return new InputError(`a keyed operator needs [key, value] pairs, but found ${shown}; make pairs with keyBy()`);
}

export function* unzip<K, V>(input: Batches<readonly [K, V]>): Chunks<K, V> {
  for (const pairs of input) if (pairs.length > 0) yield unzipBatch(pairs);
}

function unzipBatch<K, V>(pairs: readonly (readonly [K, V])[]): Chunk<K, V> {
  const keys = new Array<K>(pairs.length);
  const values = new Array<V>(pairs.length);
  for (let row = 0; row < pairs.length; row++) {
    const pair = pairs[row];
    if (!Array.isArray(pair) || pair.length !== 2) throw notAPair(pair);
    keys[row] = pair[0];
    values[row] = pair[1];
  }
  return chunkOf(keys, values);
}

export function* zipChunks<K, V>(chunks: Chunks<K, V>): Batches<[K, V]> {
  const pairs = new Batcher<[K, V]>();
  for (const chunk of chunks) {
    const { keys } = chunk;
    const values = valuesOf(chunk);
    for (let row = 0; row < keys.length; row++) if (pairs.add([keys[row], values[row]])) yield pairs.take();
  }
  yield pairs.take();
}

/** A chunk is stored and shuffled as consecutive batches: its shape unless that is `WHOLE`, its keys, its columns. */
export function batchesOf({ keys, columns, shape }: Chunk<unknown, unknown>): (readonly unknown[])[] {
  return shape === WHOLE ? [keys, ...columns] : [[SHAPE_MARK, shape, columns.length], keys, ...columns];
}

export function* toStored(chunks: Chunks<unknown, unknown>): Batches<unknown> {
  for (const chunk of chunks) yield* batchesOf(chunk);
}

export function* fromStored<K, V>(stored: Batches<unknown>): Chunks<K, V> {
  const batches = stored[Symbol.iterator]();
  const next = (): readonly unknown[] => batches.next().value as readonly unknown[];
  for (let first = next(); first; first = next()) {
    const isShaped = first[0] === SHAPE_MARK;
    const [, shape, width] = (isShaped ? first : [SHAPE_MARK, WHOLE, 1]) as [symbol, string, number];
    const keys = (isShaped ? next() : first) as readonly K[];
    yield { keys, columns: Array.from({ length: width }, next), shape };
  }
}

/** The input of a keyed operator: stored chunks if it came through a shuffle, and pairs if it was already in place. */
export function chunksOf<K, V>(input: Batches<unknown>, shuffled: boolean): Chunks<K, V> {
  return shuffled ? fromStored(input) : shredded(unzip(input as Batches<[K, V]>));
}
