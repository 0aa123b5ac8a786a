// What a path that the user gave stands for. Every such path passes through here before it is read or written.
import { fileURLToPath } from 'node:url';
import { InputError } from '../errors.js';
import { isObjectPath } from './disk.js';

/** A scheme has two letters or more, since `C://data` is a Windows path. */
const URL_START = /^([a-z][a-z\d+.:-]+):\/\//i;
/** Hadoop prints its URLs with one slash, and `path.join` leaves no more of any. */
const ONE_SLASH_START = /^(file|s3[an]?|gs|hdfs|viewfs|dbfs|abfss?|wasbs?|https?|ftp):[\\/]/i;
const S3_SCHEMES = ['s3', 's3a', 's3n'];

/**
 * A local path or an `s3://` URL. `s3a://` and `s3n://` are S3, `file://` is local, and any other scheme is refused.
 * @example resolveLocation('s3a://bucket/key') === 's3://bucket/key'
 */
export function resolveLocation(path: string, windows = process.platform === 'win32'): string {
  const [start, spelling] = URL_START.exec(path) ?? ONE_SLASH_START.exec(path) ?? [];
  if (start === undefined) return path;
  const scheme = spelling.toLowerCase();
  if (scheme === 'file') return pathOfFileUrl(path, windows);
  if (!S3_SCHEMES.includes(scheme)) {
    throw new InputError(`${path}: ${scheme}:// paths are not supported; ${remedyFor(scheme)}`);
  }
  if (start.endsWith('//')) return `s3://${path.slice(start.length)}`;
  throw new InputError(`${path}: an S3 path has two slashes, as in s3://bucket/key; path.join() drops one of them`);
}

/** The same for what cannot be in S3. `what` names it, as in `an event log`. */
export function resolveLocalPath(path: string, what: string): string {
  const location = resolveLocation(path);
  if (isObjectPath(location)) throw new InputError(`${path}: ${what} cannot be in S3; use a local path`);
  return location;
}

function pathOfFileUrl(url: string, windows: boolean): string {
  // A file has no query and no fragment: `?` is a wildcard, and `#` and a lone `%` are part of a name.
  const escaped = url.replace(/[?#]|%(?![\da-f]{2})/gi, encodeURIComponent);
  try {
    return fileURLToPath(escaped, { windows });
  } catch {
    const example = windows ? 'file:///C:/data/roads.csv' : 'file:///data/roads.csv';
    throw new InputError(`${url}: this is not the URL of a local file, as ${example} is; use that form, or a path`);
  }
}

function remedyFor(scheme: string): string {
  if (scheme === 'gs') return 'use s3:// with AWS_ENDPOINT_URL set to an S3-compatible endpoint, or mount the bucket';
  if (/^(https?|s?ftp)$/.test(scheme)) return 'use a local file or s3://, and transfer it with another tool';
  return 'mount that file system and use its local path, or use s3://';
}
