import { InputError } from '../../errors.js';
import { fill, openBytes, type InputFile } from './bytes.js';
import { decodeText } from './encoding.js';
import type { ByteSource } from './inflate.js';
import { FILE_LIMITS } from './limits.js';
import { wholeFile, type FileSplit } from './splits.js';

const LF = 10;
const CR = 13;

/** Small enough to be parsed while it is still in the processor's cache. */
export const WINDOW_BYTES = 1 << 18;

/**
 * A window that slides over a split and shows whole lines only. A line ends in LF, CRLF or CR, and the last one is
 * given an LF if it has none, so a scan for the end of a line needs no other bound.
 */
export class LineWindow {
  bytes = Buffer.allocUnsafeSlow(WINDOW_BYTES);
  /** The unread lines lie from `position` to `limit`. */
  position = 0;
  limit = 0;
  /** How many lines of the split lie before `position`. Whoever moves that keeps this. */
  linesPassed = 0;
  /** How often the window has moved, for whoever keeps a copy of it. */
  slides = 0;

  private source: ByteSource | undefined;
  /** The place in the file of `bytes[0]`. */
  private origin: number;
  private filled = 0;
  private atEnd = false;
  private linesBefore: number | undefined;

  constructor(readonly split: FileSplit) {
    // The line that holds the byte before the split belongs to an earlier one.
    this.origin = Math.max(0, split.start - 1);
    this.source = openBytes(split.file, this.origin);
    this.atEnd = split.start >= split.end;
    if (split.start > 0 && this.slide()) this.position = this.afterLine(0);
  }

  /** The place in the file of `position`. */
  get offset(): number {
    return this.origin + this.position;
  }

  /** Brings more lines into view, and keeps the unread ones. False if the split has no more. */
  slide(): boolean {
    try {
      while (!this.atEnd) if (this.readMore()) return true;
      return false;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Where the line that goes through `at` has its line ending. */
  endOfLine(at: number): number {
    const { bytes } = this;
    while (bytes[at] !== LF && bytes[at] !== CR) at++;
    return at;
  }

  /** Where the line after the one that goes through `at` begins. */
  afterLine(at: number): number {
    const end = this.endOfLine(at);
    return this.bytes[end] === CR && end + 1 < this.filled && this.bytes[end + 1] === LF ? end + 2 : end + 1;
  }

  /** The next line without its ending, or undefined after the last. */
  nextLine(): string | undefined {
    while (this.position >= this.limit) if (!this.slide()) return undefined;
    const start = this.position;
    const end = this.endOfLine(start);
    this.position = this.afterLine(end);
    this.linesPassed++;
    return decodeText(this.bytes, start, end);
  }

  /** The number in the file of a line of the split, both from 1. It reads all before the split, so it is for messages. */
  lineInFile(lineInSplit = this.linesPassed): number {
    const { file, start } = this.split;
    return (this.linesBefore ??= start === 0 ? 0 : countLines({ file, start: 0, end: start })) + lineInSplit;
  }

  /** An error that names the file and a line, by default the last one passed. */
  error(cause: string, lineInSplit = this.linesPassed): InputError {
    return new InputError(`${this.split.file.name}:${this.lineInFile(lineInSplit)}: ${cause}`);
  }

  close(): void {
    this.source?.[Symbol.dispose]();
    this.source = undefined;
    this.atEnd = true;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private readMore(): boolean {
    this.slides++;
    this.makeRoom();
    const { bytes, limit } = this;
    // One byte is spared for the ending of the last line.
    this.filled += fill(this.source!, bytes.subarray(this.filled, bytes.length - 1));
    let end = this.filled;
    if (end < bytes.length - 1) {
      if (end > limit && bytes[end - 1] !== LF && bytes[end - 1] !== CR) bytes[end++] = LF;
      this.filled = end;
      this.close();
    } else {
      // A CR at the very end may be the first half of a CRLF.
      if (bytes[end - 1] === CR) end--;
      while (end > limit && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
    }
    const lastByte = this.split.end - 1 - this.origin;
    if (lastByte < end) {
      end = this.afterLine(lastByte);
      this.close();
    }
    this.limit = end;
    // Scans look one byte past a CR, and must not find an LF there that is left from earlier.
    bytes[this.filled] = 0;
    return end > limit;
  }

  private makeRoom(): void {
    const { bytes, position, filled } = this;
    const kept = filled - position;
    if (kept > FILE_LIMITS.lineBytes) {
      const cause = 'the line or quoted field is over the limit of 64 MiB; is this the right file?';
      throw this.error(cause, this.linesPassed + 1);
    }
    if (2 * kept > bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(Math.min(2 * bytes.length, FILE_LIMITS.lineBytes + WINDOW_BYTES));
    }
    bytes.copy(this.bytes, 0, position, filled);
    this.origin += position;
    this.limit -= position;
    this.filled = kept;
    this.position = 0;
  }
}

function countLines(split: FileSplit): number {
  const window = new LineWindow(split);
  while (window.slide()) {
    for (; window.position < window.limit; window.linesPassed++) window.position = window.afterLine(window.position);
  }
  return window.linesPassed;
}

/**
 * The lines of a file or a split, without their endings. It streams, and holds one window of bytes.
 * @example for (const line of readLines(listFiles('notes.txt.gz')[0])) console.log(line);
 */
export function* readLines(input: InputFile | FileSplit): Generator<string, void> {
  using window = new LineWindow('file' in input ? input : wholeFile(input));
  for (let line = window.nextLine(); line !== undefined; line = window.nextLine()) yield line;
}

/** A line near the start of a file, with its number and the places where it and the next one begin. */
export interface HeadLine {
  text: string;
  line: number;
  start: number;
  next: number;
}

/** The lines of a file with their places, for reading a header. Stop iterating where the header ends. */
export function* headLines(file: InputFile): Generator<HeadLine, void> {
  using window = new LineWindow(wholeFile(file));
  for (let start = 0, text = window.nextLine(); text !== undefined; text = window.nextLine()) {
    yield { text, line: window.linesPassed, start, next: window.offset };
    start = window.offset;
  }
}
