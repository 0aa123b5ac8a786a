import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { loadedScripts } from '../closures/scripts.js';
import { packageOf, type Package } from './manifest.js';
import { ModuleSet } from './module-set.js';

/** Clocks, entropy and the network. `Math.random` counts too, since a package may seed a generator of its own by it. */
const VOLATILE_TEXT = new RegExp(
  [
    /\b(Date\.now|performance\.now|Temporal\.Now|process\.(pid|hrtime|uptime)|Math\.random)\b/,
    /\bnew Date\b(?!\s*\(\s*[^)\s])/,
    /\b(random(UUID|Bytes|Fill|FillSync|Int)|getRandomValues)\b/,
    /(?<![.\w])fetch(?=\()/,
    /(?<=['"](node:)?)(https?|http2|net|tls|child_process)(?=['"]\s*[);])/,
  ]
    .map(pattern => pattern.source)
    .join('|'),
);

const uses = new Map<string, string | undefined>();
const usesInFiles = new Map<string, string | undefined>();

/**
 * Something whose value differs from run to run, in the loaded files of a package or of those that it depends on.
 * @param url a file of the package
 */
export function volatileUseOfPackage(url: string): string | undefined {
  if (!uses.has(url)) uses.set(url, search(url));
  return uses.get(url);
}

function search(url: string): string | undefined {
  const { packages } = new ModuleSet({ url, specifier: '', isPackage: true });
  const entry = fileURLToPath(url);
  const isNeeded = (owner: Package | undefined): boolean => owner !== undefined && packages.has(owner);
  for (const { file } of loadedScripts()) {
    if (file === undefined || !isNeeded(packageOf(file))) continue;
    if (!usesInFiles.has(file)) usesInFiles.set(file, VOLATILE_TEXT.exec(readFileSync(file, 'utf8'))?.[0]);
    if (usesInFiles.get(file)) return `the package ${packageOf(entry)!.name}, which uses ${usesInFiles.get(file)}`;
  }
  return undefined;
}
