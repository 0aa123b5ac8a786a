import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { FromThread, ToThread } from '../links/messages.js';

/** The output of an attempt, or one of its spill files, as `TaskRun` names them. */
const TASK_FILE = /^(?:block|spill)-(\d+)(?:-\d+)?$/;

/** The attempts that a thread has taken, and whose end has not been heard. */
export class UnfinishedAttempts {
  private readonly attempts = new Set<number>();

  get size(): number {
    return this.attempts.size;
  }

  observe(message: ToThread | FromThread): void {
    if (message.type === 'task') this.attempts.add(message.task.attempt);
    if (message.type === 'done') this.attempts.delete(message.outcome.attempt);
    if (message.type === 'failed') this.attempts.delete(message.attempt);
  }

  /** Whether a file of the scratch folder was written by one of them. */
  wrote(name: string): boolean {
    return this.attempts.has(Number(TASK_FILE.exec(name)?.[1]));
  }
}

/** Removes what attempts wrote to their executor's scratch folder. Their thread must have exited. */
export function removeTaskFiles(folder: string, attempts: UnfinishedAttempts): void {
  if (attempts.size === 0) return;
  try {
    for (const name of readdirSync(folder)) {
      if (attempts.wrote(name)) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // The folder has gone with its executor, or a file is locked and will go with the folder.
  }
}
