import { InputError, messageOf } from '../../errors.js';
import { readSegment } from '../../storage/block.js';
import { CheckpointStore } from '../../storage/checkpoint-store.js';
import type { Disk } from '../../storage/disk.js';
import type { Frame } from '../../wire/frame.js';
import { VERSION } from '../entry-points.js';
import { machineDisk } from '../files/routed-disk.js';
import { CheckpointFolder } from './checkpoint-folder.js';
import { Resumption, type World } from './resumption.js';

const FORMAT = 1;
const MANIFEST = 'resume';

/** The one file that a new driver looks for. Replacing it is what commits a save. */
interface Manifest {
  format: number;
  /** Saved state is made of this release's classes. */
  release: string;
  /** The fingerprint of the first thing that the job did. */
  opening?: string;
  /** What partition counts were derived from. It must not change with the fleet. */
  parallelism?: number;
  /** The folders that this job's drivers have written to. */
  runs: string[];
  slots: Record<string, { fingerprint: string; file: string }>;
}

/** A place for one resumable piece of a job: the how-manieth of its name, and what it is computed from. */
export interface Slot {
  key: string;
  fingerprint: string;
}

/** What a job has saved so that another driver can go on with it. A save that fails is a warning. */
export class JobRecord {
  private readonly store: CheckpointStore;
  private readonly manifest: Manifest;
  private readonly counts = new Map<string, number>();
  /** The slots of earlier drivers that this one has not come to yet. */
  private readonly unclaimed: Set<string>;
  private isOpened = false;
  private filesWritten = 0;

  /** The record in a folder or below an `s3://` prefix, which is empty unless a driver has saved something there. */
  static at(path: string): JobRecord {
    const folder = new CheckpointFolder(path);
    try {
      return new JobRecord(machineDisk, folder);
    } catch (error) {
      folder.remove(folder.run);
      throw error;
    }
  }

  private constructor(
    private readonly disk: Disk,
    readonly folder: CheckpointFolder,
  ) {
    this.store = new CheckpointStore(disk, folder.root);
    this.manifest = this.store.has(MANIFEST)
      ? this.readManifest()
      : { format: FORMAT, release: VERSION, runs: [], slots: {} };
    this.manifest.runs.push(folder.run);
    this.unclaimed = new Set(Object.keys(this.manifest.slots));
  }

  resumption(world: World): Resumption {
    return new Resumption(this, world);
  }

  get runFolders(): string[] {
    return this.manifest.runs.map(run => this.folder.pathOf(run));
  }

  /** The first value ever given for this job, by any of its drivers. */
  fixParallelism(threads: number): number {
    return (this.manifest.parallelism ??= threads);
  }

  /** Compares the first thing that this driver does with the first that earlier ones did. */
  open(fingerprint: string): void {
    if (!this.isOpened && (this.manifest.opening ??= fingerprint) !== fingerprint) throw this.refusal();
    this.isOpened = true;
  }

  slot(name: string, fingerprint: string): Slot {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return { key: `${name} ${count}`, fingerprint };
  }

  /** What an earlier driver saved in the slot. If that was for other input, it throws, or if `lenient` drops it. */
  claim({ key, fingerprint }: Slot, lenient = false): Frame | undefined {
    const entry = this.manifest.slots[key];
    if (!entry) return undefined;
    if (entry.fingerprint !== fingerprint && !lenient) throw this.refusal();
    const state = entry.fingerprint === fingerprint ? this.read(entry.file) : undefined;
    this.unclaimed.delete(key);
    return state;
  }

  /** Whether a file is there, by its path below the folder that the user named. */
  has(file: string): boolean {
    return this.store.has(file);
  }

  save({ key, fingerprint }: Slot, state: Frame): boolean {
    const file = `${this.folder.run}/state-${this.filesWritten++}`;
    return this.change(key, () => {
      this.store.write(file, [state]);
      this.folder.keep();
      this.manifest.slots[key] = { fingerprint, file };
    });
  }

  drop({ key }: Slot): void {
    if (key in this.manifest.slots) this.change(key, () => delete this.manifest.slots[key]);
  }

  /** Removes what nobody will resume from. A driver that never came to an earlier one's progress leaves it there. */
  close(isFinished: boolean): void {
    const { runs, slots } = this.manifest;
    const mustStay = this.unclaimed.size > 0 || (!isFinished && Object.keys(slots).length > 0);
    if (!mustStay) this.store.remove(MANIFEST);
    for (const run of !mustStay ? runs : this.filesWritten === 0 ? [this.folder.run] : []) this.folder.remove(run);
  }

  private change(key: string, apply: () => void): boolean {
    const replaced = this.manifest.slots[key];
    try {
      apply();
      if (Object.keys(this.manifest.slots).length === 0) this.store.remove(MANIFEST);
      else this.store.replace(MANIFEST, [[Buffer.from(JSON.stringify(this.manifest))]]);
      if (replaced) this.store.remove(replaced.file);
      return true;
    } catch (error) {
      process.emitWarning(`progress could not be saved in ${this.folder.root}: ${messageOf(error)}`);
      return false;
    }
  }

  private read(file: string): Frame {
    try {
      return readSegment(this.disk, this.store.open(file)[0]);
    } catch (error) {
      throw new InputError(`${this.folder.root}: ${messageOf(error)}; empty the folder to start afresh`);
    }
  }

  private readManifest(): Manifest {
    const manifest = JSON.parse(Buffer.from(this.read(MANIFEST)[0]).toString()) as Manifest;
    if (manifest.format !== FORMAT || manifest.release !== VERSION) {
      throw this.refusal(`Arcflow ${manifest.release}, and this is ${VERSION}`);
    }
    // These names say what is removed at the end.
    if (!manifest.runs.every(run => /^arcflow-\w+$/.test(run))) throw this.refusal('something else');
    return manifest;
  }

  private refusal(owner = 'other input, other options or other code'): InputError {
    return new InputError(
      `${this.folder.root}: the checkpoint there belongs to ${owner}; run that job again, choose another folder, or empty this one`,
    );
  }
}
