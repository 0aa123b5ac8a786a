// What operators take, and the checks that they make of it.
import { types } from 'node:util';
import { InputError, requireInteger } from '../../errors.js';
import type { RecordFunction } from './awaiting.js';

/** The same as `T`. It makes TypeScript read `[key, value]` as a pair, and not as an array of either. */
export type Tupled<T> = T | readonly [never];

export interface PartitionOptions {
  /** Promises that no key changes, so that the result keeps the partitioner. */
  preservesPartitioning?: boolean;
}

export interface ConcurrencyOptions {
  /** How many calls of an async function each task may have under way: by default 16, and for `foreach` 1. */
  concurrency?: number;
}

export function recordFunction<T, R>(name: string, fn: (record: T) => R, concurrency = 16): RecordFunction<T, R> {
  return { fn: callable(name, fn), concurrency: requireInteger(`${name}(): concurrency`, concurrency, 1) };
}

/** Fails at the call, where the mistake is, and not later in a task. */
export function callable<F>(name: string, given: F): F {
  if (typeof given === 'function') return given;
  throw new InputError(`${name}(): needs a function, not ${given === null ? 'null' : typeof given}`);
}

/** A promise counts as true, so an async predicate would keep everything. */
export function requirePredicate<F>(name: string, given: F): F {
  return requireSynchronous(name, given, 'predicate');
}

export function requireSynchronous<F>(name: string, given: F, role: string): F {
  if (!types.isAsyncFunction(callable(name, given))) return given;
  throw new InputError(`${name}(): the ${role} cannot be async; do asynchronous work in mapPartitions()`);
}

/** Spark takes by position what is an option here. Destructuring such a value would pass over it in silence. */
export function requireOptions<O extends object>(name: string, given: O, example: string): O {
  if (typeof given === 'object' && given !== null) return given;
  throw new InputError(`${name}(): takes options such as ${example}, not ${String(given)}`);
}

export function requireCommand<C extends string | readonly string[]>(command: C): C {
  if (command?.length > 0) return command;
  throw new InputError('pipe(): needs a command');
}
