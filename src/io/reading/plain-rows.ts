// The hot loop of every line-based format. It reads the rows that need no judgement, and leaves the rest to the format.
import { numberFromBytes } from '../text/numbers.js';
import type { RowReader } from '../text/rows.js';
import { BATCH_ROWS, type Collector } from './collector.js';

/** A plain row is an optional letter, two ids in digits, perhaps a weight, and then fields that are not read. */
export interface PlainShape {
  /** The character code of the letter, or 0. */
  tag: number;
  weighted: boolean;
  /** How many fields follow those that are read. */
  unread: number;
  greatestId: number;
}

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;
const SEMICOLON = 59;
/** Any number of this many digits is a safe integer. */
const MOST_DIGITS = 15;

/** Reads rows until one is not plain or the split ends. Either way `rows.next()` can go on from there. */
export function readPlainRows(rows: RowReader, shape: PlainShape, collector: Collector): void {
  for (;;) {
    const before = collector.edgeRows;
    const after = scan(rows, shape, collector);
    rows.linesPassed += after - before;
    collector.filled(after);
    if (after < BATCH_ROWS && (rows.position < rows.limit || !rows.slide())) return;
  }
}

/** Fills the collector's open batch from the window, and gives the batch's length. */
function scan(rows: RowReader, { tag, weighted, unread, greatestId }: PlainShape, collector: Collector): number {
  const { bytes, limit, dialect } = rows;
  const sources = collector.sources.numbers;
  const targets = collector.targets.numbers;
  const { weights } = collector.edgeAttributes;
  const delimiter = dialect.delimiter.charCodeAt(0);
  const isSpaced = delimiter === SPACE;
  const otherDelimiter = isSpaced ? TAB : delimiter;
  const readsPoints = dialect.decimal === '.';
  const leastWeight = collector.request.nonNegative ? 0 : -Infinity;
  let position = rows.position;
  let row = collector.edgeRows;

  for (; position < limit && row < BATCH_ROWS; row++) {
    let at = position;
    let byte = bytes[at];
    if (tag !== 0) {
      if (byte !== tag) break;
      byte = bytes[++at];
      if (byte !== SPACE && byte !== TAB) break;
    }
    if (isSpaced) while (byte === SPACE || byte === TAB) byte = bytes[++at];

    let start = at;
    let source = 0;
    for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) source = source * 10 + (byte - ZERO);
    if (at === start || at - start > MOST_DIGITS || (bytes[start] === ZERO && at - start > 1)) break;
    if (byte !== delimiter && byte !== otherDelimiter) break;
    do byte = bytes[++at];
    while (byte === SPACE || (byte === TAB && isSpaced));

    start = at;
    let target = 0;
    for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) target = target * 10 + (byte - ZERO);
    if (at === start || at - start > MOST_DIGITS || (bytes[start] === ZERO && at - start > 1)) break;
    if (source > greatestId || target > greatestId) break;

    let weight = 1;
    if (weighted) {
      if (byte !== delimiter && byte !== otherDelimiter) break;
      do byte = bytes[++at];
      while (byte === SPACE || (byte === TAB && isSpaced));
      start = at;
      for (weight = 0; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) weight = weight * 10 + (byte - ZERO);
      if (at === start || at - start > MOST_DIGITS || (byte > SPACE && byte !== delimiter)) {
        if (!readsPoints) break;
        while (byte > SPACE && byte !== delimiter) byte = bytes[++at];
        weight = numberFromBytes(bytes, start, at);
        if (!(weight >= leastWeight)) break;
      }
    }

    if (unread > 0 || byte !== LF) {
      at = isSpaced ? passWords(bytes, at, unread) : passFields(bytes, at, unread, delimiter);
      if (at < 0) break;
      if (bytes[at] === CR && bytes[at + 1] === LF) at++;
    }
    position = at + 1;
    sources[row] = source;
    targets[row] = target;
    weights[row] = weight;
  }
  rows.position = position;
  return row;
}

/** The end of the line if exactly `count` more words lie before it, apart from a closing semicolon. Otherwise -1. */
function passWords(bytes: Buffer, at: number, count: number): number {
  for (let byte = bytes[at]; byte !== LF && byte !== CR;) {
    if (byte !== SPACE && byte !== TAB) return -1;
    byte = bytes[++at];
    if (byte === QUOTE) return -1;
    if (byte > SPACE && byte !== SEMICOLON) count--;
    while (byte > SPACE) byte = bytes[++at];
  }
  return count === 0 ? at : -1;
}

/** The same for fields between delimiters. */
function passFields(bytes: Buffer, at: number, count: number, delimiter: number): number {
  for (let byte = bytes[at]; byte !== LF && byte !== CR; count--) {
    if (byte !== delimiter) return -1;
    do byte = bytes[++at];
    while (byte !== delimiter && byte !== LF && byte !== CR && byte !== QUOTE);
  }
  return count === 0 ? at : -1;
}
