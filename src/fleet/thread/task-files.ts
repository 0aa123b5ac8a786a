import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CheckpointStore } from '../../storage/checkpoint-store.js';
import { isObjectPath, localDisk } from '../../storage/disk.js';
import type { FromThread, ToThread } from '../links/messages.js';

/** The output of an attempt, or one of its spill files, as `TaskRun` names them. */
const TASK_FILE = /^(?:block|spill)-(\d+)(?:-\d+)?$/;

/** The attempts that a thread has taken, and whose end has not been heard. */
export class UnfinishedAttempts {
  private readonly attempts = new Set<number>();
  /** The checkpoints that they write, by attempt, and the snapshots of the supersteps under way, by run. */
  private readonly checkpoints = new Map<number, string>();
  private readonly snapshots = new Map<number, string[]>();
  private checkpointFolder: string | undefined;

  get size(): number {
    return this.attempts.size;
  }

  observe(message: ToThread | FromThread): void {
    switch (message.type) {
      case 'settings':
        this.checkpointFolder = message.settings.checkpointFolder;
        break;
      case 'task': {
        const { attempt, goal } = message.task;
        this.attempts.add(attempt);
        if (goal.kind === 'checkpoint') this.checkpoints.set(attempt, goal.name);
        break;
      }
      case 'done':
      case 'failed': {
        const { attempt } = message.type === 'done' ? message.outcome : message;
        this.attempts.delete(attempt);
        this.checkpoints.delete(attempt);
        break;
      }
      case 'superstep': {
        const { run, snapshot, inboxes } = message;
        if (snapshot)
          this.snapshots.set(
            run,
            inboxes.map(([partition]) => `${snapshot}-${partition}`),
          );
        break;
      }
      case 'stepped':
      case 'runFailed':
        this.snapshots.delete(message.run);
        break;
      case 'endRun':
      case 'file':
      case 'forget':
      case 'modules':
      case 'offer':
        break;
    }
  }

  /** Removes the checkpoints and snapshots, whole or not, that the driver was never told of. */
  removeCheckpoints(): void {
    // An upload that breaks off leaves no object.
    if (this.checkpointFolder === undefined || isObjectPath(this.checkpointFolder)) return;
    const store = new CheckpointStore(localDisk, this.checkpointFolder);
    for (const name of [...this.checkpoints.values(), ...this.snapshots.values()].flat()) {
      store.removeDrafts(name);
      store.remove(name);
    }
  }

  /** Whether a file of the scratch folder was written by one of them. */
  wrote(name: string): boolean {
    return this.attempts.has(Number(TASK_FILE.exec(name)?.[1]));
  }
}

/**
 * Removes what attempts wrote to their executor's scratch folder and to the checkpoint folder.
 * Their thread must have exited.
 */
export function removeTaskFiles(folder: string, attempts: UnfinishedAttempts): void {
  attempts.removeCheckpoints();
  if (attempts.size === 0) return;
  try {
    for (const name of readdirSync(folder)) {
      if (attempts.wrote(name)) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // The folder has gone with its executor, or a file is locked and will go with the folder.
  }
}
