import { Packr } from 'msgpackr/pack';
import { effectsOf, type Effects } from './closures/effects.js';
import { isExactPrimitive, type Entry, type FlatValue, type SharedVariable } from './entry.js';
import { flatten, isDense } from './flatten.js';
import type { Frame } from './frame.js';
import { Reviver, type DecodeOptions } from './revive.js';
import { copyBytes, isShared } from './shared-memory.js';

export interface EncodeOptions {
  /** Typed arrays in shared memory are kept instead of copied. The caller promises that they never change again. */
  lend?: boolean;
  /** No large typed array is copied. The frame must be written out before any of them changes. */
  alias?: boolean;
  /** Receives each shared variable that the value holds. */
  variables?: SharedVariable[];
  /** Is told what the functions in the value may do. */
  onEffects?(effects: Effects): void;
  /** Is shown the value's table, unless it is a tree of ordinary data. */
  onEntries?(entries: readonly Entry[]): void;
}

/** A tree of ordinary data goes to MessagePack as it is. Anything else goes as a table of entries. */
type Head = [tree: unknown] | [root: FlatValue, entries: Entry[]];

const PLAIN_DEPTH = 12;
/** Keys that MessagePack's writer or reader gives a meaning. */
const SPECIAL_KEYS = new Set(['__proto__', 'constructor', 'toJSON', 'hasOwnProperty']);

const packr = new Packr({ useRecords: true });

/** Encodes a value, functions and class instances included, so that `decode` gives an exact copy. */
export function encode(value: unknown, options: EncodeOptions = {}): Frame {
  if (isPlain(value, PLAIN_DEPTH)) return [pack([value])];
  const { root, entries, columns, variables } = flatten(value);
  options.variables?.push(...variables);
  options.onEffects?.(effectsOf(entries));
  options.onEntries?.(entries);
  const keep = (column: Uint8Array): Uint8Array =>
    options.alias || (options.lend && isShared(column)) ? column : copyBytes(column);
  return [pack([root, entries]), ...columns.map(keep)];
}

export function decode<T = unknown>(frame: Frame, options: DecodeOptions = {}): T {
  const head = unpack(frame);
  return (head.length === 1 ? head[0] : new Reviver(head[1], frame, options).revive(head[0])) as T;
}

/** The root and the entries of an encoded value, unless it is a tree of ordinary data. */
export function tableOf(frame: Frame): [root: FlatValue, entries: Entry[]] | undefined {
  const head = unpack(frame);
  return head.length === 1 ? undefined : head;
}

function unpack([head]: Frame): Head {
  return packr.unpack(Buffer.from(head.buffer, head.byteOffset, head.length)) as Head;
}

function pack(head: Head): Uint8Array {
  return copyBytes(packr.pack(head));
}

/** Whether MessagePack alone restores this value. The depth limit also turns cycles away. */
function isPlain(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return isExactPrimitive(value);
  if (depth === 0) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) {
    const items = value as unknown[];
    for (let index = 0; index < items.length; index++) if (!isPlain(items[index], depth - 1)) return false;
    return isDense(items);
  }
  if (prototype !== Object.prototype) return false;
  let keys = 0;
  for (const key in value) {
    if (SPECIAL_KEYS.has(key) || !isExactPrimitive(key)) return false;
    if (!isPlain((value as Record<string, unknown>)[key], depth - 1)) return false;
    keys++;
  }
  return Reflect.ownKeys(value).length === keys;
}
