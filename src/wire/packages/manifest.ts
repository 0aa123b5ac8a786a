import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** A folder with a package.json that gives it a name. */
export interface Package {
  folder: string;
  name: string;
  version: string | undefined;
  /** The packages that it needs, and those that it can do without. */
  dependencies: string[];
  optional: string[];
}

interface Manifest {
  name?: string;
  version?: string;
  dependencies?: object;
  peerDependencies?: object;
  optionalDependencies?: object;
  peerDependenciesMeta?: object;
}

const owners = new Map<string, Package | undefined>();

/** The package that holds a file or folder. */
export function packageOf(path: string): Package | undefined {
  if (!owners.has(path)) {
    const parent = dirname(path);
    const isTop = parent === path || basename(parent) === 'node_modules';
    owners.set(path, packageAt(path) ?? (isTop ? undefined : packageOf(parent)));
  }
  return owners.get(path);
}

/** Under node_modules, only the top of a package counts: many keep a package.json in each folder of their build. */
function packageAt(folder: string): Package | undefined {
  if (isInstalled(folder) && !/[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+$/.test(folder)) return undefined;
  let manifest: Manifest;
  try {
    manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
  } catch {
    return undefined;
  }
  const { name, version, dependencies, peerDependencies, optionalDependencies, peerDependenciesMeta } = manifest;
  if (typeof name !== 'string') return undefined;
  const optional = Object.keys({ ...optionalDependencies, ...peerDependenciesMeta });
  const needed = Object.keys({ ...dependencies, ...peerDependencies }).filter(other => !optional.includes(other));
  return { folder, name, version, dependencies: needed, optional };
}

/** False for the program's own files, and for a workspace's packages, to which node_modules only holds a link. */
export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** Looks a package up as Node does. `link` is the entry of node_modules, and `folder` where that leads. */
export function findPackage(name: string, from: string): { link: string; folder: string } | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    const link = join(folder, 'node_modules', name);
    if (existsSync(link)) return { link, folder: realpathSync(link) };
    if (dirname(folder) === folder) return undefined;
  }
}
