// A graph is four datasets of one record a partition, so that a derived graph shares those that it does not change.
import type { Batches } from '../fleet/operation.js';
import { onlyRecord } from '../rdd/narrow.js';
import type { RDD } from '../rdd/rdd.js';
import { shipByReference } from '../wire/references.js';
import type { Fragment } from './fragment.js';

export type Parts<V, E> = { [Name in keyof Fragment<V, E>]: RDD<Fragment<V, E>[Name]> };

function pickField([input]: [Batches<Record<string, unknown>>], field: string): Batches<unknown> {
  return [[onlyRecord(input)[field]]];
}

function joinFields(inputs: Batches<unknown>[], fields: string[]): Batches<unknown> {
  return [[Object.fromEntries(fields.map((field, index) => [field, onlyRecord(inputs[index])]))]];
}

/** One field of each partition's only record. It costs nothing, provided that `whole` is stored. */
export function fieldOf<T, Name extends keyof T & string>(whole: RDD<T>, name: Name): RDD<T[Name]> {
  const inputs = [whole as RDD<Record<string, unknown>>] as [RDD<Record<string, unknown>>];
  const declaration = { name, inputs, operation: pickField, args: name, cheap: true, readOnly: true };
  return whole.context.derive<[Record<string, unknown>], string, unknown>(declaration) as RDD<T[Name]>;
}

/** The inverse of `fieldOf`: one record a partition, made of the only records of several stored datasets. */
export function recordOf<T extends object>(name: string, fields: { [Name in keyof T]: RDD<T[Name]> }): RDD<T> {
  const inputs = Object.values<RDD<unknown>>(fields);
  const declaration = { name, inputs, operation: joinFields, args: Object.keys(fields), cheap: true, readOnly: true };
  return inputs[0].context.derive<unknown[], string[], unknown>(declaration) as RDD<T>;
}

shipByReference(import.meta.url, { pickField, joinFields });
