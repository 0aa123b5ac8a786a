import { hostname, totalmem } from 'node:os';
import { VERSION } from '../../package-files.js';
import { machineDisk } from '../files/routed-disk.js';
import { systemClock } from '../host/clock.js';
import { clearHeapFlags } from '../host/heap-limit.js';
import type { DriverLink } from '../links/messages.js';
import { WorkerLink } from '../links/worker-link.js';
import { removeTaskFiles } from '../thread/task-files.js';
import { Executor, type Machine } from './executor.js';

/** The size of one executor. */
export interface Resources {
  threads: number;
  /** Bytes for cached blocks and for tasks to work in. Beyond them, data goes to disk. */
  memory: number;
  /** The limit of each compute thread's JavaScript heap in bytes, if not Node's default. */
  heap?: number;
}

/** The default budget of each of `executors` that share this machine: half its memory between them. */
export function defaultMemory(executors: number): number {
  const limit = process.constrainedMemory() || Infinity;
  return Math.floor(Math.min(totalmem(), limit) / 2 / executors);
}

/** Starts an executor with this process's threads, disk and clock. */
export function startExecutor(
  driver: DriverLink,
  { threads, memory, heap }: Resources,
  scratchFolder: string,
  network?: { address: string; dial: Machine['dial'] },
): Executor {
  if (heap !== undefined) clearHeapFlags();
  let spawned = 0;
  const machine: Machine = {
    clock: systemClock,
    disk: machineDisk,
    scratchFolder,
    memory,
    spawnThread() {
      const thread = new WorkerLink(heap && Math.ceil(heap / 2 ** 20), !network && spawned++ > 0);
      thread.onExit = unfinished => removeTaskFiles(scratchFolder, unfinished);
      return thread;
    },
    dial(address) {
      if (!network) throw new Error(`the embedded executor has no network to reach ${address}`);
      return network.dial(address);
    },
  };
  const hello = { version: VERSION, host: hostname(), pid: process.pid, threads, address: network?.address };
  return new Executor(driver, machine, hello);
}
