// Whether two paths lead to one file, which their spelling does not tell.
import { existsSync, readlinkSync, realpathSync, rmSync, statSync, writeFileSync, type BigIntStats } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { isObjectPath } from './disk.js';

const MOST_LINKS = 40;

export function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Some network file systems number no files. */
export function isSameInode(a: BigIntStats, b: BigIntStats): boolean {
  return a.ino !== 0n && a.ino === b.ino && a.dev === b.dev;
}

/** The absolute path with every link followed, of a file that need not exist. */
export function physicalPath(path: string, linksFollowed = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path || linksFollowed > MOST_LINKS) return resolve(path);
  }
  const folder = physicalPath(dirname(path), linksFollowed);
  try {
    const link = readlinkSync(path);
    return physicalPath(isAbsolute(link) ? link : folder + sep + link, linksFollowed + 1);
  } catch {
    return join(folder, basename(path));
  }
}

/** Whether writing one path would replace the other, now or once it exists. Devices and pipes are never replaced. */
export function isSameFile(a: string, b: string): boolean {
  if (isObjectPath(a) || isObjectPath(b)) return a === b;
  const [statsA, statsB] = [statsOf(a), statsOf(b)];
  if (statsA && statsB) {
    const isStored = statsA.isFile() || statsA.isDirectory();
    return isStored && (isSameInode(statsA, statsB) || (statsA.ino === 0n && physicalPath(a) === physicalPath(b)));
  }
  if (statsA ?? statsB) return false;
  const [first, second] = [physicalPath(a), physicalPath(b)];
  if (first === second) return true;
  const folded = (path: string): string => basename(path).normalize().toLowerCase();
  return folded(first) === folded(second) && isSameFile(dirname(first), dirname(second)) && areOneName(first, second);
}

/** Whether a folder ignores the case or the Unicode form in which two names differ. Only a trial can tell. */
function areOneName(first: string, second: string): boolean {
  const [made, sought] = [first, second].map(path => join(dirname(first), `.${process.pid}-${basename(path)}`));
  try {
    writeFileSync(made, '', { flag: 'wx' });
  } catch {
    return false;
  }
  const isFound = existsSync(sought);
  rmSync(made, { force: true });
  return isFound;
}
