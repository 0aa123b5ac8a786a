// Loads modules by the URLs that they have on the driver, wherever this thread keeps them.
import { readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isEverywhere } from './specifiers.js';

/** A module that shipped code needs: the file with this URL on the driver, or what `specifier` names from there. */
export interface ModuleNeed {
  url: string;
  specifier: string;
  /** Whether the file is named as a package's, which is needed whole. */
  isPackage: boolean;
}

/** What a compute thread adds to the loading of a module. */
export interface ModuleHost {
  /** The URL here of the need's file. What is needed can be loaded from then on. */
  localUrl(need: ModuleNeed): string;
  driverUrl(localUrl: string): string;
  /** Runs what happens once on a thread, and so must not count as part of any task. */
  outsideTask<T>(work: () => T): T;
}

interface Compilable {
  exports: unknown;
  _compile(source: string, file: string, format?: 'module'): void;
}

type Import = (specifier: string, options?: object) => Promise<unknown>;

const SAME_PLACE: ModuleHost = { localUrl: need => need.url, driverUrl: url => url, outsideTask: work => work() };

/** Stands for the specifiers that a function computes. */
export const ANY_PACKAGE = '*';

/** On the driver: what the code that has been shipped may need. */
export const offeredModules = new Map<string, ModuleNeed>();

const importers = new Map<string, Import>();
const requirers = new Map<string, NodeJS.Require>();
let host = SAME_PLACE;
let hasLoaded = false;

export function setModuleHost(given: ModuleHost): void {
  host = given;
}

export function isExecutor(): boolean {
  return host !== SAME_PLACE;
}

/** Whether this thread has loaded anything on behalf of shipped code. */
export function hasLoadedModules(): boolean {
  return hasLoaded;
}

export function offerModule(need: ModuleNeed): void {
  if (need.url.startsWith('file:')) offeredModules.set(`${need.url} ${need.specifier} ${need.isPackage}`, need);
}

export function driverUrlOf(localUrl: string): string {
  return host.driverUrl(localUrl);
}

export function localUrlOf(need: ModuleNeed): string {
  if (isEverywhere(need.specifier)) return import.meta.url;
  hasLoaded = true;
  return need.url.startsWith('file:') ? host.localUrl(need) : need.url;
}

/** The exports of a file of this machine, CommonJS or ESM. */
export function loadFile(file: string): unknown {
  return host.outsideTask(() => createRequire(file)(file) as unknown);
}

/** The exports of an ES module that is loaded already. `require` would let a loader such as tsx make a second copy. */
export function exportsOfLoaded(file: string): unknown {
  const holder = new Module(file) as unknown as Compilable;
  holder._compile(readFileSync(file, 'utf8'), file, 'module');
  return holder.exports;
}

/** What `import()` becomes in a shipped function that was written in the file `importer`. */
export async function importFrom(importer: string, specifier: unknown, options?: object): Promise<unknown> {
  const url = localUrlOf({ url: importer, specifier: String(specifier), isPackage: false });
  if (!importers.has(url)) {
    // Node resolves an `import()` from the file whose name its code was compiled under.
    const file = fileURLToPath(url);
    const holder = new Module(file) as unknown as Compilable;
    holder._compile('module.exports = (specifier, options) => import(specifier, options);', file);
    importers.set(url, holder.exports as Import);
  }
  return importers.get(url)!(String(specifier), options);
}

/** The same for `require()`, which is also what compilers make of `import()` in CommonJS. */
export function requireFrom(importer: string, specifier: string): unknown {
  const url = localUrlOf({ url: importer, specifier, isPackage: false });
  if (!requirers.has(url)) requirers.set(url, createRequire(url));
  return host.outsideTask(() => requirers.get(url)!(specifier) as unknown);
}
