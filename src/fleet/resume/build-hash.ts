import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { entryPoint } from '../../package-files.js';

let known: string | undefined;

/**
 * A hash of Arcflow's built code, the same on every machine that has this package. Fingerprints and snapshots refer to
 * that code by name, so they mean nothing to another build, even one with the same version number.
 */
export function buildHash(): string {
  if (known) return known;
  const folder = fileURLToPath(entryPoint(''));
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter(file => /\.(js|wasm)$/.test(file))
    .map(file => file.replaceAll('\\', '/'));
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(`${file}\0`).update(readFileSync(join(folder, file)));
  return (known = hash.digest('hex'));
}
