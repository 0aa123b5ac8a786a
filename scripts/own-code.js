// Makes Arcflow's own code travel by name: each module of src/ gets a last line that lists its top-level values.
// The build does that for dist/, and this file's hooks do it where the source is run, under vitest or tsx.
import { readFileSync } from 'node:fs';
import { posix, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../src/', import.meta.url));
const REGISTRY = 'wire/closures/own-code.ts';
/** Nothing of these runs on an executor as a task's code. */
const NEVER_SHIPPED = /^(\.\.|cli\/|scheduler\/)/;
const TOP_LEVEL_VALUE = /^(?:export )?(?:abstract |async )?(?:function\*?|class|const) (\w+)/gm;

/** What to append to a file. That is nothing, unless it is a module of src/ with code in it. */
export function ownCodeDeclaration(path) {
  const name = relative(SOURCE, path).replaceAll('\\', '/');
  if (!name.endsWith('.ts') || NEVER_SHIPPED.test(name) || name === REGISTRY) return '';
  const values = new Set(Array.from(readFileSync(path, 'utf8').matchAll(TOP_LEVEL_VALUE), match => match[1]));
  // Loaders rename this one.
  values.delete('require');
  // Saved states name a class as the package exports it from either surface, since modules move between releases.
  const isRoot = name === 'index.ts';
  if (values.size === 0 && !isRoot) return '';
  const registry = posix.relative(posix.dirname(name), REGISTRY).replace(/ts$/, 'js');
  return [
    `\nimport { declareOwnCode } from './${registry}';`,
    isRoot ? "import * as exported from './index.js'; import * as advanced from './advanced.js';" : '',
    `declareOwnCode('./${name.replace(/ts$/, 'js')}', () => ({ ${isRoot ? '...exported, ...advanced' : [...values].join(', ')} }));`,
  ].join('\n');
}

export const vitePlugin = {
  name: 'own-code',
  transform: (code, path) => ({ code: code + ownCodeDeclaration(path), map: null }),
};

/** Node's hook, which scripts/from-source.js registers. */
export async function load(url, context, nextLoad) {
  const loaded = await nextLoad(url, context);
  const declaration = url.startsWith('file:') ? ownCodeDeclaration(fileURLToPath(url)) : '';
  return declaration ? { ...loaded, source: loaded.source + declaration } : loaded;
}
