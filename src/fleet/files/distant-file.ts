import { accessSync, constants, statSync, type Stats } from 'node:fs';
import { isObjectPath } from '../../storage/disk.js';
import { openObject } from './blocking-objects.js';
import { DriverDisk } from './driver-disk.js';
import { offerFile } from './file-server.js';
import type { ReadAhead } from './read-ahead.js';

function stampOf({ size, mtimeMs }: Stats): string {
  return `${size} ${mtimeMs}`;
}

/** Makes a file of this machine readable on every executor. Returns the stamp that tells it from any namesake. */
export function shareFile(path: string, stats: Stats): string {
  offerFile(path);
  return stampOf(stats);
}

/** A reader of the bytes up to `end`, unless the file with this stamp is on this machine under the same path. */
export function openDistant(path: string, stamp: string | undefined, end: number): ReadAhead | undefined {
  if (isObjectPath(path)) return openObject(path, end, stamp);
  if (stamp === undefined || !DriverDisk.current || isHere(path, stamp)) return undefined;
  return DriverDisk.current.open(path, end);
}

function isHere(path: string, stamp: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return stampOf(statSync(path)) === stamp;
  } catch {
    return false;
  }
}
