import { posix } from 'node:path';
import { routedDisk } from '../fleet/files/routed-disk.js';
import type { Clock } from '../fleet/host/clock.js';
import type { FromThread, ThreadLink, ToThread } from '../fleet/links/messages.js';
import { ComputeThread } from '../fleet/thread/compute-thread.js';
import { UnfinishedAttempts } from '../fleet/thread/task-files.js';
import type { Random } from '../random.js';
import type { Disk } from '../storage/disk.js';
import type { MemoryDisk } from './memory-disk.js';
import { SimulatedLink, type Medium } from './simulated-link.js';

export interface SimulatedThreadOptions {
  ports: Medium;
  disk: MemoryDisk;
  checkpointDisk: Disk;
  random: Random;
  /** The name of the thread's host. */
  owner: string;
  scratchFolder: string;
  /** Called with 1 when a task or superstep begins, and with -1 when it ends. */
  onWork(change: number): void;
}

/**
 * The real compute thread behind a simulated port. Its work takes no virtual time, so it cannot be stopped halfway.
 * Instead, a thread that dies before its report has arrived counts as having died before it removed its spill files.
 */
export function simulatedThread(options: SimulatedThreadOptions): ThreadLink {
  const { ports, disk, checkpointDisk, random, owner, scratchFolder, onWork } = options;
  const [toThread, toExecutor] = SimulatedLink.pair<FromThread, ToThread>(ports, owner, owner);
  let sent = 0;
  let isAlive = true;
  /** Scratch files that the thread has removed, each with the number of messages that it had sent by then. */
  const removals = new Map<string, number>();

  const ownDisk = routedDisk(path => (path.startsWith(scratchFolder) ? disk : checkpointDisk));
  const { remove } = ownDisk;
  ownDisk.remove = path => {
    if (path.startsWith(scratchFolder) && disk.size(path) !== undefined) removals.set(path, sent);
    remove(path);
  };

  const unfinished = new UnfinishedAttempts();
  toThread.onTraffic = message => unfinished.observe(message);
  toThread.onDisconnect = () => {
    isAlive = false;
    for (const [path, sentBefore] of removals) if (sentBefore >= toThread.received) disk.append(path, []);
    // As a real link does when its thread has exited.
    for (const path of disk.paths(scratchFolder)) if (unfinished.wrote(posix.basename(path))) disk.remove(path);
  };

  const reply = (message: FromThread): void => {
    if (message.type !== 'offer') onWork(-1);
    sent++;
    toExecutor.send(message);
  };
  // The thread's own clock runs on at every reading, so that its tasks have a cost.
  let elapsed = 0;
  const clock: Clock = { now: () => (elapsed += random.scale(0.01, 20)), after: ports.time.after.bind(ports.time) };
  const thread = new ComputeThread(reply, ownDisk, clock);
  toExecutor.onMessage = message => {
    if (!isAlive) return;
    if (message.type === 'task' || message.type === 'superstep') onWork(1);
    thread.receive(message);
  };
  return toThread;
}
