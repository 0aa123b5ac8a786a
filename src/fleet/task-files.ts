import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** The output of an attempt, or one of its spill files, as `TaskRun` names them. */
const TASK_FILE = /^(?:block|spill)-(\d+)(?:-\d+)?$/;

/** Removes what attempts wrote to their executor's scratch folder. Their thread must have exited. */
export function removeTaskFiles(folder: string, attempts: ReadonlySet<number>): void {
  if (attempts.size === 0) return;
  try {
    for (const name of readdirSync(folder)) {
      if (attempts.has(Number(TASK_FILE.exec(name)?.[1]))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // The folder has gone with its executor, or a file is locked and will go with the folder.
  }
}
