import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ModuleNeed } from './loading.js';
import { findPackage, isInstalled, packageOf, type Package } from './manifest.js';
import { findFile, packageNameIn, specifiersIn } from './specifiers.js';

const CODE = /\.[cm]?[jt]s$/;
/** How a module names a file beside it, such as a WebAssembly binary. */
const ASSET = /\bnew URL\(\s*(['"])([^'"]+)\1\s*,\s*import\.meta\.url/g;

/** All that a module needs in order to load: the user's files one by one, and packages whole. */
export class ModuleSet {
  readonly files = new Set<string>();
  readonly packages = new Set<Package>();
  /** The entries of node_modules that are links, as pnpm's and a workspace's are, with their targets. */
  readonly links = new Map<string, string>();
  /** Those that other machines of the same project have too. Optional ones often depend on the platform. */
  private readonly essential = new Set<Package>();

  constructor({ url, specifier, isPackage }: ModuleNeed) {
    const file = fileURLToPath(url);
    const owner = isPackage || isInstalled(file) ? packageOf(file) : undefined;
    if (owner) this.addPackage(owner, true);
    else if (specifier) this.addManifestOf(file);
    else if (existsSync(file)) this.addFile(file);
    if (specifier) this.addImport(specifier, file);
  }

  /** The same on two machines if they have the same files and versions in the same places. */
  digest(): string {
    const hash = createHash('sha256');
    for (const file of this.files) hash.update(file).update(file.endsWith('.node') ? '' : readFileSync(file));
    for (const { folder, version } of this.essential) hash.update(`${folder}@${version}`);
    return hash.digest('hex');
  }

  private addImport(specifier: string, importer: string): void {
    const name = packageNameIn(specifier);
    if (name) return this.addDependency(name, dirname(importer), true);
    const file = specifier.startsWith('#') ? resolveAlias(specifier, importer) : findFile(specifier, importer);
    if (file) this.addFile(file);
  }

  private addFile(file: string): void {
    if (this.files.has(file)) return;
    this.files.add(file);
    if (!CODE.test(file)) return;
    this.addManifestOf(file);
    const text = readFileSync(file, 'utf8');
    for (const specifier of specifiersIn(text)) this.addImport(specifier, file);
    for (const [, , path] of text.matchAll(ASSET)) this.addImport(`./${path}`, file);
  }

  /** The nearest package.json says whether a file is ESM or CommonJS. */
  private addManifestOf(file: string): void {
    for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
      if (existsSync(join(folder, 'package.json'))) return void this.files.add(join(folder, 'package.json'));
    }
  }

  private addDependency(name: string, from: string, isEssential: boolean): void {
    const found = name === 'arcflow' ? undefined : findPackage(name, from);
    const dependency = found && packageOf(found.folder);
    if (!found || dependency?.folder !== found.folder) return;
    if (found.link !== found.folder) this.links.set(found.link, found.folder);
    this.addPackage(dependency, isEssential);
  }

  private addPackage(added: Package, isEssential: boolean): void {
    if ((isEssential ? this.essential : this.packages).has(added)) return;
    this.packages.add(added);
    if (isEssential) this.essential.add(added);
    for (const name of added.dependencies) this.addDependency(name, added.folder, isEssential);
    for (const name of added.optional) this.addDependency(name, added.folder, false);
  }
}

/** An entry of the `imports` field of package.json. */
function resolveAlias(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}
