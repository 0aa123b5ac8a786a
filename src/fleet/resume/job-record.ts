import { messageOf } from '../../errors.js';
import { DamagedCheckpoint } from '../../storage/checkpoint-store.js';
import type { Frame } from '../../wire/frame.js';
import { CheckpointFolder } from './checkpoint-folder.js';
import { filesOf, MANIFEST, readManifest, refusal, writerOf, type Manifest, type SavedEntry } from './manifest.js';
import { takeOver, type Takeover } from './takeover.js';

/** Names one resumable piece of a job: its name and ordinal, and what it is computed from. */
export interface StateKey {
  key: string;
  fingerprint: string;
  partitions: number;
}

/** What a job has saved so that another driver can go on with it. A save that fails is a warning. */
export class JobRecord {
  private readonly manifest: Manifest;
  private readonly counts = new Map<string, number>();
  /** The keys of earlier drivers that this one has not come to yet. */
  private readonly unclaimed: Set<string>;
  private readonly earlierOpening: string | undefined;
  /** The files that this driver's manifest on disk names. Undefined until it has written one. */
  private published: Set<string> | undefined;
  /** Files that the job is done with, and that go once no manifest names them. */
  private readonly obsolete = new Set<string>();
  private readonly warnings = new Set<string>();
  /** Whether this may be the wrong job for adopted data. What it saves must not keep the right one out. */
  private readonly isAdopting: boolean;
  private isOpened = false;
  private hasRestoredState = false;
  private filesWritten = 0;

  /** The record in a folder or below an `s3://` prefix, which is empty unless a driver has saved something there. */
  static at(path: string, mayAdopt = false): JobRecord {
    const folder = new CheckpointFolder(path);
    try {
      return new JobRecord(folder, takeOver(folder, mayAdopt));
    } catch (error) {
      try {
        folder.close(false);
      } catch {
        // The first error is the one to report. A later driver removes the run.
      }
      throw error;
    }
  }

  private constructor(
    readonly folder: CheckpointFolder,
    private readonly takeover: Takeover,
  ) {
    this.manifest = takeover.manifest;
    this.manifest.runs.push(folder.run);
    this.earlierOpening = this.manifest.opening;
    this.unclaimed = new Set(Object.keys(this.manifest.slots));
    this.isAdopting = Object.values(this.manifest.slots).some(({ origin }) => origin !== undefined);
    for (const notice of takeover.notices) this.warn(notice);
  }

  get runFolders(): string[] {
    return this.manifest.runs.map(run => this.folder.pathOf(run));
  }

  /** The first value ever given for this job, by any of its drivers. */
  fixParallelism(threads: number): number {
    return (this.manifest.parallelism ??= threads);
  }

  /** Likewise, so that what is computed now fits what was saved. */
  fixSeed(seed: number): number {
    return (this.manifest.seed ??= seed);
  }

  /** Compares the first thing that this driver does with the first that earlier ones did. */
  open(fingerprint: string): void {
    const isFirst = !this.isOpened && !this.isAdopting;
    if (isFirst && (this.manifest.opening ??= fingerprint) !== fingerprint) throw refusal(this.folder.root);
    this.isOpened = true;
  }

  nextKey(name: string, fingerprint: string, partitions: number): StateKey {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return { key: `${name} ${count}`, fingerprint, partitions };
  }

  /**
   * What an earlier driver saved under the key. If that was for other input, it throws, or if `lenient` drops it.
   * After damage it is always lenient, since what follows the lost part may rightly differ.
   */
  claim({ key, fingerprint }: StateKey, lenient = false): (SavedEntry & { frame: Frame }) | undefined {
    const entry = this.manifest.slots[key];
    if (!entry) return undefined;
    const fits = entry.origin !== undefined || entry.fingerprint === fingerprint;
    const mayDrop = lenient || this.takeover.wasDamaged || (this.isAdopting && entry.snapshot !== undefined);
    if (!fits && !mayDrop) throw refusal(this.folder.root);
    const saved = fits ? { ...entry, frame: this.folder.store.read(entry.file)[0] } : undefined;
    this.unclaimed.delete(key);
    this.hasRestoredState ||= entry.snapshot === undefined;
    return saved;
  }

