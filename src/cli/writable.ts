import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../errors.js';
import { isObjectPath } from '../storage/disk.js';
import { resolveLocation } from '../storage/location.js';

/** Fails at once if a local file could not be written, and not after a long job. */
export function requireWritable(path: string): void {
  path = resolveLocation(path);
  if (isObjectPath(path)) return;
  const isFolder = (name: string): boolean => existsSync(name) && statSync(name).isDirectory();
  if (isFolder(path)) throw new InputError(`${path}: it is a folder; name a file to write`);
  if (!isFolder(dirname(path))) {
    throw new InputError(`${path}: cannot write it, because the folder ${dirname(path)} does not exist`);
  }
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch {
    throw new InputError(`${path}: there is no permission to write it`);
  }
}
