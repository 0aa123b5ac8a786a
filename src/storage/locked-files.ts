// Renaming and removing files that another program may hold open. On Windows and on SMB shares a virus scanner or an
// indexer opens each new file for a moment, and meanwhile neither it nor a folder above it can be renamed or removed.
import { renameSync, rmSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const LOCK_CODES = ['EPERM', 'EBUSY', 'EACCES'];
/** A folder is also "not empty" while a file in it waits to be deleted, or a task that was given up still writes. */
const REMOVAL_CODES = [...LOCK_CODES, 'ENOTEMPTY'];
const WHOLE_TREE = { recursive: true, force: true };

/** The pauses between attempts: 1.3 s in all, and some seconds more on Windows, where a refusal is often a passing one. */
function pausesMs(secondsMore: number): number[] {
  const doubling = [10, 20, 40, 80, 160, 320, 640];
  return process.platform === 'win32' ? [...doubling, ...new Array<number>(secondsMore).fill(1000)] : doubling;
}

function rethrowUnless(codes: string[], error: unknown): void {
  if (!codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
}

async function retrying(codes: string[], attempt: () => Promise<void>): Promise<void> {
  for (const pause of pausesMs(9)) {
    try {
      return await attempt();
    } catch (error) {
      rethrowUnless(codes, error);
    }
    await sleep(pause);
  }
  return attempt();
}

function retryingSync(codes: string[], attempt: () => void): void {
  // A thread that is blocked for 10 s misses its heartbeats.
  for (const pause of pausesMs(3)) {
    try {
      return attempt();
    } catch (error) {
      rethrowUnless(codes, error);
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  return attempt();
}

export function renameWithRetry(from: string, to: string): Promise<void> {
  return retrying(LOCK_CODES, () => rename(from, to));
}

export function renameWithRetrySync(from: string, to: string): void {
  retryingSync(LOCK_CODES, () => renameSync(from, to));
}

/** Removes a file, or a folder with all that is in it. Does nothing if there is none. */
export function removeWithRetry(path: string): Promise<void> {
  return retrying(REMOVAL_CODES, () => rm(path, WHOLE_TREE));
}

export function removeWithRetrySync(path: string): void {
  retryingSync(REMOVAL_CODES, () => rmSync(path, WHOLE_TREE));
}
