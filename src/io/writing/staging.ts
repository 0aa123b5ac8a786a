// The hidden folder beside a target in which a save is written, until a rename puts it in place.
import { existsSync } from 'node:fs';
import { lstat, mkdir, readdir, utimes, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { JobError, messageOf } from '../../errors.js';
import { removeAfterExit, type ExitCleanup } from '../../fleet/host/exit-cleanup.js';
import { removeWithRetry, renameWithRetry } from '../../storage/locked-files.js';
import { KEEP_NOTE, newStagingName, writerOf } from './staging-name.js';

const FINISHED = 'finished';
const REPLACED = 'replaced';

/** A folder in use is touched every hour. That tells other machines, which cannot see its process, to leave it. */
const TOUCH_MS = 3_600_000;
const ABANDONED_AFTER_MS = 7 * 24 * TOUCH_MS;

/** A folder with more entries is searched for leftovers once, lest many small saves into it take quadratic time. */
const CROWDED_ENTRIES = 1000;
const crowdedFolders = new Set<string>();

export class Staging {
  /** Where the file or folder that will become the target is to be made. */
  readonly finished: string;
  private readonly replaced: string;
  private readonly exitCleanup: ExitCleanup;
  private readonly touching: NodeJS.Timeout;
  private isKept = false;

  /** The folder goes when this process does, however that ends. `target` is absolute, and its parent exists. */
  static async beside(target: string): Promise<Staging> {
    const staging = new Staging(target, join(dirname(target), newStagingName()));
    try {
      await mkdir(staging.folder, { mode: 0o700 });
    } catch (error) {
      staging.release();
      throw error;
    }
    return staging;
  }

  private constructor(
    private readonly target: string,
    readonly folder: string,
  ) {
    this.finished = join(folder, FINISHED);
    this.replaced = join(folder, REPLACED, basename(target));
    this.exitCleanup = removeAfterExit(folder, { target, replaced: this.replaced, successor: this.finished });
    this.touching = setInterval(() => void utimes(folder, new Date(), new Date()).catch(() => {}), TOUCH_MS).unref();
  }

  /** Puts `finished` in the target's place. No rename replaces a folder, so one that stands there is moved aside. */
  async commit({ replacesFolder = false } = {}): Promise<void> {
    if (!replacesFolder) return renameWithRetry(this.finished, this.target);
    await mkdir(dirname(this.replaced));
    await renameWithRetry(this.target, this.replaced);
    try {
      await renameWithRetry(this.finished, this.target);
    } catch (error) {
      await renameWithRetry(this.replaced, this.target).catch(() => {});
      throw error;
    }
  }

  /**
   * Spares the folder from every clean-up, and gives the error that says where in it the data is.
   * @param drafts what each draft is, if not all of them have reached `finished`
   */
  async keep(path: string, cause: unknown, drafts: string[] = []): Promise<JobError> {
    const place = drafts.length > 0 ? `the files that ${join(this.folder, KEEP_NOTE)} lists` : this.finished;
    this.isKept = true;
    this.release();
    const earlier = existsSync(this.replaced) ? `, and what was there before as ${this.replaced}` : '';
    const message =
      `${path}: it was written, but cannot be put in place (${messageOf(cause)}). ` +
      `The data is kept as ${place}${earlier}; move it, and then remove ${this.folder}`;
    await writeFile(join(this.folder, KEEP_NOTE), `${[message, ...drafts].join('\n')}\n`).catch(() => {});
    return new JobError(message, { cause });
  }

  /** Never throws: a folder that cannot be removed now is left to the exit clean-up, and must not fail a finished save. */
  async remove(): Promise<void> {
    if (this.isKept) return;
    clearInterval(this.touching);
    await removeWithRetry(this.folder).then(
      () => this.release(),
      () => {},
    );
  }

  private release(): void {
    clearInterval(this.touching);
    this.exitCleanup.cancel();
  }
}

/** Removes the staging folders in `parent` that outlived both their process and its exit clean-up, as after a power cut. */
export async function removeLeftovers(parent: string): Promise<void> {
  if (crowdedFolders.has(parent)) return;
  const names = await readdir(parent).catch(() => []);
  if (names.length > CROWDED_ENTRIES) crowdedFolders.add(parent);
  for (const name of names) {
    if (writerOf(name) !== undefined) await removeIfAbandoned(join(parent, name)).catch(() => {});
  }
}

async function removeIfAbandoned(folder: string): Promise<void> {
  const writer = writerOf(basename(folder));
  const stats = await lstat(folder);
  const isAbandoned = writer === 'ended' || (writer === 'elsewhere' && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS);
  const isOwn = stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid);
  if (!isAbandoned || !isOwn || existsSync(join(folder, KEEP_NOTE))) return;

  // Between the two renames of a commit, the only copy of the earlier dataset is in here.
  const [name] = await readdir(join(folder, REPLACED)).catch(() => []);
  if (name !== undefined && existsSync(join(folder, FINISHED))) {
    const target = join(dirname(folder), name);
    if (existsSync(target)) return;
    await renameWithRetry(join(folder, REPLACED, name), target);
  }
  await removeWithRetry(folder);
}
