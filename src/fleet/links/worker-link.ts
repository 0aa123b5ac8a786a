import { Worker } from 'node:worker_threads';
import { entryPoint } from '../../package-files.js';
import { HEAP_EXHAUSTED } from '../host/heap-limit.js';
import { UnfinishedAttempts } from '../thread/task-files.js';
import { BaseLink } from './link.js';
import type { FromThread, ToThread } from './messages.js';

/** Records are born and die in batches, which a young generation of V8's default size would promote. */
const YOUNG_GENERATION_MB = 48;

/** A small job is over by then, and has had the cores to itself. */
const DEFERRED_START_MS = 500;

let spare: Worker | undefined;

function startWorker(heapMb?: number, preload?: string): Worker {
  const worker = new Worker(entryPoint('fleet/thread/main.js'), {
    // The driver's flags may name a loader or a script, neither of which applies here.
    execArgv: [],
    workerData: preload,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB, maxOldGenerationSizeMb: heapMb },
  });
  worker.unref();
  return worker;
}

/**
 * Starts a thread for the next executor of this process to take over. Loading code is most of a small job's time,
 * and this way the thread loads `pathInDist` while the driver does.
 */
export function warmUpThread(pathInDist: string): void {
  spare = startWorker(undefined, entryPoint(pathInDist).href);
  spare.once('error', () => (spare = undefined));
}

/** A compute thread, seen from its executor. Closing the link stops the thread, even in the middle of a loop. */
export class WorkerLink extends BaseLink<FromThread, ToThread> {
  /**
   * Called with the attempts that the thread took and whose end was never heard. A thread goes on for a moment after
   * its link has closed, so only now are their files sure to be written no more.
   */
  onExit: (unfinished: UnfinishedAttempts) => void = () => {};
  private worker: Worker | undefined;
  private readonly unfinished = new UnfinishedAttempts();
  private readonly backlog: ToThread[] = [];

  /**
   * @param heapMb the limit of the thread's JavaScript heap, if not Node's default
   * @param deferred start the thread with its first task, or a little later if none comes
   */
  constructor(
    private readonly heapMb?: number,
    deferred = false,
  ) {
    super();
    if (deferred) setTimeout(() => this.closed || this.worker || this.start(), DEFERRED_START_MS).unref();
    else this.start();
  }

  protected transmit(message: ToThread): void {
    this.unfinished.observe(message);
    if (!this.worker && message.type === 'task') this.start();
    if (this.worker) this.worker.postMessage(message);
    else this.backlog.push(message);
  }

  protected disconnect(): void {
    void this.worker?.terminate();
  }

  private hear(message: FromThread): void {
    if (this.closed) return;
    this.unfinished.observe(message);
    this.deliver(message);
  }

  private start(): void {
    const worker = (this.worker = (this.heapMb === undefined && spare) || startWorker(this.heapMb));
    if (worker === spare) spare = undefined;
    worker.on('message', (message: FromThread) => this.hear(message));
    worker.on('error', (error: NodeJS.ErrnoException) => {
      const outOfMemory = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      this.close(outOfMemory ? HEAP_EXHAUSTED : String(error));
    });
    worker.on('exit', code => {
      this.close(`its thread exited with code ${code}`);
      this.onExit(this.unfinished);
    });
    // Listening for messages has referenced it again.
    worker.unref();
    for (const message of this.backlog.splice(0)) worker.postMessage(message);
  }
}
