import { messageOf } from '../../errors.js';
import type { Disk } from '../../storage/disk.js';
import { localVersions } from '../../storage/file-versions.js';
import { readRange } from '../../storage/open-file.js';
import {
  PIECE_BYTES,
  type DiskRequest,
  type FileAnswer,
  type FileQuestion,
  type FileRequest,
} from './file-protocol.js';
import { ModuleServer } from './module-server.js';

const offered = new Set<string>();

/** Lets executors read a file of this machine through the driver, should they not see it themselves. */
export function offerFile(path: string): void {
  offered.add(path);
}

function readVersion(path: string, stamp: string, offset: number, length: number): Uint8Array {
  const file = localVersions.open(path, stamp);
  try {
    return readRange(file, offset, length);
  } finally {
    file.close();
  }
}

/** The driver's part. Executors may read the job's inputs and modules, and use the checkpoint folders, and no more. */
export class FileServer {
  private readonly modules = new ModuleServer();

  constructor(
    private readonly disk: Disk,
    private readonly checkpointFolders: string[],
  ) {}

  answer({ id, request }: FileQuestion): FileAnswer {
    try {
      return { type: 'file', id, bytes: this.carryOut(request) };
    } catch (error) {
      return { type: 'file', id, error: messageOf(error) };
    }
  }

  private carryOut(request: FileRequest): Uint8Array | undefined {
    if ('path' in request) return this.useDisk(request);
    if (request.action === 'readModules') return this.modules.read(request.pieces);
    const listing = this.modules.list(request.need, request.action === 'listModules' ? request.digest : '');
    return listing && Buffer.from(JSON.stringify(listing));
  }

  private useDisk(request: DiskRequest): Uint8Array | undefined {
    const { disk } = this;
    const { path } = request;
    if (request.action !== 'read' || !offered.has(path)) this.requireCheckpoint(path);
    switch (request.action) {
      case 'read': {
        const { offset, stamp } = request;
        const length = Math.min(request.length, PIECE_BYTES);
        return stamp === undefined ? disk.read(path, offset, [length])[0] : readVersion(path, stamp, offset, length);
      }
      case 'size':
        return Buffer.from(String(disk.size(path) ?? ''));
      case 'append':
        return void disk.append(path, [request.bytes]);
      case 'rename':
        return void disk.rename(path, this.requireCheckpoint(request.to));
      case 'sync':
        return void disk.sync?.(path, request.what);
      case 'remove':
        return void disk.remove(path);
    }
  }

  private requireCheckpoint(path: string): string {
    const folder = /^(.*)\/\w[\w.-]*$/.exec(path)?.[1];
    if (folder !== undefined && this.checkpointFolders.includes(folder)) return path;
    throw new Error(`${path} is neither an input of the job nor a checkpoint`);
  }
}
