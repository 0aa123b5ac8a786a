// The names of what packages export. A name is a file of the package, by its URL on the driver, and a path from there.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { messageOf, ShippingError } from '../../errors.js';
import type { Reference } from '../entry.js';
import { sourceText } from '../closures/function-source.js';
import { internalsOf, scriptIdOf } from '../closures/scopes.js';
import { driverUrlOf, loadFile, localUrlOf } from './loading.js';

const PREFIX = 'package:';
/** The step of a path that leads from a function to the variables around it. */
const SCOPES = '[[Scopes]]';
/** Reaches `faker.person` and `z.coerce.number`. What lies deeper is copied. */
const DEPTH = 2;
const ANCHORS_TRIED = 64;

const names = new Map<unknown, Reference>();
/** By the module of a reference. */
const exportsOfModules = new Map<string, unknown>();
const twinsByName = new Map<string, unknown>();
const variablesOfAnchors = new WeakMap<object, Record<string, unknown>>();
const filesWithNamedVariables = new Set<string>();

/** It only grows, so a change shows that more can travel by name than before. */
export function countOfNames(): number {
  return names.size;
}

export function nameOf(value: unknown): Reference | undefined {
  return names.size > 0 ? names.get(value) : undefined;
}

/** The URL on the driver of the file that a reference names, if that is a package's. */
export function packageUrlIn([module]: Reference): string | undefined {
  return module.startsWith(PREFIX) ? module.slice(PREFIX.length) : undefined;
}

function moduleOf(file: string): string {
  return PREFIX + driverUrlOf(pathToFileURL(file).href);
}

export function hasNamedExports(file: string): boolean {
  return exportsOfModules.has(moduleOf(file));
}

/** A value keeps its first name, so a package's entry point should come before its inner files. */
export function nameExports(file: string, exports: unknown): void {
  const module = moduleOf(file);
  exportsOfModules.set(module, exports);
  const pending: [value: unknown, reference: Reference, depth: number][] = [[exports, [module], 0]];
  for (const [value, reference, depth] of pending) {
    if (names.has(value) || !isCode(value)) continue;
    name(value, reference);
    if (depth === DEPTH || typeof value === 'symbol') continue;
    for (const [key, member] of membersOf(value as object)) {
      pending.push([member, [...reference, key], depth === 0 && key === 'default' ? 0 : depth + 1]);
    }
  }
}

/**
 * Names the functions and markers that a file keeps to itself, by way of a function that it exports. So a closure or an
 * object that the package made is copied only down to them, and meets the executor's own there.
 */
export function nameVariables(file: string, insider: object): void {
  if (filesWithNamedVariables.has(file)) return;
  filesWithNamedVariables.add(file);
  const exports = exportsOfModules.get(moduleOf(file));
  const exported = Object(exports) === exports ? [exports, ...membersOf(exports as object).values()] : [];
  const script = scriptIdOf(insider);
  const anchor = exported
    .filter((value): value is object => typeof value === 'function' && names.has(value))
    .slice(0, ANCHORS_TRIED)
    .find(fn => scriptIdOf(fn) === script);
  if (!anchor) return;
  for (const [variable, value] of Object.entries(variablesAround(anchor))) {
    const hasIdentity = typeof value === 'function' || typeof value === 'symbol' || isEmptyRecord(value);
    if (hasIdentity) name(value, [...names.get(anchor)!, SCOPES, variable]);
  }
}

/**
 * Jest keeps the exports of its ES modules to itself, so those that were named are of a second copy, which Node loaded.
 * A function takes the name of its twin there: the only export of its file with the same name and text.
 */
export function nameAsTwin(file: string, fn: object): void {
  const isTwin = (other: unknown): boolean =>
    typeof other === 'function' && other.name === Reflect.get(fn, 'name') && sourceText(other) === sourceText(fn);
  const twins = new Set([...membersOf(exportsOfModules.get(moduleOf(file)) ?? {}).values()].filter(isTwin));
  const reference = twins.size === 1 ? names.get([...twins][0]) : undefined;
  if (!reference) return;
  name(fn, reference);
  twinsByName.set(reference.join(), fn).set([...reference, 'prototype'].join(), Reflect.get(fn, 'prototype'));
}

/** Loads the package if this thread has not yet. */
export function resolveName(reference: Reference): unknown {
  const [module, ...path] = reference;
  if (twinsByName.size > 0 && twinsByName.has(reference.join())) return twinsByName.get(reference.join());
  const url = packageUrlIn(reference)!;
  if (!exportsOfModules.has(module)) load(module, url);
  let value = exportsOfModules.get(module);
  for (const step of path) {
    value = step === SCOPES && value ? variablesAround(value) : (value as Record<string, unknown> | undefined)?.[step];
  }
  if (value !== undefined) return value;
  throw new ShippingError(
    `${path.at(-1)} is not in ${url} as a task loads it; set the package up inside the function, ` +
      'or in a module that calls shipByReference()',
  );
}

function load(module: string, url: string): void {
  try {
    const file = fileURLToPath(localUrlOf({ url, specifier: '', isPackage: true }));
    const exports = loadFile(file);
    nameExports(file, exports);
    exportsOfModules.set(module, exports);
  } catch (error) {
    throw error instanceof ShippingError ? error : new ShippingError(`${url} cannot be loaded: ${messageOf(error)}`);
  }
}

function variablesAround(anchor: object): Record<string, unknown> {
  if (!variablesOfAnchors.has(anchor)) {
    const outermostFirst = internalsOf(anchor).scopes.slice(0, -1).reverse();
    variablesOfAnchors.set(anchor, Object.assign({}, ...outermostFirst) as Record<string, unknown>);
  }
  return variablesOfAnchors.get(anchor)!;
}

/** A factory such as `dayjs` shares its prototype with a class that is not exported, so both are named with it. */
function name(value: unknown, reference: Reference): void {
  if (names.has(value)) return;
  names.set(value, reference);
  const prototype: unknown = typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.value;
  if (!prototype || names.has(prototype)) return;
  names.set(prototype, [...reference, 'prototype']);
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (typeof type === 'function') name(type, [...reference, 'prototype', 'constructor']);
}

/** Runs only the getters that compilers make of re-exports. Others may load code or warn. */
function membersOf(holder: object): Map<string, unknown> {
  const members = new Map<string, unknown>();
  const isCompiled = Object.hasOwn(holder, '__esModule');
  for (const key of Object.getOwnPropertyNames(holder)) {
    try {
      const { value, get, enumerable } = Object.getOwnPropertyDescriptor(holder, key)!;
      members.set(key, get && enumerable && isCompiled ? Reflect.get(holder, key) : value);
    } catch {
      // An export of a module that is still being evaluated.
    }
  }
  return members;
}

/** A function, a symbol, an instance or a record with methods. Data is copied, as it is now on the driver. */
function isCode(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'function' || typeof value === 'symbol';
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind === 'Module') return true;
  if (ArrayBuffer.isView(value) || /^(Array|Map|Set|Date|RegExp)$/.test(kind)) return false;
  return !isRecord(value) || [...membersOf(value).values()].some(isFunctionOrSymbol);
}

function isFunctionOrSymbol(value: unknown): boolean {
  return typeof value === 'function' || typeof value === 'symbol';
}

function isRecord(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function isEmptyRecord(value: unknown): boolean {
  return typeof value === 'object' && value !== null && isRecord(value) && Reflect.ownKeys(value).length === 0;
}
