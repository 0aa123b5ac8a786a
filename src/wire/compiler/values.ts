// What the compiler knows of a value while it reads a function. The records that a function takes apart and builds
// exist only here, as their fields, so the generated loop allocates nothing.
import type * as ESTree from 'estree';

/** `primitive` is anything but an object or a function. */
export type Kind = 'number' | 'boolean' | 'string' | 'primitive' | 'unknown';

/** Finds a value among the inputs of one run. The same code serves later runs, whose captured values are new. */
export type Fetch<T = unknown> = (inputs: never) => T;

/** A value that exists at run time. Its `code` has no effect, and may be repeated. */
export interface Scalar {
  is: 'scalar';
  code: string;
  kind: Kind;
  literal?: { value: unknown };
  /** It is the same all through the inner loop, and so is any arithmetic on such values. */
  isInvariant?: boolean;
  /** Names the stored field that it is, unchanged. A result that only passes it on can share the column. */
  origin?: string;
}

/** A stored field that is dear to read, and so is read only if something looks at it. */
export interface Deferred {
  is: 'deferred';
  origin: string;
  read(): Scalar;
}

export type Form = 'object' | 'array' | 'date' | 'Float64Array' | 'Float32Array' | 'Int32Array';

/** A list of at most this many items can be virtual. */
export const LONGEST_LIST = 16;

/** An object that is never allocated. The fields of an array are its indices, and a date has the one field `time`. */
export interface Virtual {
  is: 'virtual';
  site: string;
  form: Form;
  /** That of its class, if it has one. */
  prototype?: Captured;
  fields: Map<string, Cell>;
  region: Region;
  /** The slots that hold a copy of it, which a later change would not reach. */
  aliases: string[];
  /** It is a copy of an object that a loop may change. */
  mayChange?: boolean;
}

/** Something from outside the function, as it was when the code was generated. */
export interface Captured {
  is: 'captured';
  value: unknown;
  fetch: Fetch;
  /** The name of a standard global, such as `Math.min`. */
  path?: string;
  /** The class in whose text it stands, if it is a method. */
  owner?: Captured;
}

/** A function that is written inside the one being compiled. */
export interface Lambda {
  is: 'lambda';
  site: string;
  node: ESTree.Function;
  scope: Scope;
}

/** An object whose members the operator supplies, as an edge with its `sendToDst` is. */
export interface Host {
  is: 'host';
  name: string;
  /** It stands for a value of any type, so nothing is known of it but what is read from it. */
  isProbe?: boolean;
  get(key: string, site: string): Value;
}

/** A function that the operator or the compiler supplies. */
export interface Intrinsic {
  is: 'intrinsic';
  name: string;
  call(args: Value[], site: string): Value;
}

export type Value = Scalar | Deferred | Virtual | Captured | Lambda | Host | Intrinsic;

/** A stretch of code that runs straight through. Within one, an assignment can be followed at compile time. */
export type Region = object;

/** A variable or a field. */
export interface Cell {
  readonly isMutable: boolean;
  read(): Value;
  write(value: Value): void;
}

export interface Scope {
  /** The cell of a variable that the function declares, or the value of one that it captures. */
  lookUp(name: string): Cell | Value;
}

/** The common structure of the values that meet in one place. */
export type Layout = Leaf | Branch;

export interface Leaf {
  kind: Kind;
  origin?: string;
}

export interface Branch {
  form: Form;
  prototype?: Captured;
  fields: [key: string, layout: Layout][];
}

/** Why a function takes the general path. The message completes "it ...". */
export class Unsupported extends Error {}

export function scalar(code: string, kind: Kind): Scalar {
  return { is: 'scalar', code, kind };
}

export function literal(value: undefined | null | boolean | number | string): Scalar {
  const text = typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value);
  const code = typeof value === 'number' ? `(${text})` : text;
  return { is: 'scalar', code, kind: kindOfValue(value), literal: { value }, isInvariant: true };
}

export const UNDEFINED = literal(undefined);

export function kindOfValue(value: unknown): Kind {
  const type = typeof value;
  if (type === 'number' || type === 'boolean' || type === 'string') return type;
  return Object(value) === value ? 'unknown' : 'primitive';
}

export function literalOf(value: Value): Scalar['literal'] {
  return value.is === 'scalar' ? value.literal : undefined;
}

/** Whether it is sure to be an object or a function, and so true and not nullish. */
export function isSurelyObject(value: Value): boolean {
  if (value.is === 'captured') return value.path !== undefined;
  return value.is === 'host' ? !value.isProbe : value.is !== 'scalar' && value.is !== 'deferred';
}

export function isList({ form }: { form: Form }): boolean {
  return form !== 'object' && form !== 'date';
}

export function layoutOf(value: Value): Layout {
  if (value.is === 'scalar') return { kind: value.kind, origin: value.origin };
  if (value.is === 'deferred') return { kind: 'unknown', origin: value.origin };
  if (value.is !== 'virtual') return { kind: 'unknown' };
  const { form, prototype, fields } = value;
  return { form, prototype, fields: Array.from(fields, ([key, cell]) => [key, layoutOf(cell.read())]) };
}

export function joinKinds(a: Kind, b: Kind): Kind {
  return a === b ? a : a === 'unknown' || b === 'unknown' ? 'unknown' : 'primitive';
}

/** The narrowest layout that holds both. It is `old` itself if that does. */
export function joinLayouts(old: Layout, added: Layout): Layout {
  if ('kind' in old && 'kind' in added) {
    const kind = joinKinds(old.kind, added.kind);
    const origin = old.origin === added.origin ? old.origin : undefined;
    return kind === old.kind && origin === old.origin ? old : { kind, origin };
  }
  if ('kind' in old) return joinLayouts(old, { kind: 'unknown' });
  if ('kind' in added || !isAlike(old, added)) return { kind: 'unknown' };
  const fields = old.fields.map(([key, part], at): [string, Layout] => [key, joinLayouts(part, added.fields[at][1])]);
  return fields.every(([, part], at) => part === old.fields[at][1]) ? old : { ...old, fields };
}

function isAlike(a: Branch, b: Branch): boolean {
  if (a.form !== b.form || a.prototype?.value !== b.prototype?.value) return false;
  return a.fields.length === b.fields.length && a.fields.every(([key], at) => key === b.fields[at][0]);
}

export function leavesOf(layout: Layout): Leaf[] {
  return 'kind' in layout ? [layout] : layout.fields.flatMap(([, part]) => leavesOf(part));
}
