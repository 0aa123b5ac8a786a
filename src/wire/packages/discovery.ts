// Finds out that a function is a package's, and has the loaded files of that package named. Nothing is looked at until
// such a function is shipped.
import { createRequire } from 'node:module';
import { runInThisContext } from 'node:vm';
import { LRUCache } from 'lru-cache';
import { analyseFunction, sourceText } from '../closures/function-source.js';
import type { Reference } from '../entry.js';
import { fileOfFunction, loadedScripts, withScripts, type Script } from '../closures/scripts.js';
import { hasNamedExports, nameAsTwin, nameExports, nameOf, nameVariables } from './export-names.js';
import { exportsOfLoaded, isExecutor } from './loading.js';
import { isInstalled, packageOf, type Package } from './manifest.js';
import { isLinked, isProgram, mayUsePackages } from './user-program.js';

interface Origin {
  file: string;
  owner: Package;
}

/** What Node loads without a compiler. */
const RUNNABLE = /\.[cm]?js$/;

const origins = new WeakMap<object, Origin>();
/** A loop makes new closures of one text, and it is enough to ask about the first. */
const textsOfProgram = new LRUCache<string, true>({ max: 4096 });
/** A workspace's package is the user's own code, and travels as text until some of it cannot. */
const adopted = new Set<Package>();

/** The name under which a function travels, if a package exports it or keeps it in a variable of a module. */
export function nameOfFunction(fn: object): Reference | undefined {
  const known = nameOf(fn);
  if (known ? sourceText(fn).endsWith('{ [native code] }') : needsNoName(fn)) return known;
  // The user's own function stays so, even if it has been put among a package's exports.
  const origin = originOf(fn);
  if (!origin || !travelsByName(origin.owner)) return undefined;
  if (known) return known;
  namePackage(origin.owner, loadedScripts(fn));
  if (!nameOf(fn) && runInThisContext('globalThis') !== globalThis) nameAsTwin(origin.file, fn);
  if (!nameOf(fn)) nameVariables(origin.file, fn);
  return nameOf(fn);
}

/** The package whose code a value is, or whose class it is an instance of. */
export function makerOf(value: unknown): Package | undefined {
  const fn = typeof value === 'object' ? value?.constructor : value;
  return typeof fn === 'function' ? originOf(fn)?.owner : undefined;
}

/**
 * Names what may yet let a value travel, after it was refused.
 * @param trail the values that lead to the one that was refused, and that one
 */
export function nameMore(trail: unknown[]): void {
  const maker = trail.map(makerOf).find(Boolean);
  if (maker && !travelsByName(maker)) {
    adopted.add(maker);
    return withScripts(scripts => namePackage(maker, scripts));
  }
  // A symbol or an addon's function has no script that would tell its package.
  const culprit = trail.at(-1);
  const isNative = typeof culprit === 'function' && sourceText(culprit).endsWith('{ [native code] }');
  if (!(isNative || typeof culprit === 'symbol') || !mayUsePackages()) return;
  const scripts = withScripts(all => all);
  const owners = new Set(scripts.map(({ file }) => (file === undefined ? undefined : packageOf(file))));
  for (const owner of owners) if (owner && travelsByName(owner) && !isProgram(owner)) namePackage(owner, scripts);
}

function travelsByName(owner: Package): boolean {
  return isInstalled(owner.folder) || adopted.has(owner) || isExecutor();
}

/** A function that uses nothing and has no members is the same as text, whoever wrote it. */
function needsNoName(fn: object): boolean {
  const { free, obstacle } = analyseFunction(fn);
  if (obstacle || Object.keys(fn).length > 0 || [...free.keys()].some(name => !(name in globalThis))) return false;
  const { prototype } = fn as { prototype?: object };
  return !prototype || (Reflect.ownKeys(prototype).length <= 1 && !sourceText(fn).startsWith('class'));
}

function originOf(fn: object): Origin | undefined {
  const text = sourceText(fn);
  if (origins.has(fn) || textsOfProgram.has(text)) return origins.get(fn);
  const file = mayUsePackages() ? fileOfFunction(fn) : undefined;
  const owner = file !== undefined && RUNNABLE.test(file) ? packageOf(file) : undefined;
  if (owner && !isProgram(owner) && (travelsByName(owner) || isLinked(owner))) origins.set(fn, { file: file!, owner });
  else textsOfProgram.set(text, true);
  return origins.get(fn);
}

/** A module is loaded before those that it imports, so the entry points that the program uses come first. */
function namePackage(owner: Package, scripts: Script[]): void {
  const { cache } = createRequire(import.meta.url);
  for (const { file, isModule } of scripts) {
    if (!file?.startsWith(owner.folder) || packageOf(file) !== owner || hasNamedExports(file)) continue;
    try {
      if (isModule) nameExports(file, exportsOfLoaded(file));
      else if (cache[file]) nameExports(file, cache[file].exports);
    } catch {
      // A module with a top-level await cannot be loaded in the middle of a task. Its functions travel as text.
      nameExports(file, undefined);
    }
  }
}
