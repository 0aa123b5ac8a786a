import { isSeekable, type InputFile } from './bytes.js';

/** The lines of a file that begin at or after the byte `start` and before the byte `end`. */
export interface FileSplit {
  file: InputFile;
  start: number;
  end: number;
}

export function wholeFile(file: InputFile, start = 0): FileSplit {
  return { file, start, end: Infinity };
}

/** Cuts a file into splits of about `bytes` each. A compressed or converted file stays whole. */
export function splitFile(file: InputFile, bytes: number, start = 0): FileSplit[] {
  const length = file.size - file.mark - start;
  const count = isSeekable(file) ? Math.max(1, Math.round(length / bytes)) : 1;
  const boundary = (index: number): number => (index < count ? start + Math.floor((length * index) / count) : Infinity);
  return Array.from({ length: count }, (_, index) => ({ file, start: boundary(index), end: boundary(index + 1) }));
}

/** About how many bytes a file has once it is unpacked. */
export function estimatedBytes(file: InputFile): number {
  return file.packings.length > 0 ? 4 * file.size : file.size;
}