  /** Says whether a later driver will find it. */
  save({ key, fingerprint, partitions }: StateKey, state: Frame, snapshot?: string): boolean {
    const { folder } = this;
    const file = `${folder.run}/state-${this.filesWritten++}`;
    try {
      folder.makeRunFolder();
      folder.store.write(file, [state]);
    } catch (error) {
      return this.failedToSave(error);
    }
    this.forget(key);
    this.manifest.slots[key] = { fingerprint, file, partitions, snapshot };
    return this.publish();
  }

  drop({ key }: StateKey): void {
    if (!(key in this.manifest.slots)) return;
    this.forget(key);
    this.publish();
  }

  /** Removes a file of this run, by its path below the user's folder, as soon as no saved progress rests on it. */
  discard(file: string): void {
    if (!file.startsWith(`${this.folder.run}/`)) return;
    if (this.published?.has(file) || this.namedFiles().has(file)) this.obsolete.add(file);
    else this.folder.store.remove(file);
  }

  /** Says something once, however often it happens. */
  warn(text: string): void {
    if (!this.warnings.has(text)) process.emitWarning(`${this.folder.root}: ${text}`, 'ArcflowWarning');
    this.warnings.add(text);
  }

  /** Removes what nobody will resume from. A driver that never came to an earlier one's progress leaves it there. */
  close(isFinished: boolean): void {
    const { manifest, folder } = this;
    if (isFinished) this.forgetFinishedWork();
    const mustStay = Object.keys(manifest.slots).length > 0;
    // A driver that did nothing, or failed before it saved anything, has replaced nothing of what it found.
    const isSpent = !mustStay && (this.published !== undefined || (isFinished && this.isOpened));
    if (isSpent || (isFinished && this.published)) this.publish();
    try {
      if (isSpent && !folder.store.has(MANIFEST)) {
        folder.store.removeDrafts(MANIFEST);
        folder.removeEndedRuns(manifest.runs, new Set());
      }
      folder.close(Boolean(this.published?.size) && !this.isSuperseded());
    } catch (error) {
      this.warn(`old checkpoints could not be removed: ${messageOf(error)}`);
    }
  }

  private forgetFinishedWork(): void {
    for (const [key, { snapshot, origin }] of Object.entries(this.manifest.slots)) {
      // A loop that goes on from its own state never comes to the programs of the rounds before.
      if (!this.unclaimed.has(key) || (snapshot && this.hasRestoredState)) this.forget(key);
      else if (origin && this.isOpened) this.warn(`this job did not ask for "${key}" of ${origin}, which stays there`);
    }
    this.manifest.opening = this.earlierOpening;
  }

  private forget(key: string): void {
    const entry = this.manifest.slots[key];
    delete this.manifest.slots[key];
    if (entry) this.discard(entry.file);
  }

  private namedFiles(): Set<string> {
    return new Set(Object.values(this.manifest.slots).flatMap(filesOf));
  }

  /** Replaces the manifest on disk, and only then removes what the old one rested on. */
  private publish(): boolean {
    const { manifest, folder } = this;
    const files = this.namedFiles();
    const isFirst = !this.published;
    try {
      if (this.isSuperseded()) {
        this.warn('another driver saves its progress here, so this one goes on without; give each a folder of its own');
        if (this.published) this.published = new Set();
        return false;
      }
      folder.keep();
      // If the write breaks off, one copy of the manifest may be new and the other old.
      this.published = new Set([...(this.published ?? []), ...files]);
      if (files.size === 0) folder.store.removeForGood(MANIFEST);
      else folder.store.write(MANIFEST, [[Buffer.from(JSON.stringify(manifest))]], `${folder.run}/${MANIFEST}`);
      this.published = files;
      if (isFirst) folder.removeEndedRuns(manifest.runs, new Set(Array.from(files, file => file.split('/')[0])));
      return true;
    } catch (error) {
      return this.failedToSave(error);
    } finally {
      for (const file of [...this.obsolete]) if (this.obsolete.delete(file)) this.discard(file);
    }
  }

  /** Whether another driver has written the manifest since this one started. It is left to that one until it ends. */
  private isSuperseded(): boolean {
    try {
      const writer = writerOf(readManifest(this.folder.store));
      return writer !== undefined && writer !== this.folder.run && writer !== this.takeover.predecessor;
    } catch (error) {
      if (error instanceof DamagedCheckpoint) return false;
      throw error;
    }
  }

  private failedToSave(error: unknown): false {
    // The message names a new file each time.
    if (!this.warnings.has('save')) this.warn(`progress could not be saved, and the job goes on: ${messageOf(error)}`);
    this.warnings.add('save');
    return false;
  }
}
