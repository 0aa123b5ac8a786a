// The three ways to an input file: in place, through the driver, and in S3.
import { isObjectPath } from '../../storage/disk.js';
import { localVersions, type FileVersions } from '../../storage/file-versions.js';
import { openLocalFile, type RandomAccess } from '../../storage/open-file.js';
import { openObject } from './blocking-objects.js';
import { DriverDisk } from './driver-disk.js';
import type { ReadAhead } from './read-ahead.js';

/** Opens the bytes up to `end` of the version with this stamp. No read gives those of another version. */
export function openInput(path: string, stamp: string | undefined, end: number): RandomAccess {
  if (isObjectPath(path)) return distant(openObject(path, end, stamp));
  if (stamp === undefined) return openLocalFile(path);
  if (!DriverDisk.current) return localVersions.open(path, stamp);
  return openOnExecutor(localVersions, DriverDisk.current, { path, stamp, end });
}

/**
 * An executor reads what it finds under the path for as long as that is known to be the version. At any doubt it turns
 * to the driver, which has the last word: it sends the bytes, or says that the file has changed.
 */
export function openOnExecutor(
  versions: FileVersions,
  driver: DriverDisk,
  { path, stamp, end }: { path: string; stamp: string; end: number },
): RandomAccess {
  const relayed = distant(driver.open(path, end, stamp));
  let source: RandomAccess;
  try {
    source = versions.open(path, stamp, () => driver.requireVersion(path, stamp));
  } catch {
    return relayed;
  }
  return {
    read(into, position) {
      try {
        return source.read(into, position);
      } catch (error) {
        if (source === relayed) throw error;
        source.close();
        source = relayed;
        return source.read(into, position);
      }
    },
    close: () => source.close(),
  };
}

function distant(file: ReadAhead): RandomAccess {
  return { read: (into, position) => file.read(into, position), close() {} };
}
