// A folder of parts that appears whole or not at all.
import { existsSync } from 'node:fs';
import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../../errors.js';
import { renameWithRetry } from '../../storage/locked-files.js';
import { physicalPath } from '../../storage/same-file.js';
import { removeLeftovers, Staging } from '../writing/staging.js';

export const SUCCESS_MARK = '_SUCCESS';
/** What a saved dataset consists of, whether Arcflow or Spark wrote it, and what Finder and Explorer add. */
export const SAVED_NAME =
  /^(\.?part-\d.*|\.?_SUCCESS(\.crc)?|\.DS_Store|\._(part-\d.*|_SUCCESS)|Thumbs\.db|desktop\.ini)$/;

/**
 * Has `write` fill a hidden folder beside `path`, and then moves the drafts that it names into place with one rename.
 * A task may run twice, or go on after it was given up, so every attempt writes a draft under a name of its own.
 * @param write gives the name of each partition's draft
 */
export async function commitParts(
  path: string,
  { extension, overwrite }: { extension: string; overwrite: boolean },
  write: (folder: string) => Promise<string[]>,
): Promise<void> {
  const target = physicalPath(path);
  await removeLeftovers(dirname(target));
  await requireVacant(path, overwrite);
  const staging = await stagingFolder(path, target);
  try {
    const drafts = await write(staging.folder);
    const parts = drafts.map((_, partition) => partName(partition, extension));
    await gatherParts(staging, drafts, parts).catch(async error => {
      const list = drafts.map((draft, partition) => `${draft} is ${parts[partition]}`);
      throw await staging.keep(path, error, list);
    });
    try {
      // Asked again, since the job may have taken hours.
      await staging.commit({ replacesFolder: await requireVacant(path, overwrite) });
    } catch (error) {
      throw error instanceof InputError ? error : await staging.keep(path, error);
    }
  } finally {
    await staging.remove();
  }
}

async function gatherParts({ folder, finished }: Staging, drafts: string[], parts: string[]): Promise<void> {
  await mkdir(finished);
  for (const [partition, draft] of drafts.entries()) {
    await renameWithRetry(join(folder, draft), join(finished, parts[partition]));
  }
  await writeFile(join(finished, SUCCESS_MARK), '');
}

export function partName(partition: number, extension: string): string {
  return `part-${String(partition).padStart(5, '0')}${extension}`;
}

/** Throws unless `path` may be written, and says whether a folder stands there. */
async function requireVacant(path: string, overwrite: boolean): Promise<boolean> {
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return false;
  if (!existing.isDirectory())
    throw new InputError(`${path}: it is a file, and a dataset is saved as a folder of parts`);
  const names = await readdir(path);
  const foreign = names.find(name => !SAVED_NAME.test(name));
  if (foreign)
    throw new InputError(`${path}: it holds ${foreign}, which is not part of a saved dataset; choose another folder`);
  if (names.length > 0 && !overwrite)
    throw new InputError(`${path}: it exists; choose another folder, or pass overwrite: true`);
  return true;
}

async function stagingFolder(path: string, target: string): Promise<Staging> {
  try {
    // Windows refuses to make the root of a drive, even recursively.
    if (!existsSync(dirname(target))) await mkdir(dirname(target), { recursive: true });
    return await Staging.beside(target);
  } catch (error) {
    throw new InputError(`${path}: cannot write there: ${messageOf(error)}`);
  }
}
