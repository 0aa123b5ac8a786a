// From what the user names to the files that hold the data.
import { createReadStream, mkdtempSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { checkOptions } from '../../rdd/planning/unknown-options.js';
import { isObjectPath } from '../../storage/disk.js';
import { resolveLocation } from '../../storage/location.js';
import { readAllBytes, type InputFile } from './bytes.js';
import { decodeText } from './encoding.js';
import { someNames } from './file-names.js';
import { Listing, statOf } from './listing.js';

export interface FileOptions {
  /** Such as `windows-1250` or `shift_jis`. UTF-8, UTF-16 and Windows-1252 need none. */
  encoding?: string;
}

export interface ListOptions extends FileOptions {
  /** Hears which files were passed over as notes. By default that is a warning of the process. */
  onWarning?: (message: string) => void;
}

/** Up to this size, what comes from a pipe travels with the tasks instead of going to disk. */
const MOST_PIPED_IN_MEMORY = 1 << 20;

/**
 * The files behind a path: itself, the entries of a zip archive, or the parts in a folder, in natural order.
 * Among those, names that begin with `.` or `_` are passed over, and so are notes such as a README, with a warning.
 * Gzip and the encoding are detected from the first bytes of each. Reading one fails if it has changed since this call.
 * @example for (const file of listFiles('logs/')) for (const line of readLines(file)) console.log(line);
 */
export function listFiles(path: string, options: ListOptions = {}): InputFile[] {
  checkOptions('listFiles', options, ['onWarning', 'encoding']);
  return listed(options, listing => listing.filesAt(resolveLocation(path)));
}

/** The same for bytes in memory. */
export function filesInBytes(name: string, bytes: Uint8Array, options: ListOptions = {}): InputFile[] {
  checkOptions('filesInBytes', options, ['onWarning', 'encoding']);
  return listed(options, listing => listing.filesInBytes(name, bytes));
}

/**
 * Like `listFiles`, and also takes `-` for standard input, and named pipes. Those can be read only once, so they
 * are kept: in `spoolFolder` if there is one and they are large, and else in memory.
 */
export async function openFiles(
  path: string,
  options: ListOptions & { spoolFolder?: string } = {},
): Promise<InputFile[]> {
  checkOptions('openFiles', options, ['onWarning', 'encoding', 'spoolFolder']);
  path = resolveLocation(path);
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
  return listed(options, listing => listing.localFile(name, spool));
}

/** A small file's whole text, with every line ending as `\n`. Stream anything that may be large with `readLines`. */
export function readText(file: InputFile): string {
  const bytes = readAllBytes(file);
  if (bytes.length >= 2 ** 28) throw new InputError(`${file.name}: it is over the limit of 256 MiB for such a file`);
  return decodeText(bytes, 0, bytes.length).replace(/\r\n?/g, '\n');
}

function listed({ encoding, onWarning }: ListOptions, list: (listing: Listing) => InputFile[]): InputFile[] {
  const listing = new Listing({ encoding });
  const files = list(listing);
  if (listing.passedOver.length === 0) return files;
  const message = `${someNames(listing.passedOver)}: passed over as notes, going by the name; rename any that is data`;
  if (onWarning) onWarning(message);
  else process.emitWarning(message, 'ArcflowWarning');
  return files;
}
