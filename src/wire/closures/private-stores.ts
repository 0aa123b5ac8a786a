// For targets before ES2022, compilers turn a #private member into a WeakMap or WeakSet beside the class, in which the
// constructor enters each instance. Such a store travels without them, and an instance that it holds cannot travel.
import { types } from 'node:util';
import { sourceText } from './function-source.js';
import { internalsOf } from './scopes.js';

export type PrivateStore = WeakMap<object, unknown> | WeakSet<object>;

/** Finds `field` in `field.set(this, …)`, `field.add(this)` and `helper(this, field, …)`. */
const STORE_USE = /([\w$]+)\.(?:set|add)\(\s*_?this\b|\b_?this\d*\)?\s*,\s*([\w$]+)/g;

const storesOfClasses = new WeakMap<object, PrivateStore[]>();

/** The stores among a constructor's variables, whose values `valueOf` gives. */
export function privateStoresIn(text: string, valueOf: (name: string) => unknown): PrivateStore[] {
  const names = new Set(Array.from(text.matchAll(STORE_USE), match => match[1] ?? match[2]));
  return Array.from(names, valueOf).filter(isWeakCollection);
}

export function privateStoresOf(type: object): PrivateStore[] {
  let stores = storesOfClasses.get(type);
  if (!stores) {
    let scopes: Record<string, unknown>[] | undefined;
    const valueOf = (name: string): unknown =>
      (scopes ??= internalsOf(type).scopes).find(scope => Object.hasOwn(scope, name))?.[name];
    storesOfClasses.set(type, (stores = privateStoresIn(sourceText(type), valueOf)));
  }
  return stores;
}

export function isWeakCollection(value: unknown): value is PrivateStore {
  return types.isWeakMap(value) || types.isWeakSet(value);
}
