// What a new driver does with the progress that it finds, before it starts any executor.
import { InputError } from '../../errors.js';
import { DamagedCheckpoint } from '../../storage/checkpoint-store.js';
import type { CheckpointFolder } from './checkpoint-folder.js';
import {
  emptyManifest,
  filesOf,
  originOf,
  readManifest,
  STATE_PREFIX,
  writerOf,
  type Manifest,
  type SavedEntry,
} from './manifest.js';

export interface Takeover {
  /** In the current format, with the entries that this driver can use. */
  manifest: Manifest;
  /** The run whose driver wrote the manifest that was found. */
  predecessor?: string;
  /** Whether something was left out because it is damaged. */
  wasDamaged: boolean;
  notices: string[];
}

/** A driver that is still running replaces its files as it goes, which looks like damage to a reader. */
const MOST_ATTEMPTS = 3;

/**
 * Checks every saved file, and copies it into this driver's run, since the earlier driver may be alive and remove it.
 * Changes nothing outside that run. A file that cannot be read just now is an error, and is not taken for damaged.
 */
export function takeOver(folder: CheckpointFolder, mayAdopt: boolean): Takeover {
  for (let attempt = 1; ; attempt++) {
    const takeover = tryTakeOver(folder, mayAdopt);
    if (!takeover.wasDamaged || attempt === MOST_ATTEMPTS) return takeover;
  }
}

function tryTakeOver(folder: CheckpointFolder, mayAdopt: boolean): Takeover {
  const manifest = emptyManifest();
  const takeover: Takeover = { manifest, wasDamaged: false, notices: [] };
  const unlessDamaged = <T>(what: string, read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof DamagedCheckpoint)) throw error;
      takeover.wasDamaged = true;
      takeover.notices.push(`${what} is damaged, so that work is recomputed (${error.faults})`);
      return undefined;
    }
  };

  const found = unlessDamaged('the list of saved progress', () => readManifest(folder.store));
  if (!found) return takeover;
  const origin = originOf(found);
  const entries = Object.entries(found.slots).map(([key, entry]) => [key, { origin, ...entry }] as const);
  const unchecked = entries.find(([key, entry]) => entry.origin && key.startsWith(STATE_PREFIX));
  if (unchecked && !mayAdopt) throw adoptionNeeded(folder.root, unchecked[1].origin!);

  for (const [index, [key, entry]] of entries.entries()) {
    const name = key.replace(/ \d+$/, '');
    if (origin && !key.startsWith(STATE_PREFIX)) {
      takeover.notices.push(`the snapshot of ${name} by ${origin} cannot be continued, so that work is recomputed`);
      continue;
    }
    const what = entry.snapshot ? `the snapshot of ${name}` : `the saved ${name}`;
    const copy = unlessDamaged(what, () => copyEntry(folder, entry, index));
    if (copy) manifest.slots[key] = copy;
  }

  takeover.predecessor = writerOf(found);
  manifest.runs = found.runs;
  if (Object.keys(manifest.slots).length > 0) {
    manifest.parallelism = found.parallelism;
    if (!origin) Object.assign(manifest, { opening: found.opening, seed: found.seed });
  }
  return takeover;
}

/** Where there is no room for the copy, the files are used where they lie. */
function copyEntry({ store, run }: CheckpointFolder, entry: SavedEntry, index: number): SavedEntry {
  const snapshot = entry.snapshot && `${run}/inherited-snapshot-${index}`;
  const copy = { ...entry, file: `${run}/inherited-state-${index}`, snapshot };
  const targets = filesOf(copy);
  let isCopied = false;
  let canWrite = true;
  try {
    for (const [at, file] of filesOf(entry).entries()) {
      const frames = store.read(file);
      try {
        if (canWrite) store.write(targets[at], frames);
      } catch {
        canWrite = false;
      }
    }
    isCopied = canWrite;
  } finally {
    if (!isCopied) for (const target of targets) store.remove(target);
  }
  return isCopied ? copy : entry;
}

function adoptionNeeded(root: string, origin: string): InputError {
  return new InputError(
    `${root}: the checkpoint there belongs to ${origin}, whose fingerprints of the job cannot be checked. ` +
      'If the program, input and options are the same, take its data over with --adopt-checkpoint ' +
      '(the context option adoptCheckpoint); if not, choose another folder. Nothing has been changed',
  );
}
