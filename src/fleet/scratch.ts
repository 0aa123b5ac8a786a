import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeAfterExit, type Janitor } from './janitor.js';

/** A temporary folder that goes when its process does, however that ends. */
export class Scratch {
  readonly folder: string;
  private readonly janitor: Janitor;

  constructor(parent = tmpdir()) {
    this.folder = mkdtempSync(join(parent, 'arcflow-'));
    this.janitor = removeAfterExit(this.folder);
  }

  /** From now on the folder outlives the process. */
  keep(): void {
    this.janitor.dismiss();
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.janitor.dismiss();
  }
}
