// What a module imports, as far as its text tells. A match in a comment or a string only names something in vain.
import { statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const LITERAL_IMPORT = /(?<![.\w$])(?:from|import|(?:import|require)\s*\()\s*(['"`])([^'"`\s$]+)\1/g;
const COMPUTED_IMPORT = /(?<![.\w$])(?:import|require)\s*\(\s*(?!['"][^'"]*['"]\s*[,)])|\bcreateRequire\b/;
const ENDINGS = ['', '.js', '.ts', '.json', '.node', '/index.js', '/index.ts'];

/** Leaves out Node's modules and Arcflow, which every executor has. */
export function specifiersIn(text: string): string[] {
  return Array.from(text.matchAll(LITERAL_IMPORT), match => match[2]).filter(specifier => !isEverywhere(specifier));
}

export function hasComputedImport(text: string): boolean {
  return COMPUTED_IMPORT.test(text);
}

export function isEverywhere(specifier: string): boolean {
  return isBuiltin(specifier) || packageNameIn(specifier) === 'arcflow';
}

/** `@scope/name` of `@scope/name/sub/path`. Undefined for a path or a URL. */
export function packageNameIn(specifier: string): string | undefined {
  return /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
}

/** The file that a path or a file URL names, where loaders of TypeScript and CommonJS would look for it. */
export function findFile(specifier: string, importer: string): string | undefined {
  if (!/^(\.|file:\/\/\/)/.test(specifier) && !isAbsolute(specifier)) return undefined;
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : resolve(dirname(importer), specifier);
  return [...ENDINGS.map(ending => path + ending), path.replace(/js$/, 'ts')].find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
