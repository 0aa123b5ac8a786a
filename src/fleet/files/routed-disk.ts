import { isObjectPath, localDisk, type Disk } from '../../storage/disk.js';
import { objectDisk } from './blocking-objects.js';

/** A disk that passes each call to the one where its path lies. */
export function routedDisk(diskOf: (path: string) => Disk): Disk {
  return {
    append: (path, parts) => diskOf(path).append(path, parts),
    read: (path, offset, sizes) => diskOf(path).read(path, offset, sizes),
    size: path => diskOf(path).size(path),
    rename: (from, to) => diskOf(from).rename(from, to),
    remove: path => diskOf(path).remove(path),
    sync: (path, what) => diskOf(path).sync?.(path, what),
  };
}

/** This machine's files, and S3. */
export const machineDisk: Disk = routedDisk(path => (isObjectPath(path) ? objectDisk : localDisk));
