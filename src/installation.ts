// Executors are started from the package's own files, and functions are read through Node's inspector.
import { existsSync } from 'node:fs';
import { ArcflowError } from './errors.js';

/**
 * The URL of `dist/`. The build calls this as the package loads.
 * @param chunkUrl that of the running file. A bundler's CommonJS has none
 */
export function distFolderOf(chunkUrl: string | undefined): string {
  if (chunkUrl?.startsWith('file:') && existsSync(new URL('../modules.json', chunkUrl))) {
    return new URL('../', chunkUrl).href;
  }
  throw new ArcflowError(
    'Arcflow starts its executors from its own files, so it cannot run from inside a bundle; ' +
      'keep it external (esbuild: --external:arcflow) and install it beside the bundle',
  );
}

export function requireNode(): void {
  const runtime = process.versions.bun ? 'Bun' : process.versions.deno ? 'Deno' : undefined;
  if (!runtime) return;
  throw new ArcflowError(
    `Arcflow reads what a function captures through Node's inspector, and does not run on ${runtime}; ` +
      'start the program with node',
  );
}
