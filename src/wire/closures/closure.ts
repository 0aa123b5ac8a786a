import { LRUCache } from 'lru-cache';
import { analyseFunction, PARENT_CLASS } from './function-source.js';
import { isStandardGlobal } from './references.js';
import { internalsOf } from './scopes.js';

/** A function taken apart: its code, and the values of the names that the code leaves free. */
export interface Closure {
  expression: string;
  names: string[];
  values: unknown[];
}

/** A function under construction. It can be created before its captured values exist, as recursion needs. */
export interface OpenClosure {
  bind(values: unknown[]): void;
  create(parentClass?: unknown): object;
}

type Factory = () => [bind: (values: unknown[]) => void, create: (parentClass: unknown) => object];

/** Functions made by one factory share their optimised code, so a loop's later rounds start warm. */
const factories = new LRUCache<string, Factory>({ max: 4096 });
const revived = new WeakMap<object, Closure>();
/** Functions whose free names turned out to be standard globals. What a name refers to never changes. */
const selfContained = new WeakSet<object>();

/** Reads what `fn` captures, as of now. */
export function captureClosure(fn: object): Closure {
  const known = revived.get(fn);
  if (known) return known;
  const { expression, free } = analyseFunction(fn);
  const closure: Closure = { expression, names: [], values: [] };
  if (free.size === 0 || selfContained.has(fn)) return closure;
  const scopes = internalsOf(fn).scopes.slice(0, -1);
  for (const [name, members] of free) {
    const scope = scopes.find(variables => Object.hasOwn(variables, name));
    if (!scope && isStandardGlobal(name)) continue;
    const value = (scope ?? (globalThis as Record<string, unknown>))[name];
    closure.names.push(name);
    closure.values.push(members && isNamespace(value) ? pick(value, members) : value);
  }
  if (closure.names.length === 0) selfContained.add(fn);
  return closure;
}

export function isRevived(fn: object): boolean {
  return revived.has(fn);
}

/** Module namespaces, and the objects that bundlers and test runners put in their place. */
export function isNamespace(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return Reflect.get(value, Symbol.toStringTag) === 'Module' || Object.hasOwn(value, '__esModule');
}

function pick(namespace: Record<string, unknown>, members: string[]): Record<string, unknown> {
  return Object.fromEntries(members.map(member => [member, namespace[member]]));
}

/** Compiles shipped code. `name` is what stack traces will call the function. */
export function openClosure(name: string, expression: string, names: string[]): OpenClosure {
  const key = `${name}\n${names.join()}\n${expression}`;
  let factory = factories.get(key);
  if (!factory) factories.set(key, (factory = compile(name, expression, names)));
  const [bind, create] = factory();
  const closure: Closure = { expression, names, values: [] };
  return {
    bind(values) {
      closure.values = values;
      bind(values);
    },
    create(parentClass) {
      const fn = create(parentClass);
      revived.set(fn, closure);
      return fn;
    },
  };
}

function compile(name: string, expression: string, names: string[]): Factory {
  const key = JSON.stringify(name);
  const declarations = names.length > 0 ? `var ${names.join()};` : '';
  // One line with no line of its own above the code, so that line numbers in traces count from the function's start.
  const body =
    `'use strict'; ${declarations} return [$captured => { [${names.join()}] = $captured; }, ` +
    `${PARENT_CLASS} => ({ [${key}]: ${expression} })[${key}]];`;
  const file = `shipped/${name.replace(/\W/g, '') || 'anonymous'}`;
  return (0, eval)(`(function () { ${body} })\n//# sourceURL=${file}`) as Factory;
}
