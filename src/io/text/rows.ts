import { InputError } from '../../errors.js';
import { readChunks, type InputFile } from './bytes.js';
import { decodeText } from './encoding.js';
import { LineWindow } from './lines.js';
import { hasTwoReadings, idFromText, localNumber, numberFromBytes, type NumberStyle } from './numbers.js';
import { splitFile, wholeFile, type FileSplit } from './splits.js';
import { unguardText } from './spreadsheet.js';

/** How a file separates its fields. */
export interface Dialect extends NumberStyle {
  /** One ASCII character. A space stands for any run of spaces and tabs. */
  delimiter: string;
  /** The characters that make a line a comment when it begins with one. */
  comments: string;
  /** A line is a comment only if a space or a second mark follows the first, so that `#tag` can be a field. */
  marksMayBeText?: boolean;
}

/** A quoted field was still open at the end of a split. Unless that is the end of the file, the split was ill-placed. */
export class OpenQuoteError extends InputError {}

const TAB = 9;
const LF = 10;
const CR = 13;
const END_OF_FILE_MARK = 26;
const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const ZERO = 48;
const SEMICOLON = 59;

/**
 * A cursor over the rows of delimited text, which makes no string until one is asked for. It passes over comments
 * and blank rows, trims fields, and drops empty ones from the end of a row. Quoted fields may hold delimiters,
 * doubled quotes and, unless the delimiter is a space, line endings. Close it if you stop before the end.
 * @example for (const rows = new RowReader(wholeFile(file), dialect); rows.next(); ) total += rows.number(2);
 */
export class RowReader extends LineWindow {
  /** The number of fields in the current row. */
  count = 0;
  /** The line of the split on which the current row begins, from 1. */
  line = 0;
  /** The first line of the split with text that was not UTF-8. */
  guessedLine: number | undefined;

  private starts = new Int32Array(16);
  private ends = new Int32Array(16);
  private rowStart = 0;
  private delimiter: number;
  private readonly isMark = new Uint8Array(256);
  private readonly onGuess = (): void => void (this.guessedLine ??= this.line);

  constructor(
    split: FileSplit,
    readonly dialect: Dialect,
  ) {
    super(split);
    this.delimiter = dialect.delimiter.charCodeAt(0);
    for (const mark of dialect.comments) this.isMark[mark.charCodeAt(0)] = 1;
  }

  /** The place in the file where the current row begins. */
  get rowOffset(): number {
    return this.offset - this.position + this.rowStart;
  }

  /** The byte with which the current row begins. */
  get firstByte(): number {
    return this.bytes[this.starts[0]];
  }

