import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ANY_PACKAGE, driverUrlOf, importFrom, offerModule, requireFrom } from '../packages/loading.js';
import { analyseFunction, DYNAMIC_IMPORT } from './function-source.js';
import { fileOfFunction } from './scripts.js';

/** What travels in place of a function's `import` or `require`: the same, tied to the function's file on the driver. */
export function importerFor(fn: object, name: string, value: unknown): object | undefined {
  if (name !== DYNAMIC_IMPORT && !(name === 'require' && isRequire(value))) return undefined;
  const { specifiers } = analyseFunction(fn);
  if (specifiers.length === 0) return undefined;
  // Code without a file, as in the REPL, imports from the working directory.
  const url = driverUrlOf(pathToFileURL(fileOfFunction(fn) ?? resolve('[eval]')).href);
  for (const specifier of specifiers) offerModule({ url, specifier: specifier ?? ANY_PACKAGE, isPackage: false });
  return name === DYNAMIC_IMPORT ? importFrom.bind(undefined, url) : requireFrom.bind(undefined, url);
}

export function isRequire(value: unknown): boolean {
  return typeof value === 'function' && 'resolve' in value && 'cache' in value;
}
