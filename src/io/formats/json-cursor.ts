import { InputError } from '../../errors.js';
import { parseJson } from '../../rdd/records/record-text.js';
import { readChunks, type InputFile } from '../text/bytes.js';
import { decodeText } from '../text/encoding.js';
import { FILE_LIMITS } from '../text/limits.js';

const [LF, CR, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = Buffer.from('\n\r ",:\\');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

/** Walks the outer objects and lists of a JSON file of any size, and parses the values inside them one at a time. */
export class JsonCursor {
  /** Whether some text was not UTF-8. */
  isGuessed = false;

  private readonly chunks: Generator<Buffer, void>;
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  private previous = 0;
  private line = 1;
  private valueLine = 1;

  constructor(private readonly file: InputFile) {
    this.chunks = readChunks(file);
  }

  /** An error at the line where the last value began. */
  readonly error = (cause: string): InputError => new InputError(`${this.file.name}:${this.valueLine}: ${cause}`);

  /** The next character that is not white space, or an empty string at the end. */
  peek(): string {
    while (this.hasByte() && this.bytes[this.at] <= SPACE) this.take();
    this.valueLine = this.line;
    return this.hasByte() ? String.fromCharCode(this.bytes[this.at]) : '';
  }

  /** The keys of the object that comes next. The caller reads the value of each. */
  *keys(): Generator<string, void> {
    for (let more = this.enter('{', '}'); more; more = this.proceed('}')) {
      if (this.peek() !== '"') throw this.unexpected('a key in double quotes');
      const key = this.value() as string;
      this.expect(':');
      yield key;
    }
  }

  /** The values of the list that comes next. */
  *elements(): Generator<unknown, void> {
    for (let more = this.enter('[', ']'); more; more = this.proceed(']')) yield this.value();
  }

  /** The value that comes next. An integer too long for a double, `NaN` and `Infinity` come as strings. */
  value(): unknown {
    if (this.peek() === '') throw this.unexpected('a value');
    const bytes = this.valueBytes();
    const text = decodeText(bytes, 0, bytes.length, () => (this.isGuessed = true));
    try {
      return parseJson(text);
    } catch {
      throw this.error(`this value is not valid JSON; ${this.hasByte() ? 'fix it' : 'is the file cut short?'}`);
    }
  }

  [Symbol.dispose](): void {
    this.chunks.return();
  }

  private valueBytes(): Buffer {
    const pieces: Buffer[] = [];
    let length = 0;
    let depth = 0;
    let inString = false;
    let isEscaped = false;
    for (let ended = false; !ended && this.hasByte();) {
      const { bytes, at: start } = this;
      while (this.at < bytes.length) {
        const byte = bytes[this.at];
        if (inString) {
          inString = isEscaped || byte !== QUOTE;
          isEscaped = !isEscaped && byte === BACKSLASH;
        } else if (byte === QUOTE) {
          inString = true;
        } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
          if (++depth > FILE_LIMITS.nesting)
            throw this.error(`values are nested over the limit of ${FILE_LIMITS.nesting} levels`);
        } else if (depth > 0) {
          if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
        } else if (byte <= SPACE || byte === COMMA || byte === COLON || byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
          ended = true;
          break;
        }
        this.take();
      }
      pieces.push(bytes.subarray(start, this.at));
      length += this.at - start;
      if (length > FILE_LIMITS.lineBytes) throw this.error('this value is over the limit of 64 MiB');
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  /** Passes an opening bracket, and says whether anything stands inside. */
  private enter(opener: string, closer: string): boolean {
    this.expect(opener);
    if (this.peek() !== closer) return true;
    this.take();
    return false;
  }

  /** Passes a comma or the closing bracket, and says whether more follows. */
  private proceed(closer: string): boolean {
    const next = this.peek();
    if (next !== ',' && next !== closer) throw this.unexpected(`"," or "${closer}"`);
    this.take();
    return next === ',';
  }

  private expect(character: string): void {
    if (this.peek() !== character) throw this.unexpected(`"${character}"`);
    this.take();
  }

  private unexpected(wanted: string): InputError {
    return this.error(`the JSON needs ${wanted} here; ${this.hasByte() ? 'fix it' : 'is the file cut short?'}`);
  }

  private hasByte(): boolean {
    if (this.at < this.bytes.length) return true;
    this.bytes = this.chunks.next().value ?? this.bytes.subarray(0, 0);
    this.at = 0;
    return this.bytes.length > 0;
  }

  private take(): void {
    const byte = this.bytes[this.at++];
    if (byte === CR || (byte === LF && this.previous !== CR)) this.line++;
    this.previous = byte;
  }
}
