import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError, messageOf } from '../../errors.js';
import { isObjectPath } from '../../storage/disk.js';
import { callObjects } from '../files/blocking-objects.js';
import { Scratch } from '../scratch.js';

/**
 * The folder that the user has named for checkpoints. Each driver writes into a folder of its own there, called a run,
 * so the executors of a dead driver can spoil nothing of its successor's.
 */
export class CheckpointFolder {
  readonly root: string;
  readonly run: string;
  private readonly scratch: Scratch | undefined;

  constructor(path: string) {
    this.root = isObjectPath(path) ? path.replace(/\/+$/, '') : resolve(path);
    try {
      if (isObjectPath(path)) callObjects('list', `${this.root}/resume.`);
      else this.scratch = new Scratch(this.root);
    } catch (error) {
      throw new InputError(`cannot make a folder for checkpoints: ${messageOf(error)}`);
    }
    this.run = this.scratch ? basename(this.scratch.folder) : `arcflow-${randomBytes(6).toString('hex')}`;
  }

  pathOf(run: string): string {
    return `${this.root}/${run}`;
  }

  /** This run now holds something to resume from, so it must outlive its driver. */
  keep(): void {
    this.scratch?.keep();
  }

  remove(run: string): void {
    if (!this.scratch) callObjects('removeAll', `${this.pathOf(run)}/`);
    else if (run === this.run) this.scratch.remove();
    else rmSync(this.pathOf(run), { recursive: true, force: true, maxRetries: 3 });
  }
}
