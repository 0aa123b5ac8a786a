import { LRUCache } from 'lru-cache';
import { analyseFunction, DYNAMIC_IMPORT, PARENT_CLASS, sourceText } from './function-source.js';
import { importerFor } from './importers.js';
import { isOwnCode, isRegistered, isStandardGlobal } from './references.js';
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
/** Arcflow's own functions that have been looked at, with the closures of those that capture nothing but code. */
const stateless = new WeakMap<object, Closure | undefined>();
/** Functions whose free names turned out to be standard globals. What a name refers to never changes. */
const selfContained = new WeakSet<object>();

/** Reads what `fn` captures, as of now. */
export function captureClosure(fn: object): Closure {
  const known = revived.get(fn) ?? stateless.get(fn);
  if (known) return known;
  const { expression, free } = analyseFunction(fn);
  const closure: Closure = { expression, names: [], values: [] };
  if (free.size === 0 || selfContained.has(fn)) return closure;
  const scopes = internalsOf(fn).scopes.slice(0, -1);
  for (const [name, members] of free) {
    const scope = scopes.find(variables => Object.hasOwn(variables, name));
    if (!scope && name !== DYNAMIC_IMPORT && isStandardGlobal(name)) continue;
    const captured = (scope ?? (globalThis as Record<string, unknown>))[name];
    const value = importerFor(fn, name, captured) ?? captured;
    closure.names.push(name);
    closure.values.push(members && isNamespace(value) && !isRegistered(value) ? pick(value, members) : value);
  }
  if (closure.names.length === 0) selfContained.add(fn);
  return closure;
}

export function isRevived(fn: object): boolean {
  return revived.has(fn);
}

/** Whether what `fn` captures is fixed and at hand: it was shipped as text, or is a stateless function of Arcflow's. */
export function hasKnownClosure(fn: object): boolean {
  if (revived.has(fn)) return true;
  if (!isOwnCode(fn)) return false;
  if (!stateless.has(fn)) {
    const closure = /^class\b/.test(sourceText(fn)) || analyseFunction(fn).obstacle ? undefined : captureClosure(fn);
    stateless.set(fn, closure?.values.every(isOwnCode) ? closure : undefined);
  }
  return stateless.get(fn) !== undefined;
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

/** What a task's stack calls an expression: its FNV-1a hash. */
export function codeId(expression: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < expression.length; at++) hash = Math.imul(hash ^ expression.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

function compile(name: string, expression: string, names: string[]): Factory {
  const key = JSON.stringify(name);
  const declarations = names.length > 0 ? `var ${names.join()};` : '';
  // The expression starts the second line, from which stack-trace.ts counts.
  const body =
    `'use strict'; ${declarations} return [$captured => { [${names.join()}] = $captured; }, ` +
    `${PARENT_CLASS} => ({ [${key}]:\n${expression} })[${key}]];`;
  const file = `shipped/${name.replace(/\W/g, '') || 'anonymous'}.${codeId(expression)}`;
  return (0, eval)(`(function () { ${body} })\n//# sourceURL=${file}`) as Factory;
}
