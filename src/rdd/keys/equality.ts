// Keys compare by value. Primitives are equal as they are in a Map; objects are equal when their contents are.
import { types } from 'node:util';
import { KeyError } from '../../errors.js';
import { mix } from '../../random.js';

const float = new Float64Array(1);
const words = new Uint32Array(float.buffer);

const DEEPEST_KEY = 200;

export function hashNumber(value: number): number {
  if ((value | 0) === value) return mix(value);
  if (value !== value) return 0;
  float[0] = value;
  return mix(words[0] ^ mix(words[1]));
}

function hashString(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return mix(hash);
}

/** A 32-bit hash that is the same for equal keys, in every process. */
export function hashKey(key: unknown): number {
  if (typeof key === 'number') return hashNumber(key);
  return typeof key === 'string' ? hashString(key) : hashValue(key, 0);
}

function hashValue(key: unknown, depth: number): number {
  if (typeof key === 'number' || typeof key === 'string') return hashKey(key);
  if (typeof key === 'bigint') return hashString(`${key}n`);
  if (typeof key === 'function' || typeof key === 'symbol') throw notAKey(key);
  if (typeof key !== 'object' || key === null) return hashString(String(key));
  requireShallow(depth);
  let hash = 1;
  if (Array.isArray(key)) {
    for (let index = 0; index < key.length; index++) {
      hash = mix(Math.imul(hash, 31) + hashValue(key[index], depth + 1));
    }
  } else if (isRecord(key)) {
    // A sum, so that the order of the fields does not matter.
    for (const name in key) hash = (hash + mix(hashString(name) ^ hashValue(key[name], depth + 1))) >>> 0;
  } else {
    const { members, ordered } = contentsOf(key);
    if (ordered) return hashValue(members, depth);
    for (const member of members) hash = (hash + hashValue(member, depth + 1)) >>> 0;
  }
  return hash;
}

/** The error for a function or a symbol, which have an identity and no value. */
export function notAKey(key: unknown): KeyError {
  return new KeyError(`a ${typeof key} cannot be a key, or a part of one; use a string or a number that names it`);
}

export function requireShallow(depth: number): void {
  if (depth > DEEPEST_KEY) throw new KeyError(`a key contains itself, or is nested more than ${DEEPEST_KEY} deep`);
}

export function isRecord(value: object): value is Record<string, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** What makes up the value of an object, and whether the order of those members is part of it. */
export function contentsOf(key: object): { members: unknown[]; ordered: boolean } {
  if (Array.isArray(key)) return { members: key, ordered: true };
  if (key instanceof Date) return { members: [key.getTime()], ordered: true };
  if (key instanceof RegExp || key instanceof URL) return { members: [String(key)], ordered: true };
  if (key instanceof Map || key instanceof Set) return { members: [...key], ordered: false };
  if (key instanceof ArrayBuffer || key instanceof SharedArrayBuffer) return contentsOf(new Uint8Array(key));
  if (key instanceof DataView) return contentsOf(new Uint8Array(key.buffer, key.byteOffset, key.byteLength));
  if (ArrayBuffer.isView(key)) return { members: Array.from(key as Uint8Array), ordered: true };
  if (key instanceof Error) return { members: [['message', key.message], ...Object.entries(key)], ordered: false };
  if (key instanceof Promise) throw new KeyError('a promise cannot be a key; await it in mapPartitions()');
  const members = Object.entries(key);
  if (members.length === 0 && isBoxed(key)) return { members: [key.valueOf()], ordered: true };
  return { members, ordered: false };
}

/** A boxed string is left out, since its characters are its fields. */
function isBoxed(key: object): boolean {
  return types.isBoxedPrimitive(key) && !types.isStringObject(key);
}

/** What else tells apart two instances with equal contents. It has no part in the hash. */
export function detailsOf(key: object): unknown[] | undefined {
  if (key instanceof Error) return [key.name, key.cause, (key as AggregateError).errors];
  const isContainer = key instanceof Date || key instanceof Map || key instanceof Set || key instanceof RegExp;
  return isContainer || key instanceof URL ? [{ ...key }] : undefined;
}

/**
 * A string cut from a longer one keeps all of that one alive. So whatever holds on to a few keys from each of many
 * batches takes copies.
 */
export function detached<K>(key: K): K {
  const SHORTEST_SLICE = 13;
  return typeof key === 'string' && key.length >= SHORTEST_SLICE ? (` ${key}`.slice(1) as K) : key;
}
