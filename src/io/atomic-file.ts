import { open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { InputError, JobError, messageOf } from '../errors.js';
import { isObjectPath } from '../storage/disk.js';
import { resolveLocation } from '../storage/location.js';

export type FileContent = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const WRITE_BYTES = 1 << 18;

let drafts = 0;

/**
 * Writes a file that appears whole or not at all: a failure leaves what was there before. A path that ends in `.gz`
 * is compressed. The content is streamed, so it may be of any size.
 * @example await writeAtomically('cut.geojson', [JSON.stringify(features)]);
 */
export async function writeAtomically(path: string, content: FileContent): Promise<void> {
  path = resolveLocation(path);
  if (isObjectPath(path)) return upload(path, content);
  const guarded = <T>(work: Promise<T>): Promise<T> => work.catch(error => Promise.reject(unwritable(path, error)));
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new InputError(`${path}: it is a folder; name a file to write`);
  const target = existing?.isFile() ? await realpath(path) : path;
  // A pipe or a device cannot be replaced, so it is written in place.
  const inPlace = existing !== undefined && !existing.isFile();
  const draft = inPlace
    ? path
    : join(dirname(target), `.${basename(target).slice(-100)}.${process.pid}-${drafts++}.tmp`);

  const file = await guarded(open(draft, 'w', existing?.mode));
  try {
    for await (const bytes of inBlocks(content)) {
      // Gzip members that follow one another are one gzip file.
      await guarded(append(file, path.endsWith('.gz') ? await promisify(gzip)(bytes) : bytes));
    }
    if (!inPlace) await guarded(file.datasync());
    await guarded(file.close());
    if (!inPlace) await guarded(rename(draft, target));
  } catch (error) {
    await file.close().catch(() => {});
    if (!inPlace) await rm(draft, { force: true });
    throw error;
  }
}

async function upload(path: string, content: FileContent): Promise<void> {
  const { ObjectStore } = await import('../storage/object-store.js');
  const store = await ObjectStore.open();
  try {
    for await (const bytes of inBlocks(content)) {
      await store.append(path, path.endsWith('.gz') ? await promisify(gzip)(bytes) : Buffer.from(bytes));
    }
    await store.commit(path);
  } finally {
    await store.abandon(path);
  }
}

async function append(file: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += (await file.write(bytes, done)).bytesWritten;
}

async function* inBlocks(content: FileContent): AsyncGenerator<Uint8Array, void> {
  let text = '';
  for await (const piece of content) {
    if (typeof piece === 'string' && (text += piece).length < WRITE_BYTES) continue;
    if (text !== '') yield Buffer.from(text);
    if (typeof piece !== 'string') yield piece;
    text = '';
  }
  yield Buffer.from(text);
}

function unwritable(path: string, error: NodeJS.ErrnoException): Error {
  if (error.code === 'ENOENT' || error.code === 'ENOTDIR') {
    return new InputError(`${path}: cannot write it, because the folder ${dirname(path)} does not exist`);
  }
  if (error.code === 'EACCES' || error.code === 'EPERM' || error.code === 'EROFS') {
    return new InputError(`${path}: there is no permission to write it`);
  }
  return new JobError(`${path}: cannot write it: ${messageOf(error)}`);
}
