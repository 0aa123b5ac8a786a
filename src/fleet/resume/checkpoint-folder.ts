import { mkdirSync, readdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, JobError, messageOf } from '../../errors.js';
import { CheckpointStore, DamagedCheckpoint, newRunName } from '../../storage/checkpoint-store.js';
import { isObjectPath, syncFolder } from '../../storage/disk.js';
import { resolveLocation } from '../../storage/location.js';
import { removeWithRetrySync } from '../../storage/locked-files.js';
import { callObjects } from '../files/blocking-objects.js';
import { machineDisk } from '../files/routed-disk.js';
import { removeAfterExit, type ExitCleanup } from '../host/exit-cleanup.js';
import { isHeld, ownLease, RENEW_LEASE_MS, type RunLease } from './lease.js';
import { isRunName } from './manifest.js';

const LEASE = 'lease';
/** The errors that say that the path itself will not do. Any other may pass. */
const BAD_PATH = new Set([
  'EACCES',
  'EPERM',
  'EROFS',
  'ENOENT',
  'ENOTDIR',
  'EEXIST',
  'ELOOP',
  'ENAMETOOLONG',
  'EINVAL',
]);
const DISK_FULL = new Set(['ENOSPC', 'EDQUOT']);

/**
 * The folder that the user has named for checkpoints. Each driver writes into a folder of its own there, called a run,
 * and removes another's only once that driver has ended. So two drivers can spoil nothing of each other's.
 */
export class CheckpointFolder {
  readonly root: string;
  readonly run = newRunName();
  /** Its names are relative to the root. */
  readonly store: CheckpointStore;
  private readonly exitCleanup: ExitCleanup | undefined;
  private readonly renewal: NodeJS.Timeout;
  private hasLease = false;

  constructor(path: string) {
    path = resolveLocation(path);
    this.root = isObjectPath(path) ? path.replace(/\/+$/, '') : resolve(path);
    this.store = new CheckpointStore(machineDisk, this.root, true);
    try {
      if (isObjectPath(path)) callObjects('list', `${this.root}/resume.`);
      else this.makeRunFolder();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      const message = `cannot make a folder for checkpoints: ${messageOf(error)}`;
      if (error instanceof InputError || BAD_PATH.has(code)) throw new InputError(message);
      if (!DISK_FULL.has(code)) throw new JobError(message);
      process.emitWarning(`${message}; the job goes on, and tries again later`);
    }
    if (!isObjectPath(path)) this.exitCleanup = removeAfterExit(this.pathOf(this.run));
    this.writeLease(false);
    this.renewal = setInterval(() => this.writeLease(false), RENEW_LEASE_MS).unref();
  }

  pathOf(run: string): string {
    return `${this.root}/${run}`;
  }

  /** Makes this run's folder and those above it, if they are missing. */
  makeRunFolder(): void {
    if (isObjectPath(this.root)) return;
    const runFolder = resolve(this.root, this.run);
    const highestMade = mkdirSync(this.root, { recursive: true });
    if (mkdirSync(runFolder, { recursive: true, mode: 0o700 }) === undefined) return;
    // A new folder survives a power cut only once the folder that lists it is synced.
    let folder = this.root;
    syncFolder(folder);
    while (highestMade && folder.length >= highestMade.length) syncFolder((folder = dirname(folder)));
  }

  /** This run now holds something to resume from, so it must outlive its driver. */
  keep(): void {
    if (!this.hasLease) this.writeLease(false);
    this.exitCleanup?.cancel();
  }

  /** Ends this run. Its files stay only if a later driver can resume from them. */
  close(isKept: boolean): void {
    clearInterval(this.renewal);
    if (isKept) return this.writeLease(true);
    this.remove(this.run);
    this.exitCleanup?.cancel();
  }

  /**
   * Removes the runs whose drivers have ended, except those that are `needed`.
   * @param known runs of this job. Any other folder is taken for a run only if it holds a lease.
   */
  removeEndedRuns(known: string[], needed: Set<string>): void {
    for (const run of this.runs()) {
      if (run === this.run || needed.has(run)) continue;
      const lease = this.leaseOf(run);
      if (lease ? !isHeld(lease) : known.includes(run)) this.remove(run);
    }
  }

  private runs(): string[] {
    const names = isObjectPath(this.root)
      ? callObjects('list', `${this.root}/arcflow-`).map(({ path }) => path.slice(this.root.length + 1).split('/')[0])
      : readdirSync(this.root);
    return [...new Set(names)].filter(isRunName);
  }

  private remove(run: string): void {
    if (isObjectPath(this.root)) callObjects('removeAll', `${this.pathOf(run)}/`);
    else removeWithRetrySync(this.pathOf(run));
  }

  private leaseOf(run: string): RunLease | undefined {
    try {
      return JSON.parse(Buffer.from(this.store.read(`${run}/${LEASE}`)[0][0]).toString()) as RunLease;
    } catch (error) {
      // What cannot be read, such as another user's run, is left alone.
      return error instanceof DamagedCheckpoint ? undefined : ownLease(false);
    }
  }

  private writeLease(isReleased: boolean): void {
    try {
      this.makeRunFolder();
      this.store.write(`${this.run}/${LEASE}`, [[Buffer.from(JSON.stringify(ownLease(isReleased)))]]);
      this.hasLease = true;
    } catch {
      // The next renewal tries again, and a save that fails for the same cause says so.
    }
  }
}
