import { sharedArray } from '../../wire/shared-memory.js';
import {
  columnReader,
  constantColumn,
  fieldsOfRecord,
  isRecordOfNumbers,
  packColumn,
  sliceColumn,
  unpackColumn,
  type Column,
} from './column.js';

/** A column that is being written. It takes the form of its first value, and widens when a later one does not fit. */
export class MutableColumn<T> {
  private numbers: Float64Array | undefined;
  private column: Column<T> | undefined;

  constructor(readonly length: number) {}

  static copyOf<T>(column: Column<T>): MutableColumn<T> {
    const copy = new MutableColumn<T>(column.length);
    if (column.length === 0) return copy;
    const target = copy.shapeFor(columnReader(column)(0));
    if (column.kind === 'number') copy.numbers!.set(column.values);
    else if (column.kind === 'record' && target.kind === 'record') {
      column.values.forEach((values, field) => target.values[field].set(values));
    } else if (column.kind === 'constant' && copy.numbers) copy.numbers.fill(column.value as number);
    else {
      const read = columnReader(column);
      for (let row = 0; row < column.length; row++) copy.set(row, read(row));
    }
    return copy;
  }

  /** The values so far, without a copy. It is valid until the next write. */
  get view(): Column<T> {
    return this.column ?? constantColumn(undefined as T, this.length);
  }

  set(row: number, value: T): void {
    if (typeof value === 'number' && this.numbers !== undefined) this.numbers[row] = value;
    else this.setOther(row, value);
  }

  /** The most compact column of the first `length` rows. Rows that `present` marks with 0 may hold anything. */
  finish(present?: Uint8Array, length = this.length): Column<T> {
    const column = length < this.length ? sliceColumn(this.view, 0, length) : this.view;
    return column.kind === 'any' ? packColumn(column.values, present) : column;
  }

  private setOther(row: number, value: T): void {
    const column = this.column ?? this.shapeFor(value);
    if (column.kind === 'any') column.values[row] = value;
    else if (column.kind === 'number' && typeof value === 'number') column.values[row] = value;
    else if (column.kind === 'record' && isRecordOfNumbers(value, column.fields)) {
      let field = 0;
      for (const name in value) column.values[field++][row] = value[name] as number;
    } else {
      const values = unpackColumn(column);
      values[row] = value;
      this.column = { kind: 'any', length: this.length, values };
      this.numbers = undefined;
    }
  }

  private shapeFor(value: T): Column<T> {
    const { length } = this;
    const numbers = (): Float64Array => sharedArray(Float64Array, length);
    if (typeof value === 'number')
      return (this.column = { kind: 'number', length, values: (this.numbers = numbers()) });
    const fields = fieldsOfRecord(value);
    if (fields) return (this.column = { kind: 'record', length, fields, values: fields.map(numbers) });
    return (this.column = { kind: 'any', length, values: unpackColumn(constantColumn(value, length)) });
  }
}
