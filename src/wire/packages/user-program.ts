// What the files of the user's program say about it. Finding the package of a function may need the debugger, so a
// program that imports no package is spared the search.
import { readFileSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CODE_URL, entryPoint } from '../../package-files.js';
import { fileOfUrl } from '../closures/scripts.js';
import { hasLoadedModules, isExecutor } from './loading.js';
import { findPackage, isInstalled, packageOf, type Package } from './manifest.js';
import { findFile, hasComputedImport, specifiersIn } from './specifiers.js';

const FRAMES_SEARCHED = 48;
/** A test imports these for itself, and not for its tasks. */
const TEST_RUNNERS = new Set(['vitest', '@jest/globals']);
const OWN_FOLDERS = [CODE_URL, entryPoint('')].map(url => fileURLToPath(url));

const scanned = new Set<string>();
/** The main script, and the files that have declared an operator. */
const roots = new Set<string>();
let importsPackages = false;

/** False only if nothing in the program can have come from a package. */
export function mayUsePackages(): boolean {
  if (isExecutor()) return hasLoadedModules();
  if (roots.size === 0) addMainScript();
  const scripts = scriptsOnStack();
  if (scripts.length > 0) roots.add(scripts[0]);
  // A library that declares an operator counts, but not one that merely calls the program, as a test runner does.
  const isUsers = (script: string, depth: number): boolean => depth === 0 || !isInstalled(script);
  importsPackages ||= hasLoadedModules() || scripts.filter(isUsers).some(leadsToPackage);
  return importsPackages;
}

/** Whether a package is the program itself, which an executor must not start a second time. */
export function isProgram(candidate: Package): boolean {
  return candidate.name === 'arcflow' || [...roots].some(root => packageOf(root) === candidate);
}

/** Whether the program reaches a package through a link in node_modules, as it does those of its workspace. */
export function isLinked({ name, folder }: Package): boolean {
  return [...roots].some(root => findPackage(name, dirname(root))?.folder === folder);
}

function addMainScript(): void {
  const main = process.argv[1] && findFile(process.argv[1], process.execPath);
  if (!main) return;
  const file = realpathSync(main);
  roots.add(file);
  // A test runner or another installed command says nothing of the files that it runs.
  importsPackages ||= !isInstalled(file) && leadsToPackage(file);
}

/** Innermost first, without Node's and Arcflow's. */
function scriptsOnStack(): string[] {
  const { stackTraceLimit, prepareStackTrace } = Error;
  try {
    Error.stackTraceLimit = FRAMES_SEARCHED;
    Error.prepareStackTrace = (_, frames) => frames.map(frame => frame.getFileName() ?? 'node:').join('\n');
    const names = new Error().stack!.split('\n').map(name => fileOfUrl(name) ?? name);
    return names.filter(name => !name.startsWith('node:') && !isOwnFile(name));
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    Error.prepareStackTrace = prepareStackTrace;
  }
}

function isOwnFile(file: string): boolean {
  return OWN_FOLDERS.some(folder => file.startsWith(folder));
}

/** What cannot be read or followed, such as a line of the REPL, may lead anywhere. */
function leadsToPackage(root: string): boolean {
  const pending = [root];
  for (const file of pending) {
    if (scanned.has(file) || isOwnFile(file) || file.endsWith('.json')) continue;
    scanned.add(file);
    let text: string;
    try {
      text = readFileSync(file, 'utf8');
    } catch {
      return true;
    }
    if (isInstalled(file) || hasComputedImport(text)) return true;
    for (const specifier of specifiersIn(text)) {
      if (TEST_RUNNERS.has(specifier)) continue;
      const imported = findFile(specifier, file);
      if (!imported) return true;
      pending.push(imported);
    }
  }
  return false;
}
