/** Where a value lives on every executor: a module (empty for the global object), then a path of property names. */
export type Reference = [module: string, ...path: string[]];

/** The primitive properties of a package's function, as the driver has them. */
export type Settings = [name: string, value: unknown][];

/** A value inside a table: a primitive that MessagePack keeps exactly, or the index of an entry. */
export type FlatValue = null | undefined | boolean | number | string | [entry: number];

/** Bytes inside a table: small ones in place, large ones as the index of a part of the frame. */
export type Bytes = Uint8Array | number;

/** A property that plain assignment would not restore. */
export type Descriptor = [key: FlatValue, enumerable: boolean, value: FlatValue, get?: FlatValue, set?: FlatValue];

/** The properties of an object: names with values, then the unusual ones, then a prototype other than its kind's. */
export type Properties = [names: string[], values: FlatValue[], descriptors?: Descriptor[], prototype?: FlatValue];

/** One object of a value, or one primitive that MessagePack would alter. */
export type Entry =
  | [kind: 'negative zero']
  | [kind: 'utf16', codeUnits: Bytes]
  | [kind: 'bigint', digits: string]
  | [kind: 'symbol', key: string]
  | [kind: 'reference', reference: Reference, settings?: Settings]
  | [kind: 'private store', type: 'WeakMap' | 'WeakSet', token: string, owner: FlatValue, staticValue: FlatValue]
  | [kind: 'variable', id: number]
  | [kind: 'bytes', type: string, bytes: Bytes]
  | [kind: 'url', href: string]
  | [kind: 'prototype', constructor: FlatValue]
  | [kind: 'bound', target: FlatValue, self: FlatValue, leading: FlatValue[]]
  | [kind: 'object', properties: Properties]
  | [kind: 'array', properties: Properties | null, length: number, items: FlatValue[]]
  | [kind: 'map', properties: Properties, keys: FlatValue[], values: FlatValue[]]
  | [kind: 'set', properties: Properties, members: FlatValue[]]
  | [kind: 'date', properties: Properties, time: number]
  | [kind: 'regexp', properties: Properties, source: FlatValue, flags: string]
  | [kind: 'boxed', primitive: FlatValue]
  | [kind: 'error', properties: Properties]
  | [kind: 'function', properties: Properties, code: Code];

export interface Code {
  name: string;
  expression: string;
  names: string[];
  values: FlatValue[];
  /** What was assigned to the function's `prototype` object. */
  members: Properties | null;
  /** Classes only: the parent, and a token that is the same wherever this class has been shipped. */
  class: { parent: FlatValue; token: string } | null;
}

/** A shared variable, such as a broadcast, travels as the id under this key; each executor has its own object. */
export const VARIABLE_ID = Symbol.for('arcflow.variable');

export interface SharedVariable {
  readonly [VARIABLE_ID]: number;
}

/** An object that must stay on the driver has the remedy under this key. */
export const DRIVER_ONLY = Symbol.for('arcflow.driverOnly');

/** Whether MessagePack restores this primitive exactly. False for objects. */
export function isExactPrimitive(value: unknown): value is null | undefined | boolean | number | string {
  if (typeof value === 'number') return value !== 0 || 1 / value > 0;
  // UTF-8 has no lone surrogates, and its decoder drops a leading byte-order mark.
  if (typeof value === 'string') return value.isWellFormed() && value.charCodeAt(0) !== 0xfeff;
  return value === null || value === undefined || typeof value === 'boolean';
}
