import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { localDisk } from '../../storage/disk.js';
import { ANY_PACKAGE, offeredModules, type ModuleNeed } from '../../wire/packages/loading.js';
import { isInstalled, packageOf, type Package } from '../../wire/packages/manifest.js';
import { ModuleSet } from '../../wire/packages/module-set.js';
import { packageNameIn } from '../../wire/packages/specifiers.js';
import { PIECE_BYTES, type ListedFile, type ModuleListing, type ModulePiece } from './file-protocol.js';

const NEVER_LOADED = /^\.|^node_modules$|\.(d\.[cm]?ts|map|md)$/;
/** A workspace's package is a working folder, and may hold anything beside its code. */
const CODE = /\.([cm]?js|json|wasm|node)$/;

/** The driver's part in lending modules. Executors may read what shipped code needs in order to load, and no more. */
export class ModuleServer {
  private readonly listed = new Set<string>();
  private readonly filesOfPackages = new Map<Package, ListedFile[]>();

  /** Undefined if the executor's digest shows that it has the same already. */
  list(need: ModuleNeed, digest: string): ModuleListing | undefined {
    const modules = new ModuleSet(need);
    if (modules.digest() === digest) return undefined;
    if (!isOffered(need)) {
      throw new Error(`no function of the job names ${need.specifier || need.url}; import it by a literal name`);
    }
    return {
      files: Array.from(modules.files, path => this.listFile(path)),
      packages: Array.from(modules.packages, owner => {
        if (!this.filesOfPackages.has(owner)) this.filesOfPackages.set(owner, this.listFolder(owner.folder));
        const { name, version, folder } = owner;
        return { name, version, url: urlOf(folder), files: this.filesOfPackages.get(owner)! };
      }),
      links: Array.from(modules.links, ([link, target]) => [urlOf(link), urlOf(target)]),
    };
  }

  read(pieces: ModulePiece[]): Uint8Array {
    if (pieces.reduce((sum, [, , length]) => sum + length, 0) > PIECE_BYTES) throw new Error('too much was asked for');
    return Buffer.concat(
      pieces.map(([url, offset, length]) => {
        if (!this.listed.has(url)) throw new Error(`${url} is not a module of the job`);
        return localDisk.read(fileURLToPath(url), offset, [length])[0];
      }),
    );
  }

  private listFolder(folder: string): ListedFile[] {
    return readdirSync(folder, { withFileTypes: true }).flatMap(entry => {
      const path = join(folder, entry.name);
      if (NEVER_LOADED.test(entry.name)) return [];
      if (entry.isDirectory()) return this.listFolder(path);
      return entry.isFile() && (isInstalled(path) || CODE.test(path)) ? [this.listFile(path)] : [];
    });
  }

  /** An addon is built for one platform, so it stays here, and is listed as empty. */
  private listFile(path: string): ListedFile {
    const url = urlOf(path);
    if (path.endsWith('.node')) return [url, 0];
    this.listed.add(url);
    return [url, statSync(path).size];
  }
}

function urlOf(path: string): string {
  return pathToFileURL(path).href;
}

function isOffered({ url, specifier, isPackage }: ModuleNeed): boolean {
  const offers = [...offeredModules.values()];
  if (isPackage && !specifier) {
    // A record may be of a class that only executors have seen, in any package that the job's code leads to.
    const owner = packageOf(fileURLToPath(url));
    return owner !== undefined && offers.some(offer => new ModuleSet(offer).packages.has(owner));
  }
  const matches = (offered: string): boolean =>
    offered === specifier || (offered === ANY_PACKAGE && packageNameIn(specifier) !== undefined);
  return !isPackage && offers.some(offer => offer.url === url && !offer.isPackage && matches(offer.specifier));
}
