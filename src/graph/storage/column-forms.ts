// The forms of a column, and how a row is read from each.
import { createHash } from 'node:crypto';
import { decodeBatch, encodeBatch } from '../../wire/batch.js';
import { kindOfValue, type Kind } from '../../wire/compiler/values.js';
import type { Frame } from '../../wire/frame.js';
import { assembler, fieldAt, shapeOf, type Shape } from './shape.js';

/**
 * The attributes of some vertices or edges. Numbers, and records of numbers, live in typed arrays. Other objects are
 * kept as a column for each field too, and the `values` of such a column are put together when they are asked for.
 */
export type Column<T> =
  | { kind: 'constant'; length: number; value: T }
  | { kind: 'number'; length: number; values: Float64Array }
  | { kind: 'record'; length: number; fields: string[]; values: Float64Array[] }
  | { kind: 'any'; length: number; values: T[] };

export interface Reader<T> {
  (row: number): T;
  /** What all rows are, if that is known. */
  holds?: Kind;
}

/** An object's shape with the columns of its fields. */
export interface Structure {
  shape: Shape;
  parts: Column<unknown>[];
}

const unpacked = new WeakMap<object, unknown[]>();

/** Passes for a plain column of the kind `any` wherever its form is not known. */
abstract class CompactColumn<T> {
  readonly kind = 'any';

  constructor(readonly length: number) {}

  get values(): T[] {
    if (!unpacked.has(this)) unpacked.set(this, unpackColumn(this));
    return unpacked.get(this) as T[];
  }
}

/** Records, class instances, dates and short lists. */
export class StructColumn<T> extends CompactColumn<T> implements Structure {
  constructor(
    length: number,
    readonly shape: Shape,
    readonly parts: Column<unknown>[],
  ) {
    super(length);
  }
}

/** What the tags of a `TaggedColumn` stand for. The tag 0 says that the row has a number. */
export const TAGGED_VALUES: readonly unknown[] = [0, false, true, null, undefined];

/** Booleans, or a mixture of these with numbers, null and undefined. */
export class TaggedColumn<T> extends CompactColumn<T> {
  /** @param numbers absent if all rows are booleans */
  constructor(
    readonly tags: Uint8Array,
    readonly numbers?: Float64Array,
  ) {
    super(tags.length);
  }
}

const ROWS_PER_CHUNK = 1 << 16;

/** The decoded chunks of sealed columns. A column that is stored again in every round is decoded only once. */
const openedById = new Map<string, WeakRef<unknown[][]>>();
const opened = new WeakMap<object, unknown[][]>();
const closings = new FinalizationRegistry<string>(id => openedById.get(id)?.deref() ?? openedById.delete(id));

/** Strings and other values, as bytes. Like a typed array, it is stored again and again without a copy. */
export class SealedColumn<T> extends CompactColumn<T> {
  readonly chunks: Frame[] = [];
  readonly holds: Kind;
  /** A hash of the bytes. */
  readonly id: string;

  constructor(values: T[]) {
    super(values.length);
    this.holds = kindOfValues(values);
    const hash = createHash('sha1');
    for (let first = 0; first < values.length; first += ROWS_PER_CHUNK) {
      const frame = encodeBatch(values.slice(first, first + ROWS_PER_CHUNK));
      for (const part of frame) hash.update(part);
      this.chunks.push(frame);
    }
    this.id = hash.digest('base64');
  }

  reader(): Reader<T> {
    const { chunks, id } = this;
    let decoded = openedById.get(id)?.deref() as T[][] | undefined;
    if (!decoded) {
      openedById.set(id, new WeakRef((decoded = [])));
      closings.register(decoded, id);
    }
    opened.set(this, decoded);
    return row => (decoded[row >>> 16] ??= decodeBatch<T>(chunks[row >>> 16]))[row & (ROWS_PER_CHUNK - 1)];
  }
}

const kinds = new WeakMap<unknown[], Kind>();

function kindOfValues(values: unknown[]): Kind {
  if (!kinds.has(values)) {
    const isStrings = values.every(value => typeof value === 'string');
    kinds.set(values, isStrings ? 'string' : values.some(value => Object(value) === value) ? 'unknown' : 'primitive');
  }
  return kinds.get(values)!;
}

/** What the rows of a column without a structure hold. */
export function kindOf(column: Column<unknown>): Kind {
  if ('holds' in column) return column.holds as Kind;
  if (column instanceof TaggedColumn) return column.numbers ? 'primitive' : 'boolean';
  if (column.kind === 'constant') return kindOfValue(column.value);
  if (column.kind === 'number') return 'number';
  return column.kind === 'record' || column instanceof StructColumn ? 'unknown' : kindOfValues(column.values);
}

export function constantColumn<T>(value: T, length: number): Column<T> {
  return { kind: 'constant', length, value };
}

export function numberColumn(values: Float64Array): Column<number> {
  return { kind: 'number', length: values.length, values };
}

/** The column of objects with these fields. */
export function structColumn<T>(length: number, shape: Shape, parts: Column<unknown>[]): Column<T> {
  const isRecord = shape.form === 'object' && !shape.prototype && parts.length > 0;
  if (!isRecord || !parts.every(part => part.kind === 'number')) return new StructColumn(length, shape, parts);
  return { kind: 'record', length, fields: shape.keys, values: parts.map(part => part.values) };
}

/** The fields of a column whose rows are objects of one shape, if it has them at hand. */
export function structureOf(column: Column<unknown>): Structure | undefined {
  if (column instanceof StructColumn) return column;
  if (column.kind === 'record')
    return { shape: { form: 'object', keys: column.fields }, parts: column.values.map(numberColumn) };
  if (column.kind !== 'constant') return undefined;
  const shape = shapeOf(column.value);
  return (
    shape && {
      shape,
      parts: shape.keys.map((_, at) => constantColumn(fieldAt(column.value, shape, at), column.length)),
    }
  );
}

/** A function from a row to its value. */
export function columnReader<T>(column: Column<T>): Reader<T> {
  return guardedReader(column, read => read);
}

/** @param guard wraps the readers that would give the column's own objects, and not new ones */
export function guardedReader<T>(column: Column<T>, guard: <U>(read: Reader<U>) => Reader<U>): Reader<T> {
  if (column.kind === 'number') {
    const { values } = column;
    return row => values[row] as T;
  }
  if (column instanceof TaggedColumn) {
    const { tags, numbers } = column;
    return row => (tags[row] === 0 && numbers ? numbers[row] : TAGGED_VALUES[tags[row]]) as T;
  }
  if (column.kind === 'record' || column instanceof StructColumn) {
    const { shape, parts } = structureOf(column)!;
    return assembler(
      shape,
      parts.map(part => (part.kind === 'number' ? part.values : guardedReader(part, guard))),
    ) as Reader<T>;
  }
  if (column instanceof SealedColumn) return guard(column.reader() as Reader<T>);
  if (column.kind === 'constant') {
    const { value } = column;
    return guard(() => value);
  }
  const { values } = column;
  return guard(row => values[row]);
}

export function unpackColumn<T>(column: Column<T>): T[] {
  const read = columnReader(column);
  const values: T[] = [];
  for (let row = 0; row < column.length; row++) values.push(read(row));
  return values;
}
