// The entry point of a worker thread.
import { existsSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { isObjectPath } from '../../storage/disk.js';
import { setModuleHost } from '../../wire/packages/loading.js';
import { DriverDisk } from '../files/driver-disk.js';
import { DriverModules } from '../files/driver-modules.js';
import { machineDisk, routedDisk } from '../files/routed-disk.js';
import { systemClock } from '../host/clock.js';
import type { FromThread, ToThread } from '../links/messages.js';
import { ComputeThread } from './compute-thread.js';

const port = parentPort!;
const send = (message: FromThread): void => port.postMessage(message);
const driverDisk = (DriverDisk.current = new DriverDisk(send));
setModuleHost(new DriverModules(driverDisk));
let isOwn = (_path: string): boolean => true;
const disk = routedDisk(path => (isOwn(path) ? machineDisk : driverDisk));
const thread = new ComputeThread(send, disk, systemClock);

port.on('message', (message: ToThread) => {
  if (message.type === 'settings') {
    // The folder's name is random, so if it exists here it is shared. If not, checkpoints go through the driver.
    const { checkpointFolder, scratchFolder } = message.settings;
    const isShared = isObjectPath(checkpointFolder) || existsSync(checkpointFolder);
    if (!isShared) isOwn = path => path.startsWith(scratchFolder);
  }
  thread.receive(message);
});

// Code that the first job is expected to need. If it fails to load, that job will say why.
if (typeof workerData === 'string') import(workerData).catch(() => {});
