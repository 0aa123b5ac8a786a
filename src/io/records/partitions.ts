// From paths to a dataset of file splits, one list of them a partition.
import { InputError, requireInteger } from '../../errors.js';
import type { Dataflow } from '../../rdd/dataflow.js';
import type { RDD } from '../../rdd/rdd.js';
import type { InputFile } from '../text/bytes.js';
import { someNames } from '../text/file-names.js';
import type { FileOptions } from '../text/files.js';
import { Listing } from '../text/listing.js';
import { estimatedBytes, type FileSplit } from '../text/splits.js';
import { expandGlob } from './glob.js';

/** Files, folders or patterns such as `logs/2024-*.gz`. They may begin with `s3://` or `file://`. */
export type RecordPaths = string | readonly string[];

export interface RecordFileOptions extends FileOptions {
  /** By default one for each compute thread, fewer for small files, and more so that none has over 64 MiB. */
  partitions?: number;
}

const SMALLEST_PARTITION = 64 << 10;
const LARGEST_PARTITION = 64 << 20;
const README = /(^|[\\/])(readme|licen[cs]e)(\.(md|txt|html?|pdf))?$/i;

/** A file that several patterns match is read once. Only a path or pattern that is itself repeated is read again. */
function filesMatching(patterns: string[], { encoding }: FileOptions): InputFile[] {
  const listing = new Listing({ encoding, keepsNotes: true });
  const filesOf = (pattern: string): InputFile[] => expandGlob(pattern).flatMap(path => listing.filesAt(path));
  const matches = new Map([...new Set(patterns)].map(pattern => [pattern, filesOf(pattern)]));
  const files = patterns.flatMap(pattern => matches.get(pattern)!);

  const warn = (names: string[], text: string): void => {
    if (names.length > 0) process.emitWarning(`${someNames(names)}: ${text}`, 'ArcflowWarning');
  };
  const notes = files.map(({ name }) => name).filter(name => README.test(name) && !matches.has(name));
  warn(notes, 'read as data, like every file there; to leave it out, use a pattern such as *.csv');
  warn(listing.repeated, 'matched by more than one of the paths, and read once');
  return files;
}

/**
 * Lists the files now, so that a missing one is an error at the call. Large files are cut and small ones put together,
 * so that the partitions are even and in the order of the files.
 * @param cut cuts one file into splits of about so many bytes
 */
export function splitsOf<Split extends FileSplit>(
  name: string,
  context: Dataflow,
  paths: RecordPaths,
  options: RecordFileOptions,
  cut: (file: InputFile, bytes: number) => Split[],
): RDD<Split[]> {
  const patterns = [paths].flat();
  if (patterns.length === 0 || patterns.some(pattern => typeof pattern !== 'string' || pattern === '')) {
    throw new InputError(`${name}(): needs a path, or an array of paths`);
  }
  const files = filesMatching(patterns, options);
  const bytes = files.reduce((total, file) => total + estimatedBytes(file), 1);
  const wanted = Math.max(
    Math.min(context.parallelism, Math.ceil(bytes / SMALLEST_PARTITION)),
    Math.ceil(bytes / LARGEST_PARTITION),
  );
  const count = requireInteger(`${name}(): the number of partitions`, options.partitions ?? wanted, 1);

  const shares = Array.from({ length: count }, (): Split[] => []);
  let before = 0;
  for (const file of files) {
    const splits = cut(file, bytes / count);
    const size = estimatedBytes(file);
    splits.forEach((split, index) => {
      const middle = before + (size * (index + 0.5)) / splits.length;
      shares[Math.floor((middle * count) / bytes)].push(split);
    });
    before += size;
  }
  return context.parallelize<Split[]>(shares, count);
}
