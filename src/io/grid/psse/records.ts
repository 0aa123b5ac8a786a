// The lines of a PSS/E RAW file: fields separated by commas or blanks, in sections that each end with a 0.
import { InputError } from '../../../errors.js';
import { numberFromText } from '../../text/numbers.js';

/** A field with the comma after it, a comma after nothing, or the slash that begins a comment. */
const FIELD = /\s*(?:('[^']*'|"[^"]*"|[^\s,/]+)\s*,?|,|(\/))/gy;

/** One line. Fields count from 0. */
export class RawRecord {
  readonly fields: string[] = [];

  constructor(
    private readonly file: string,
    readonly line: number,
    text: string,
  ) {
    for (const [, field = '', comment] of text.matchAll(FIELD)) {
      if (comment) break;
      this.fields.push(field);
    }
  }

  /** A field that is left out has the value `fallback`, and is an error without one. */
  number(index: number, name: string, fallback?: number): number {
    const text = this.fields[index] ?? '';
    const value = text === '' ? fallback : numberFromText(text);
    if (value === undefined) throw this.error(`${name} (field ${index + 1}) is missing`);
    if (Number.isNaN(value))
      throw this.error(`${name} (field ${index + 1}) is ${text.slice(0, 40)}, which is not a number`);
    return value;
  }

  /** Fields in a row that are all 0 by default. */
  numbers(first: number, names: string): number[] {
    return names.split(' ').map((name, offset) => this.number(first + offset, name, 0));
  }

  code(index: number, name: string, allowed: number[], fallback: number): number {
    const code = this.number(index, name, fallback);
    if (allowed.includes(code)) return code;
    throw this.error(`${name} (field ${index + 1}) is ${code}, and must be one of ${allowed.join(', ')}`);
  }

  error(cause: string): InputError {
    return new InputError(`${this.file}:${this.line}: ${cause}`);
  }
}

export class RawLines {
  private readonly lines: string[];
  private position = 0;
  private hasQuit = false;

  constructor(
    private readonly file: string,
    text: string,
  ) {
    this.lines = text.trimEnd().split('\n');
  }

  /** The next line that is neither blank nor a comment. */
  next(section: string): RawRecord {
    while (this.position < this.lines.length) {
      const text = this.lines[this.position++];
      const record = new RawRecord(this.file, this.position, text);
      if (record.fields.length > 0 && !text.trimStart().startsWith('@!')) return record;
    }
    const cause = `the file ends inside the ${section} data; if it is complete, end it with a line "Q"`;
    throw new InputError(`${this.file}:${this.lines.length}: ${cause}`);
  }

  skip(lines: number): void {
    this.position += lines;
  }

  get isDone(): boolean {
    return this.hasQuit || this.position >= this.lines.length;
  }

  /** The records of the next section. After a `Q`, every section is empty. */
  *section(name: string): Generator<RawRecord, void> {
    while (!this.hasQuit) {
      const record = this.next(name);
      this.hasQuit = record.fields[0].toUpperCase() === 'Q';
      if (this.hasQuit || record.fields[0] === '0') return;
      yield record;
    }
  }
}
