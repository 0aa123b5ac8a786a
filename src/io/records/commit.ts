// A folder of parts that appears whole or not at all.
import { mkdir, mkdtemp, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../../errors.js';

export const SUCCESS_MARK = '_SUCCESS';
/** What a saved dataset consists of, whether Arcflow or Spark wrote it. */
export const SAVED_NAME = /^(\.?part-\d.*|\.?_SUCCESS(\.crc)?|\.DS_Store)$/;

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
  const target = await realpath(path).catch(() => resolve(path));
  await requireVacant(path, overwrite);
  const staging = await stagingFolder(path, target);
  try {
    const drafts = await write(staging);
    const finished = join(staging, 'finished');
    await mkdir(finished);
    for (const [partition, draft] of drafts.entries()) {
      await rename(join(staging, draft), join(finished, partName(partition, extension)));
    }
    await writeFile(join(finished, SUCCESS_MARK), '');

    // Asked again, since the job may have taken hours.
    const replaced = (await requireVacant(path, overwrite)) ? join(staging, 'replaced') : undefined;
    if (replaced) await rename(target, replaced);
    await rename(finished, target).catch(async error => {
      if (replaced) await rename(replaced, target);
      throw error;
    });
  } finally {
    await rm(staging, { recursive: true, force: true, maxRetries: 3 });
  }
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

async function stagingFolder(path: string, target: string): Promise<string> {
  try {
    await mkdir(dirname(target), { recursive: true });
    return await mkdtemp(join(dirname(target), `.${basename(target).slice(-100)}.saving-`));
  } catch (error) {
    throw new InputError(`${path}: cannot write there: ${messageOf(error)}`);
  }
}
