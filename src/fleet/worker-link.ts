import { Worker } from 'node:worker_threads';
import { entryPoint } from './entry-points.js';
import { BaseLink } from './link.js';
import type { FromThread, ToThread } from './messages.js';

/** Records are born and die in batches, which a young generation of V8's default size would promote. */
const YOUNG_GENERATION_MB = 48;

/** A compute thread, seen from its executor. Closing the link stops the thread, even in the middle of a loop. */
export class WorkerLink extends BaseLink<FromThread, ToThread> {
  private readonly worker: Worker;

  /** @param heapMb the limit of the thread's JavaScript heap, if not Node's default */
  constructor(heapMb?: number) {
    super();
    this.worker = new Worker(entryPoint('fleet/thread/main.js'), {
      // The driver's flags may name a loader or a script, neither of which applies here.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB, maxOldGenerationSizeMb: heapMb },
    });
    this.worker.on('message', (message: FromThread) => this.deliver(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const outOfMemory = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      this.close(outOfMemory ? 'it ran out of memory; use more partitions, or hold less at once' : String(error));
    });
    this.worker.on('exit', code => this.close(`its thread exited with code ${code}`));
    this.worker.unref();
  }

  protected transmit(message: ToThread): void {
    this.worker.postMessage(message);
  }

  protected disconnect(): void {
    void this.worker.terminate();
  }
}
