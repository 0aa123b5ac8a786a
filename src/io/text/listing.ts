// Walks folders, S3 prefixes and archives, and fixes the version of each file that it finds.
import { readdirSync, statSync, type Stats } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { InputError } from '../../errors.js';
import { callObjects } from '../../fleet/files/blocking-objects.js';
import { offerFile } from '../../fleet/files/file-server.js';
import { isObjectPath } from '../../storage/disk.js';
import { CHECKSUM_BUDGET_BYTES, localVersions } from '../../storage/file-versions.js';
import { readBytes, unreadable, type InputFile } from './bytes.js';
import { detectEncoding } from './encoding.js';
import { isHidden, isNote, naturally, someNames } from './file-names.js';
import { zipEntries } from './zip.js';

const FOREIGN_PACKINGS: [RegExp, string][] = [
  [/^BZh\d1AY&SY/, 'bzip2'],
  [/^\xfd7zXZ/, 'xz'],
  [/^\(\xb5\/\xfd/, 'zstd'],
  [/^7z\xbc\xaf/, '7-Zip'],
  [/^Rar!/, 'RAR'],
  [/^[^]{257}ustar[\0 ]/, 'tar'],
];

/** The files of one read. However many paths lead to a file, it is listed once. */
export class Listing {
  /** The notes that were left out. */
  readonly passedOver: string[] = [];
  /** The files that a second path led to. */
  readonly repeated: string[] = [];
  private readonly seen = new Set<string>();
  private checksumBytes = CHECKSUM_BUDGET_BYTES;

  constructor(private readonly options: { encoding?: string; keepsNotes?: boolean }) {}

  /** @param location a path that `resolveLocation` gave */
  filesAt(location: string): InputFile[] {
    if (isObjectPath(location)) return this.objectsAt(location);
    const stats = statOf(location);
    if (stats.isDirectory()) return this.filesInFolder(location);
    if (!stats.isFile()) throw new InputError(`${location}: it is not a regular file; save what it gives to one`);
    // Windows and macOS take many spellings for one name. The inode tells those from two files that are named alike.
    const identity = `${stats.dev} ${stats.ino} ${resolve(location).normalize().toLowerCase()}`;
    return this.isFirstVisit(identity, location) ? this.localFile(location, resolve(location)) : [];
  }

  /** A file of this machine, which every executor may then read. */
  localFile(name: string, path: string): InputFile[] {
    let version: { stamp: string; size: number };
    try {
      version = localVersions.stamp(path, this.checksumBytes);
    } catch (error) {
      throw unreadable(name, error);
    }
    if (version.size <= this.checksumBytes) this.checksumBytes -= version.size;
    offerFile(path);
    return this.unpack({ ...storedFile(name, path, version.size), stamp: version.stamp });
  }

  filesInBytes(name: string, bytes: Uint8Array): InputFile[] {
    return this.unpack(storedFile(name, bytes, bytes.length));
  }

  private filesInFolder(folder: string): InputFile[] {
    const parts = namesBelow(folder)
      .filter(name => !isHidden(name) && statOf(join(folder, name)).isFile())
      .sort(naturally)
      .filter(name => this.isData(name, join(folder, name)));
    if (parts.length === 0) throw this.noData(`${folder}: the folder holds no data files`);
    return parts.flatMap(name => this.filesAt(join(folder, name)));
  }

  /** The object at an `s3://` path, or else those below it. */
  private objectsAt(path: string): InputFile[] {
    const prefix = path.replace(/\/*$/, '/');
    const single = path === prefix ? undefined : callObjects('stat', path);
    const isPart = ({ path: key }: { path: string }): boolean =>
      !key.endsWith('/') && this.isData(key.slice(prefix.length), key);
    const objects = single ? [single] : callObjects('list', prefix).filter(isPart);
    if (objects.length === 0) throw this.noData(`${path}: there is no such object, and no data below it`);
    return objects
      .sort((a, b) => naturally(a.path, b.path))
      .filter(({ path: key }) => this.isFirstVisit(key, key))
      .flatMap(({ path: key, size, tag }) => this.unpack({ ...storedFile(key, key, size), stamp: tag }));
  }

  private unpack(file: InputFile, isEntry = false): InputFile[] {
    const head = readBytes(file, 512);
    const magic = head.toString('latin1');
    if (head[0] === 0x1f && head[1] === 0x8b && file.packings.length < 3) {
      return this.unpack({ ...file, packings: [...file.packings, { kind: 'gzip' }] }, true);
    }
    if (magic.startsWith('PK\x03\x04') || magic.startsWith('PK\x05\x06')) {
      if (isEntry) throw new InputError(`${file.name}: this is an archive inside another; unpack the outer one first`);
      // Some of Windows' archivers put backslashes between the names.
      const entries = zipEntries(file, path => this.isData(path.replaceAll('\\', '/'), `${file.name}/${path}`));
      if (entries.length === 0) throw this.noData(`${file.name}: the archive holds no data files`);
      return entries.sort((a, b) => naturally(a.name, b.name)).flatMap(entry => this.unpack(entry, true));
    }
    const foreign = FOREIGN_PACKINGS.find(([pattern]) => pattern.test(magic));
    if (foreign) throw new InputError(`${file.name}: it is packed with ${foreign[1]}; unpack it, or use gzip or zip`);
    const isBinary = magic.startsWith('PAR1') || magic.startsWith('OSMHeader', 6);
    return [isBinary ? file : { ...file, ...detectEncoding(file.name, head, this.options.encoding) }];
  }

  private isData(relativePath: string, name: string): boolean {
    if (isHidden(relativePath)) return false;
    if (this.options.keepsNotes || !isNote(relativePath)) return true;
    this.passedOver.push(name);
    return false;
  }

  private isFirstVisit(identity: string, name: string): boolean {
    const isFirst = !this.seen.has(identity);
    if (isFirst) this.seen.add(identity);
    else this.repeated.push(name);
    return isFirst;
  }

  private noData(message: string): InputError {
    const notes = this.passedOver.length > 0 ? `, only ${someNames(this.passedOver)}; name one to read it` : '';
    return new InputError(message + notes);
  }
}

export function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** With `/` between the names, so that the order is the same on every platform. */
function namesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(name => name.replaceAll(sep, '/'));
  } catch (error) {
    throw unreadable((error as NodeJS.ErrnoException).path ?? folder, error);
  }
}

function storedFile(name: string, store: string | Uint8Array, size: number): InputFile {
  return { name, store, offset: 0, size, packings: [], mark: 0 };
}
