import { refusePromise } from '../../rdd/operators/promises.js';
import { joinKinds, kindOfValue, type Kind } from '../../wire/compiler/values.js';
import { sharedArray } from '../../wire/shared-memory.js';
import {
  columnReader,
  compactColumn,
  constantColumn,
  numberColumn,
  sealColumn,
  sliceColumn,
  unpackColumn,
  type Column,
} from './column.js';
import { structColumn, structureOf, TAGGED_VALUES, TaggedColumn } from './column-forms.js';
import { fieldAt, fits, shapeOf, type Shape } from './shape.js';

/** A column that is being written. It takes the form of its first value, and widens when a later one does not fit. */
export class MutableColumn<T> {
  /** Set while every row is a number. */
  numbers: Float64Array | undefined;
  /** Set while every row is an object of one shape. */
  struct: { shape: Shape; parts: MutableColumn<unknown>[] } | undefined;
  private tagged: { tags: Uint8Array; numbers?: Float64Array } | undefined;
  private values: T[] | undefined;
  /** What all of `values` are. */
  private holds: Kind = 'unknown';
  /** The column that it is a copy of, until the first write. So a field that never changes is never copied. */
  original: Column<T> | undefined;

  constructor(readonly length: number) {}

  static copyOf<T>(column: Column<T>): MutableColumn<T> {
    const copy = new MutableColumn<T>(column.length);
    const structure = structureOf(column);
    if (structure)
      copy.struct = { shape: structure.shape, parts: structure.parts.map(part => MutableColumn.copyOf(part)) };
    else if (column.length > 0) copy.original = column;
    return copy;
  }

  /** Whether it has neither been written nor copied from another. */
  get isBlank(): boolean {
    return !(this.numbers || this.struct || this.tagged || this.values || this.original);
  }

  /** The values so far, without a copy. A row of it is valid until that row is written. */
  get view(): Column<T> {
    const { length, numbers, struct, tagged, values } = this;
    if (numbers) return numberColumn(numbers) as Column<T>;
    if (struct)
      return structColumn(
        length,
        struct.shape,
        struct.parts.map(part => part.view),
      );
    if (tagged) return new TaggedColumn(tagged.tags, tagged.numbers);
    if (values) return { kind: 'any', length, values, holds: this.holds } as Column<T>;
    return this.original ?? constantColumn(undefined as T, length);
  }

  set(row: number, value: T): void {
    if (typeof value === 'number' && this.numbers !== undefined) this.numbers[row] = value;
    else this.setOther(row, value);
  }

  /** The array that numbers can be written to directly, if all rows are numbers or none has been written. */
  writableNumbers(): Float64Array | undefined {
    this.own(0 as T);
    return this.numbers;
  }

  /** The same for booleans, as their tags. */
  writableTags(): Uint8Array | undefined {
    this.own(false as T);
    return this.tagged?.tags;
  }

  /** The most compact column of the first `length` rows. Rows that `present` marks with 0 may hold anything. */
  finish(present?: Uint8Array, length = this.length): Column<T> {
    const { struct, values, original } = this;
    if (struct)
      return structColumn(
        length,
        struct.shape,
        struct.parts.map(part => part.finish(present, length)),
      );
    if (values) return compactColumn(length < this.length ? values.slice(0, length) : values, present);
    return original ? sealColumn(sliceColumn(original, 0, length)) : sliceColumn(this.view, 0, length);
  }

  private setOther(row: number, value: T): void {
    const { struct, values } = this;
    if (values) {
      values[row] = refusePromise(value);
      if (typeof value !== this.holds) this.holds = joinKinds(this.holds, kindOfValue(value));
    } else if (struct && fits(value, struct.shape)) {
      const { shape, parts } = struct;
      for (let at = 0; at < parts.length; at++) parts[at].set(row, fieldAt(value, shape, at));
    } else if (this.own(refusePromise(value))) this.set(row, value);
    else if (struct || !this.setTagged(row, value)) {
      this.values = unpackColumn(this.view);
      this.holds = struct ? 'unknown' : 'primitive';
      this.numbers = this.struct = this.tagged = undefined;
      this.set(row, value);
    }
  }

  private setTagged(row: number, value: T): boolean {
    const tag = typeof value === 'number' ? 0 : TAGGED_VALUES.indexOf(value);
    if (tag < 0) return false;
    const tagged = (this.tagged ??= { tags: sharedArray<Uint8Array>(Uint8Array, this.length), numbers: this.numbers });
    this.numbers = undefined;
    tagged.tags[row] = tag;
    if (typeof value !== 'boolean') tagged.numbers ??= sharedArray(Float64Array, this.length);
    if (tag === 0) tagged.numbers![row] = value as number;
    return true;
  }

  /** Gives it storage of its own, shaped for `value` if it has no rows yet. Says whether it had none before. */
  private own(value: T): boolean {
    const { length, original } = this;
    if (this.numbers || this.struct || this.tagged || this.values) return false;
    this.original = undefined;
    const first = original ? columnReader(original)(0) : value;
    const shape = shapeOf(first);
    if (typeof first === 'number') this.numbers = sharedArray(Float64Array, length);
    else if (TAGGED_VALUES.includes(first)) this.tagged = { tags: sharedArray<Uint8Array>(Uint8Array, length) };
    else if (shape) this.struct = { shape, parts: shape.keys.map(() => new MutableColumn(length)) };
    else this.values = unpackColumn(constantColumn(first, length));
    this.holds = kindOfValue(first);

    if (original?.kind === 'number') this.numbers!.set(original.values);
    else if (original?.kind === 'constant' && this.numbers) this.numbers.fill(original.value as number);
    else if (original) {
      const read = columnReader(original);
      for (let row = 0; row < length; row++) this.set(row, read(row));
    }
    return true;
  }
}
