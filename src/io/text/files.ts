// From what the user names to the files that hold the data.
import { createReadStream, mkdtempSync, readdirSync, statSync, type Stats } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { callObjects } from '../../fleet/files/blocking-objects.js';
import { shareFile } from '../../fleet/files/distant-file.js';
import { isObjectPath } from '../../storage/disk.js';
import { readAllBytes, readBytes, unreadable, type InputFile } from './bytes.js';
import { decodeText, detectEncoding } from './encoding.js';
import { zipEntries } from './zip.js';

export interface FileOptions {
  /** Such as `windows-1250` or `shift_jis`. UTF-8, UTF-16 and Windows-1252 need none. */
  encoding?: string;
}

/** Markers, checksums and notes that lie beside the parts of a data set. */
const NOT_DATA = /(^|\/)([._][^/]|(readme|licen[cs]e)[^/]*$)|\.(crc|md|html?|pdf)$/i;

const FOREIGN_PACKINGS: [RegExp, string][] = [
  [/^BZh\d1AY&SY/, 'bzip2'],
  [/^\xfd7zXZ/, 'xz'],
  [/^\(\xb5\/\xfd/, 'zstd'],
  [/^7z\xbc\xaf/, '7-Zip'],
  [/^Rar!/, 'RAR'],
  [/^[^]{257}ustar[\0 ]/, 'tar'],
];

/** Up to this size, what comes from a pipe travels with the tasks instead of going to disk. */
const MOST_PIPED_IN_MEMORY = 1 << 20;

/**
 * The files behind a path: itself, the entries of a zip archive, or the parts in a folder, in natural order.
 * Gzip and the encoding are detected from the first bytes of each.
 * @example for (const file of listFiles('logs/')) for (const line of readLines(file)) console.log(line);
 */
export function listFiles(path: string, options: FileOptions = {}): InputFile[] {
  if (isObjectPath(path)) return listObjects(path).flatMap(file => unpack(file, options));
  const stats = statOf(path);
  if (stats.isFile()) return unpack(localFile(path, resolve(path), stats), options);
  if (!stats.isDirectory()) throw new InputError(`${path}: it is not a regular file; save what it gives to one`);
  const parts = readdirSync(path, { recursive: true, encoding: 'utf8' })
    .filter(name => !NOT_DATA.test(name.replaceAll('\\', '/')))
    .map(name => join(path, name))
    .filter(part => statOf(part).isFile());
  if (parts.length === 0) throw new InputError(`${path}: the folder holds no data files`);
  return parts.sort(naturally).flatMap(part => listFiles(part, options));
}

/** The same for bytes in memory. */
export function filesInBytes(name: string, bytes: Uint8Array, options: FileOptions = {}): InputFile[] {
  return unpack(storedFile(name, bytes, bytes.length), options);
}

/**
 * Like `listFiles`, and also takes `-` for standard input, and named pipes. Those can be read only once, so they
 * are kept: in `spoolFolder` if there is one and they are large, and else in memory.
 */
export async function openFiles(
  path: string,
  options: FileOptions & { spoolFolder?: string } = {},
): Promise<InputFile[]> {
  if (isObjectPath(path)) return listFiles(path, options);
  if (path !== '-' && (statOf(path).isFile() || statOf(path).isDirectory())) return listFiles(path, options);
  const name = path === '-' ? 'stdin' : path;
  const stream = path === '-' || path === '/dev/stdin' ? process.stdin : createReadStream(path);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MOST_PIPED_IN_MEMORY && options.spoolFolder !== undefined) break;
  }
  if (size <= MOST_PIPED_IN_MEMORY || options.spoolFolder === undefined) {
    return filesInBytes(name, Buffer.concat(chunks), options);
  }
  const spool = join(mkdtempSync(join(options.spoolFolder, 'piped-')), 'input');
  await writeFile(spool, chunks);
  await writeFile(spool, stream, { flag: 'a' });
  return unpack(localFile(name, spool, statSync(spool)), options);
}

/** A small file's whole text, with every line ending as `\n`. Stream anything that may be large with `readLines`. */
export function readText(file: InputFile): string {
  const bytes = readAllBytes(file);
  if (bytes.length >= 2 ** 28) throw new InputError(`${file.name}: it is over the limit of 256 MiB for such a file`);
  return decodeText(bytes, 0, bytes.length).replace(/\r\n?/g, '\n');
}

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

function storedFile(name: string, store: string | Uint8Array, size: number): InputFile {
  return { name, store, offset: 0, size, packings: [], mark: 0 };
}

function localFile(name: string, path: string, stats: Stats): InputFile {
  return { ...storedFile(name, path, stats.size), stamp: shareFile(path, stats) };
}

/** The object at an `s3://` path, or else those below it. */
function listObjects(path: string): InputFile[] {
  const prefix = path.replace(/\/*$/, '/');
  const single = path === prefix ? undefined : callObjects('stat', path);
  const isData = ({ path: key }: { path: string }): boolean =>
    !key.endsWith('/') && !NOT_DATA.test(key.slice(prefix.length));
  const objects = single ? [single] : callObjects('list', prefix).filter(isData);
  if (objects.length === 0) throw new InputError(`${path}: there is no such object, and no data below it`);
  return objects
    .sort((a, b) => naturally(a.path, b.path))
    .map(({ path: key, size, tag }) => ({ ...storedFile(key, key, size), stamp: tag }));
}

function unpack(file: InputFile, options: FileOptions, isEntry = false): InputFile[] {
  const head = readBytes(file, 512);
  const magic = head.toString('latin1');
  if (head[0] === 0x1f && head[1] === 0x8b && file.packings.length < 3) {
    return unpack({ ...file, packings: [...file.packings, { kind: 'gzip' }] }, options, true);
  }
  if (magic.startsWith('PK\x03\x04') || magic.startsWith('PK\x05\x06')) {
    if (isEntry) throw new InputError(`${file.name}: this is an archive inside another; unpack the outer one first`);
    const entries = zipEntries(file, path => !NOT_DATA.test(path));
    if (entries.length === 0) throw new InputError(`${file.name}: the archive holds no data files`);
    return entries.sort((a, b) => naturally(a.name, b.name)).flatMap(entry => unpack(entry, options, true));
  }
  const foreign = FOREIGN_PACKINGS.find(([pattern]) => pattern.test(magic));
  if (foreign) throw new InputError(`${file.name}: it is packed with ${foreign[1]}; unpack it, or use gzip or zip`);
  const isBinary = magic.startsWith('PAR1') || magic.startsWith('OSMHeader', 6);
  return [isBinary ? file : { ...file, ...detectEncoding(file.name, head, options.encoding) }];
}

/** `part-2` before `part-10`, in every locale. */
export function naturally(a: string, b: string): number {
  const [first, second] = [a, b].map(name => name.replace(/\d+/g, digits => digits.padStart(20, '0')));
  return first < second ? -1 : first > second ? 1 : 0;
}
