import { createRequire } from 'node:module';

/** The folder of the code that is running: `dist/`, or `src/` under a loader. */
export const CODE_URL = new URL('./', import.meta.url).href;

/** Threads and processes run the built code, even when the driver runs from the source under a loader. */
export function entryPoint(pathInDist: string): URL {
  return new URL(`../dist/${pathInDist}`, import.meta.url);
}

/** A driver and its executors must be the same release, since code travels between them by name. */
export const VERSION = (createRequire(import.meta.url)('../package.json') as { version: string }).version;
