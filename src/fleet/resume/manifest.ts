import { InputError } from '../../errors.js';
import { VERSION } from '../../package-files.js';
import { DamagedCheckpoint, type CheckpointStore } from '../../storage/checkpoint-store.js';
import { buildHash } from './build-hash.js';

export const MANIFEST = 'resume';
const FORMAT = 2;

/** The one file that a new driver looks for. Replacing it is what commits a save. */
export interface Manifest {
  format: number;
  release: string;
  /** The hash of the code that wrote it. Format 1 has none. */
  build?: string;
  /** The fingerprint of the first thing that the job did. */
  opening?: string;
  /** What partition counts were derived from. It must not change with the fleet. */
  parallelism?: number;
  /** What `Math.random()` in tasks was derived from. Format 1 has none. */
  seed?: number;
  /** The folders that this job's drivers have written to. The last is that of the driver that wrote this. */
  runs: string[];
  slots: Record<string, SavedEntry>;
}

/** What is saved under one key. Names of files are relative to the manifest's folder. */
export interface SavedEntry {
  fingerprint: string;
  file: string;
  /** The partition count of the dataset that it was saved for. Format 1 has none. */
  partitions?: number;
  /** For a partition program: partition `p` is in the file `<snapshot>-<p>`. */
  snapshot?: string;
  /** The code that saved it, if that is not the manifest's own. Its fingerprint cannot be checked then. */
  origin?: string;
}

/** The keys of the entries that hold data begin with this. All others hold snapshots of partition programs. */
export const STATE_PREFIX = 'state of ';

export function emptyManifest(): Manifest {
  return { format: FORMAT, release: VERSION, build: buildHash(), runs: [], slots: {} };
}

/** The manifest in a folder, in format 1 or 2, if there is one. Throws `DamagedCheckpoint` if no copy is whole. */
export function readManifest(store: CheckpointStore): Manifest | undefined {
  if (!store.has(MANIFEST)) return undefined;
  let manifest: Manifest;
  try {
    manifest = JSON.parse(Buffer.from(store.read(MANIFEST)[0][0]).toString()) as Manifest;
  } catch (error) {
    const isLater = error instanceof DamagedCheckpoint && error.isOfLaterVersion;
    throw isLater ? refusal(store.folder, 'a later release of Arcflow') : error;
  }
  if (manifest.format > FORMAT) throw refusal(store.folder, `Arcflow ${manifest.release}, and this is ${VERSION}`);
  // These names say what is removed at the end.
  if (!manifest.runs.every(isRunName)) throw refusal(store.folder, 'something else');
  return manifest;
}

export function isRunName(name: string): boolean {
  return /^arcflow-\w+$/.test(name);
}

/** The run whose driver wrote the manifest. */
export function writerOf(manifest: Manifest | undefined): string | undefined {
  return manifest?.runs.at(-1);
}

export function filesOf({ file, snapshot, partitions = 0 }: SavedEntry): string[] {
  return snapshot === undefined
    ? [file]
    : [file, ...Array.from({ length: partitions }, (_, at) => `${snapshot}-${at}`)];
}

/** What to call the code that wrote a manifest, unless that is the code which is running. */
export function originOf({ build, release }: Manifest): string | undefined {
  if (build === buildHash()) return undefined;
  return release === VERSION ? `another build of Arcflow ${release}` : `Arcflow ${release}`;
}

export function refusal(folder: string, owner = 'other input, other options or other code'): InputError {
  return new InputError(
    `${folder}: the checkpoint there belongs to ${owner}; run that job again, choose another folder, or empty this one`,
  );
}