  /** Moves to the next row. False after the last. */
  next(): boolean {
    for (;;) {
      while (this.position >= this.limit) if (!this.slide()) return false;
      const { bytes } = this;
      let at = (this.rowStart = this.position);
      this.line = this.linesPassed + 1;
      this.count = 0;
      // Files that were joined end to end keep their byte-order marks.
      if (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
      at = this.afterBlanks(at);
      if (!this.beginsComment(at) && bytes[at] !== END_OF_FILE_MARK) {
        at = this.delimiter === SPACE ? this.splitAtBlanks(at) : this.splitAtDelimiters(at);
      }
      if (at < 0) {
        this.linesPassed = this.line - 1;
        if (this.slide()) continue;
        throw new OpenQuoteError(this.error('a quote is opened here and never closed').message);
      }
      this.position = this.afterLine(at);
      this.linesPassed++;
      while (this.count > 0 && this.starts[this.count - 1] === this.ends[this.count - 1]) this.count--;
      if (this.count > 0) return true;
    }
  }

  /** Splits the current row again, at single tabs, to see which field of a short row is the empty one. */
  splitAtTabs(): void {
    const { delimiter } = this;
    const start = this.starts[0];
    const line = this.bytes.subarray(start, this.position);
    if (line.includes(QUOTE) || !/\t *\t/.test(line.toString('latin1'))) return;
    this.delimiter = TAB;
    this.count = 0;
    this.splitAtDelimiters(start);
    this.delimiter = delimiter;
  }

  /** Whether a field is missing or has nothing in it, not even quotes. */
  isEmpty(field: number): boolean {
    return field >= this.count || this.starts[field] === this.ends[field];
  }

  isQuoted(field: number): boolean {
    return !this.isEmpty(field) && this.bytes[this.starts[field]] === QUOTE;
  }

  /** A field's text, which is empty if the row has no such field. */
  text(field: number): string {
    if (this.isEmpty(field)) return '';
    const start = this.starts[field];
    const end = this.ends[field];
    if (this.bytes[start] !== QUOTE) return unguardText(decodeText(this.bytes, start, end, this.onGuess).trim());
    return unguardText(decodeText(this.bytes, start + 1, end - 1, this.onGuess).replaceAll('""', '"'));
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, field) => this.text(field));
  }

  /** A field's number, or NaN. */
  number(field: number): number {
    if (this.isEmpty(field)) return NaN;
    const value = numberFromBytes(this.bytes, this.starts[field], this.ends[field]);
    const mayBeGrouped = this.dialect.decimal === ',' && this.ends[field] - this.starts[field] > 4;
    return Number.isNaN(value) || mayBeGrouped ? localNumber(this.text(field), this.dialect) : value;
  }

  /** A field's number. Without one, the error calls the field `what` and ends in `remedy`. */
  requireNumber(field: number, what: string, remedy = 'fix the row'): number {
    const value = this.number(field);
    if (!Number.isNaN(value)) return value;
    const text = this.text(field);
    if (text === '') throw this.error(`the ${what} is missing; ${remedy}`);
    if (!hasTwoReadings(text)) throw this.error(`${what} ${quoted(text)} is not a number; ${remedy}`);
    throw this.error(`${what} "${text}" may be a fraction or thousands; pass --decimal point or --decimal comma`);
  }

  /** A field as an id: a number if it is a safe integer in its usual spelling, and else its text. */
  id(field: number): number | string {
    if (field >= this.count) return '';
    const { bytes } = this;
    const start = this.starts[field];
    const length = this.ends[field] - start;
    if (length === 0 || length > 15 || (bytes[start] === ZERO && length > 1)) return idFromText(this.text(field));
    let value = 0;
    for (let at = start; at < start + length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return idFromText(this.text(field));
      value = value * 10 + digit;
    }
    return value;
  }

  /** An error that names the file and a line, by default that of the current row. */
  override error(
    cause: string,
    lineInSplit = this.position > this.rowStart ? this.line : this.linesPassed + 1,
  ): InputError {
    return super.error(cause, lineInSplit);
  }

  private beginsComment(at: number): boolean {
    const { bytes, isMark } = this;
    if (!isMark[bytes[at]]) return false;
    return !this.dialect.marksMayBeText || bytes[at + 1] <= SPACE || isMark[bytes[at + 1]] === 1;
  }

  private afterBlanks(at: number): number {
    const { bytes, delimiter } = this;
    while (bytes[at] === SPACE || (bytes[at] === TAB && delimiter !== TAB)) at++;
    return at;
  }

  /** Finds the fields from `at` on, and gives the end of the row. */
  private splitAtBlanks(at: number): number {
    const { bytes } = this;
    while (bytes[at] !== LF && bytes[at] !== CR) {
      const start = at;
      if (bytes[at] === QUOTE) {
        at = this.afterQuoted(at, this.endOfLine(at));
        if (at < 0) throw this.error('a quote is opened here and never closed', this.line);
        if (bytes[at] > SPACE) throw this.textAfterQuote();
      }
      for (let byte = bytes[at]; byte > SPACE || (byte !== SPACE && byte !== TAB && byte !== LF && byte !== CR);) {
        byte = bytes[++at];
      }
      this.addField(start, at);
      at = this.afterBlanks(at);
    }
    // A semicolon or comma may close the row.
    const closer = this.count > 0 ? bytes[this.ends[this.count - 1] - 1] : 0;
    if (closer === SEMICOLON || closer === COMMA) this.ends[this.count - 1]--;
    return at;
  }

  /** The same, or -1 if a quoted field goes on beyond the window. */
  private splitAtDelimiters(at: number): number {
    const { bytes, delimiter } = this;
    for (;;) {
      const start = at;
      let end: number;
      if (bytes[at] === QUOTE) {
        end = this.afterQuoted(at, this.limit);
        if (end < 0) return -1;
        at = this.afterBlanks(end);
        if (bytes[at] !== delimiter && bytes[at] !== LF && bytes[at] !== CR) throw this.textAfterQuote();
      } else {
        for (let byte = bytes[at]; byte !== delimiter && byte !== LF && byte !== CR;) byte = bytes[++at];
        end = at;
        while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      }
      this.addField(start, end);
      if (bytes[at] !== delimiter) return at;
      at = this.afterBlanks(at + 1);
    }
  }

  /** The place after the quote that closes the one at `at`, or -1 if there is none before `limit`. */
  private afterQuoted(at: number, limit: number): number {
    const { bytes } = this;
    for (at++; at < limit; at++) {
      const byte = bytes[at];
      if (byte === QUOTE && bytes[++at] !== QUOTE) return at;
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.linesPassed++;
    }
    return -1;
  }

  private textAfterQuote(): InputError {
    return this.error('text follows a closing quote; double every quote inside a quoted field', this.line);
  }

  private addField(start: number, end: number): void {
    if (this.count === this.starts.length) {
      [this.starts, this.ends] = [this.starts, this.ends].map(places => {
        const larger = new Int32Array(2 * places.length);
        larger.set(places);
        return larger;
      });
    }
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }
}

/** A value in quotes for a message, cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Like `splitFile`, but never inside a quoted field. That takes a pass over the file, a fast one if it has no quotes. */
export function splitRows(file: InputFile, dialect: Dialect, bytes: number, start = 0): FileSplit[] {
  const splits = splitFile(file, bytes, start);
  if (splits.length === 1 || dialect.delimiter === ' ' || !hasQuote(file)) return splits;
  using rows = new RowReader(wholeFile(file, start), dialect);
  for (let index = 1; index < splits.length; index++) {
    while (rows.offset < splits[index].start && rows.next());
    splits[index - 1].end = splits[index].start = rows.offset;
  }
  return splits;
}

function hasQuote(file: InputFile): boolean {
  for (const chunk of readChunks(file)) if (chunk.includes(QUOTE)) return true;
  return false;
}
