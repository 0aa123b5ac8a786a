// The entry point of a worker thread.
import { parentPort, workerData } from 'node:worker_threads';
import { localDisk } from '../../storage/disk.js';
import { loadOwnModule } from '../../wire/load-module.js';
import { systemClock } from '../clock.js';
import type { ToThread } from '../messages.js';
import { ComputeThread } from './compute-thread.js';

const port = parentPort!;
const thread = new ComputeThread(message => port.postMessage(message), localDisk, systemClock);
port.on('message', (message: ToThread) => thread.receive(message));

// Code that the first job is expected to need. If it fails to load, that job will say why.
if (typeof workerData === 'string') loadOwnModule(new URL(workerData)).catch(() => {});
