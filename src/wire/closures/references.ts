import { readFileSync } from 'node:fs';
import { builtinModules, createRequire } from 'node:module';
import { messageOf, ShippingError } from '../../errors.js';
import { entryPoint } from '../../package-files.js';
import type { Reference } from '../entry.js';
import { packageUrlIn, resolveName } from '../packages/export-names.js';
import { driverUrlOf, localUrlOf, offerModule } from '../packages/loading.js';
import { indexOwnCode, isOwnModule, ownMembers } from './own-code.js';

export type { Reference };

const require = createRequire(import.meta.url);

/** Globals that Node defines as ordinary properties. Any other enumerable global is the user's own. */
const ENUMERABLE_NODE_GLOBALS = new Set([
  ...['global', 'performance', 'crypto', 'navigator', 'fetch', 'atob', 'btoa', 'structuredClone', 'queueMicrotask'],
  ...['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'],
  // Jest assigns these to the global object of a test.
  ...['console', 'process', 'Buffer', 'ArrayBuffer', 'Uint8Array', 'Symbol'],
]);

const references = new Map<unknown, Reference>();
const registered = new Map<string, Record<string, unknown>>();
const loadFailures = new Map<string, string>();
const indexedBuiltins = new Set<string>();
let loadedModulesSeen = 0;
let builtFiles: Record<string, string> | undefined;

/** The modules, other than Node's, that anything shipped so far refers to, in order of first use. */
export const modulesInUse: string[] = [];

/**
 * Makes functions and classes travel by name: executors import the module instead of receiving its source.
 * Use it for code with state of its own, such as a WebAssembly instance. An executor that lacks the module gets it
 * from the driver, with all that it imports.
 * @example shipByReference(import.meta.url, { geocode });
 */
export function shipByReference(moduleUrl: string, values: Record<string, unknown>): void {
  const url = driverUrlOf(moduleUrl);
  registered.set(url, { ...registered.get(url), ...values });
  offerModule({ url, specifier: '', isPackage: false });
  for (const [name, value] of Object.entries(values)) remember(value, [url, name]);
}

/** Whether `shipByReference` was given this value. */
export function isRegistered(value: unknown): boolean {
  return registered.size > 0 && registered.has(references.get(value)?.[0] ?? '');
}

/** Imports the modules that have not registered on this thread yet. A failure shows once the module is needed. */
export async function loadModules(modules: readonly string[]): Promise<void> {
  for (const module of modules) {
    if (membersOf(module)) continue;
    try {
      await import(
        isOwnModule(module) ? builtFileOf(module) : localUrlOf({ url: module, specifier: '', isPackage: false })
      );
    } catch (error) {
      loadFailures.set(module, messageOf(error));
    }
  }
}

function membersOf(module: string): Record<string, unknown> | undefined {
  return registered.get(module) ?? ownMembers(module);
}

/** The build links many modules into one file, and lists where each went. */
function builtFileOf(module: string): string {
  builtFiles ??= JSON.parse(readFileSync(entryPoint('modules.json'), 'utf8')) as Record<string, string>;
  return entryPoint(builtFiles[module] ?? module).href;
}

export function isStandardGlobal(name: string): boolean {
  return ENUMERABLE_NODE_GLOBALS.has(name) || !Object.prototype.propertyIsEnumerable.call(globalThis, name);
}

/** The reference under which `value` travels, if it is registered, or part of Arcflow, the language or Node. */
export function referenceTo(value: object | symbol): Reference | undefined {
  indexOwnCode(rememberOwn);
  let reference = references.get(value);
  // Plain data is never a built-in worth the search.
  if (!reference && !Array.isArray(value) && !ArrayBuffer.isView(value) && !isBareRecord(value)) {
    indexBuiltins();
    reference = references.get(value) ?? lazyGlobal(value);
  }
  if (reference && !isBuiltin(reference) && !modulesInUse.includes(reference[0])) {
    modulesInUse.push(reference[0]);
  }
  return reference;
}

/** Whether it is a function or a class at the top level of one of Arcflow's modules. */
export function isOwnCode(value: unknown): boolean {
  indexOwnCode(rememberOwn);
  return typeof value === 'function' && isOwnModule(references.get(value)?.[0] ?? '');
}

export function isBuiltin([module]: Reference): boolean {
  return module === '' || module.startsWith('node:');
}

export function resolveReference(reference: Reference): unknown {
  if (packageUrlIn(reference)) return resolveName(reference);
  const [module, ...path] = reference;
  let value: unknown = module === '' ? globalThis : isBuiltin(reference) ? require(module) : membersOf(module);
  for (const name of path) value = (value as Record<string, unknown> | undefined)?.[name];
  if (value !== undefined) return value;
  const cause = loadFailures.get(module) ?? 'it does not exist there';
  throw new ShippingError(`${path.join('.')} of ${module || 'the global object'} is not on this executor: ${cause}`);
}

/** Namespaces such as `Math` and `path` look like records, so indexing starts with the first function shipped. */
function isBareRecord(value: object | symbol): boolean {
  return Object.getPrototypeOf(value) === Object.prototype;
}

function remember(value: unknown, reference: Reference): void {
  const hasIdentity = typeof value === 'function' || typeof value === 'symbol' || (value && typeof value === 'object');
  if (hasIdentity && !references.has(value)) references.set(value, reference);
}

function rememberOwn(code: unknown, module: string, name: string): void {
  remember(code, [module, name]);
}

/** Remembers the members of `holder` without running a getter, since many of Node's load code or warn. */
function rememberMembers(holder: object, reference: Reference): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
    if (typeof value === 'function' || typeof value === 'symbol') remember(value, [...reference, name]);
  }
}

function rememberTree(root: unknown, reference: Reference): void {
  remember(root, reference);
  if (Object(root) !== root) return;
  const { prototype } = root as { prototype?: object };
  if (prototype) remember(prototype, [...reference, 'prototype']);
  rememberMembers(root as object, reference);
  if (prototype) rememberMembers(prototype, [...reference, 'prototype']);
}

/** Indexes the globals once, and each of Node's modules once the program has loaded it. */
export function indexBuiltins(): void {
  const loaded = (process as unknown as { moduleLoadList: string[] }).moduleLoadList;
  if (loaded.length === loadedModulesSeen) return;
  if (loadedModulesSeen === 0) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(globalThis))) {
      if (isStandardGlobal(name) && value !== globalThis) rememberTree(value, ['', name]);
    }
    remember(globalThis, ['', 'globalThis']);
    for (const name of ['process', 'performance', 'Buffer'] as const) rememberTree(globalThis[name], ['', name]);
  }
  for (const entry of loaded.slice(loadedModulesSeen)) {
    const name = entry.replace('NativeModule ', '');
    if (name.startsWith('_') || indexedBuiltins.has(name) || !builtinModules.includes(name)) continue;
    indexedBuiltins.add(name);
    rememberTree(require(`node:${name}`), [`node:${name}`]);
  }
  loadedModulesSeen = loaded.length;
}

/** Node defines globals such as `TextEncoder` by getters, which the index passes over. */
function lazyGlobal(value: object | symbol): Reference | undefined {
  if (typeof value !== 'function' || !isStandardGlobal(value.name)) return undefined;
  return (globalThis as Record<string, unknown>)[value.name] === value ? ['', value.name] : undefined;
}
