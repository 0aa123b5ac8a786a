import {
  appendFileSync,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { entryPoint } from '../../package-files.js';
import type { ModuleNeed } from '../../wire/packages/loading.js';
import { findPackage, packageOf } from '../../wire/packages/manifest.js';
import { ModuleSet } from '../../wire/packages/module-set.js';
import {
  PIECE_BYTES,
  type FileRequest,
  type ListedFile,
  type ListedPackage,
  type ModuleListing,
  type ModulePiece,
  type ModulePlaces,
} from './file-protocol.js';
import { mirrorUrl } from './mirror-urls.js';

/** Writing this many small files keeps the I/O thread from its links for some tens of milliseconds. */
const FILES_PER_REQUEST = 256;

/**
 * An executor's part in borrowing modules. What it lacks is copied once for all its threads, into a folder that repeats
 * the driver's paths and links, so that Node resolves every import as it does there.
 */
export class ModuleMirror {
  private readonly answers = new Map<string, Promise<ModulePlaces | null>>();
  /** The URLs on the driver of the files and packages that are in place. */
  private readonly present = new Set<string>();
  private readonly substitutes: ModulePlaces['substitutes'] = [];
  private lastFetch: Promise<unknown> = Promise.resolve();
  private root: string | undefined;

  constructor(
    private readonly scratchFolder: string,
    private readonly ask: (request: FileRequest) => Promise<Uint8Array>,
  ) {}

  /** Null if this machine has the same modules in the same places as the driver. */
  provide(need: ModuleNeed): Promise<ModulePlaces | null> {
    const key = JSON.stringify(need);
    if (!this.answers.has(key)) {
      const answer = this.lastFetch.then(() => this.fetch(need));
      this.answers.set(key, answer);
      this.lastFetch = answer.catch(() => this.answers.delete(key));
    }
    return this.answers.get(key)!;
  }

  private async fetch(need: ModuleNeed): Promise<ModulePlaces | null> {
    const answer = await this.ask({ action: 'listModules', need, digest: digestHere(need) });
    if (answer.length === 0) return null;
    const { files, packages, links } = JSON.parse(Buffer.from(answer).toString()) as ModuleListing;
    const root = (this.root ??= this.makeRoot());
    const lacking = packages.filter(listed => !this.present.has(listed.url) && !this.substitute(listed));
    const wanted = new Map([...files, ...lacking.flatMap(listed => listed.files)]);
    await this.copy([...wanted].filter(([url]) => !this.present.has(url)));
    for (const url of [...wanted.keys(), ...packages.map(listed => listed.url)]) this.present.add(url);
    for (const [url, target] of links) link(this.pathOf(url), this.pathOf(target));
    return { root, substitutes: this.substitutes };
  }

  private makeRoot(): string {
    const folder = join(realpathSync(this.scratchFolder), 'modules');
    link(join(folder, 'node_modules', 'arcflow'), fileURLToPath(entryPoint('..')));
    return `${pathToFileURL(folder).href}/`;
  }

  private pathOf(driverUrl: string): string {
    return fileURLToPath(mirrorUrl(driverUrl, this.root!));
  }

  /** Takes this machine's own copy of a package, with its addons, if there is one of the same version. */
  private substitute({ name, version, url }: ListedPackage): boolean {
    const samePlace = existsSync(new URL(url)) ? fileURLToPath(url) : undefined;
    const own = [samePlace, findPackage(name, process.cwd())?.folder].find(folder => {
      const found = folder === undefined ? undefined : packageOf(folder);
      return found && found.folder === folder && found.name === name && found.version === version;
    });
    if (own === undefined || !link(this.pathOf(url), own)) return false;
    this.substitutes.push([`${url}/`, `${pathToFileURL(own).href}/`]);
    return true;
  }

  private async copy(files: ListedFile[]): Promise<void> {
    // What lies in a package that was substituted is there already, and is not the mirror's to write.
    const own = files.filter(([url]) => !this.substitutes.some(([folder]) => url.startsWith(folder)));
    for (const pieces of inRequests(own)) {
      const bytes = await this.ask({ action: 'readModules', pieces: pieces.filter(([, , length]) => length > 0) });
      let at = 0;
      for (const [url, offset, length] of pieces) {
        const path = this.pathOf(url);
        mkdirSync(dirname(path), { recursive: true });
        if (url.endsWith('.node') && existsSync(new URL(url))) copyFileSync(new URL(url), path);
        else (offset === 0 ? writeFileSync : appendFileSync)(path, bytes.subarray(at, (at += length)));
      }
    }
  }
}

function digestHere(need: ModuleNeed): string {
  try {
    return new ModuleSet(need).digest();
  } catch {
    // A path of another platform, or one that this process may not read.
    return '';
  }
}

/** False if something is there already. A junction needs no privilege on Windows. */
function link(path: string, target: string): boolean {
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
  return true;
}

function* inRequests(files: ListedFile[]): Generator<ModulePiece[], void> {
  let pieces: ModulePiece[] = [];
  let room = PIECE_BYTES;
  for (const [url, size] of files) {
    let offset = 0;
    do {
      const length = Math.min(size - offset, room);
      pieces.push([url, offset, length]);
      offset += length;
      room -= length;
      if (room > 0 && pieces.length < FILES_PER_REQUEST) continue;
      yield pieces;
      pieces = [];
      room = PIECE_BYTES;
    } while (offset < size);
  }
  if (pieces.length > 0) yield pieces;
}
