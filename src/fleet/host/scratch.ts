import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../errors.js';
import { removeWithRetrySync } from '../../storage/locked-files.js';
import { removeAfterExit, type ExitCleanup } from './exit-cleanup.js';

/** A temporary folder that goes when its process does, however that ends. */
export class Scratch {
  readonly folder: string;
  private readonly exitCleanup: ExitCleanup;

  constructor(parent = tmpdir()) {
    this.folder = mkdtempSync(join(parent, 'arcflow-'));
    this.exitCleanup = removeAfterExit(this.folder);
  }

  /** From now on the folder outlives the process. */
  keep(): void {
    this.exitCleanup.cancel();
  }

  remove(): void {
    try {
      removeWithRetrySync(this.folder);
      this.exitCleanup.cancel();
    } catch (error) {
      // On Windows a file that is still open cannot go. That must not fail a job that has its answer.
      process.emitWarning(`${this.folder} cannot be removed yet: ${messageOf(error)}`, 'ArcflowWarning');
    }
  }
}
