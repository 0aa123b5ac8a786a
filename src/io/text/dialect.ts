// Works out from a file's first rows how it separates fields and writes numbers.
import { InputError } from '../../errors.js';
import type { InputFile } from './bytes.js';
import { headLines, type HeadLine } from './lines.js';
import { hasTwoReadings, localNumber, type NumberStyle } from './numbers.js';
import { RowReader, type Dialect } from './rows.js';
import { wholeFile } from './splits.js';

export interface DialectOptions {
  /** One character. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  /** The decimal mark. The other of the two may then separate thousands. */
  decimal?: '.' | ',';
  /** The characters that begin a comment line. By default `#` and `%`. */
  comments?: string;
}

/** A row near the start of a file, with its line and the places where it and the next line begin. */
export interface SampleRow {
  fields: string[];
  line: number;
  start: number;
  next: number;
}

export interface TableSample {
  dialect: Dialect;
  /** The comment lines before the first row. */
  comments: HeadLine[];
  rows: SampleRow[];
  /** Whether those are all the rows of the file. */
  isWhole: boolean;
}

const SAMPLE_ROWS = 100;
/** Wide rows end the sample early, but only enormous ones before a title and a header have been passed. */
const SAMPLE_FIELDS = 20_000;
const MOST_SAMPLE_FIELDS = 1_000_000;
/** In order of precedence: a comma may be decimal, and a space part of a name. */
const DELIMITERS = ['\t', ';', '|', ','];

/** The dialect and the first rows of a delimited file. It reads little more than those rows. */
export function sampleTable(file: InputFile, options: DialectOptions = {}): TableSample {
  const { comments: marks = '#%' } = options;
  const comments: HeadLine[] = [];
  const lines: string[] = [];
  let delimiter = options.delimiter;
  let start = 0;
  for (const line of headLines(file)) {
    const text = line.text.trim();
    // Excel's way of naming the delimiter.
    const named = line.line === 1 ? /^"?sep=([ -~\t])"?$/i.exec(line.text) : null;
    if (named) [delimiter, start] = [delimiter ?? named[1], line.next];
    else if (text === '') continue;
    else if (!marks.includes(text[0])) lines.push(line.text.slice(0, 1000));
    else if (lines.length === 0 && comments.length < SAMPLE_ROWS) comments.push(line);
    if (lines.length === SAMPLE_ROWS || (lines.length > 4 && line.next > 1 << 20)) break;
  }
  delimiter ??= chooseDelimiter(lines);
  if (!/^[\t -!#-~]$/.test(delimiter)) {
    throw new InputError(`the delimiter must be one ASCII character other than a quote, not "${delimiter}"`);
  }

  const plain: Dialect = { delimiter, comments: marks, decimal: '.' };
  const { rows, isWhole } = firstRows(file, start, plain);
  const style = options.decimal ? { decimal: options.decimal, decimalIsStated: true } : chooseStyle(rows, delimiter);
  return { dialect: { ...plain, ...style }, comments, rows, isWhole };
}

/** Whether a field is a number in any style. */
export function isNumeric(text: string): boolean {
  return /^\d+$/.test(text) || hasTwoReadings(text) || !Number.isNaN(localNumber(text, { decimal: '.' }));
}

function firstRows(file: InputFile, start: number, dialect: Dialect): Pick<TableSample, 'rows' | 'isWhole'> {
  using reader = new RowReader(wholeFile(file, start), dialect);
  const rows: SampleRow[] = [];
  for (let fields = 0; reader.next(); fields += reader.count) {
    const isEnough = rows.length === SAMPLE_ROWS || fields > (rows.length > 4 ? SAMPLE_FIELDS : MOST_SAMPLE_FIELDS);
    if (isEnough) return { rows, isWhole: false };
    rows.push({
      fields: reader.texts(),
      line: reader.lineInFile(reader.line),
      start: reader.rowOffset,
      next: reader.offset,
    });
  }
  return { rows, isWhole: true };
}

function chooseDelimiter(lines: string[]): string {
  // What stands in quotes, or in the braces in which NetworkX puts attributes, separates nothing.
  const bare = lines
    .join('\n')
    .replace(/(?<=^|[\s,;|])"[^"]*(""[^"]*)*"|(?<= )\{.*\}$/gm, 'x')
    .split('\n');
  const rowsSplitBy = (delimiter: string): number =>
    bare.filter(line => line.split(delimiter).filter(field => field.trim() !== '').length > 1).length;
  const counts = DELIMITERS.map(rowsSplitBy);
  const most = Math.max(...counts);
  const words = bare.map(line => line.trim().split(/[ \t]+/));
  const spaced = words.filter(row => row.length > 1).length;
  if (most === 0 || (2 * most <= bare.length && spaced > most)) return ' ';

  // A title may hold a comma too, so a delimiter of higher precedence need not split quite as many rows.
  const delimiter = DELIMITERS.filter((_, index) => counts[index] > 0.7 * most).reduce((best, rival) =>
    fitsBetter(rival, best, bare) ? rival : best,
  );
  const hasDecimalCommas = (row: string[]): boolean =>
    row.length > 2 && row.every((word, index) => !word.includes(',') || (index > 1 && isNumeric(word)));
  if (delimiter === ',' && words.filter(hasDecimalCommas).length > 0.7 * bare.length) return ' ';
  return delimiter === '\t' && tabsOnlyAlign(bare) ? ' ' : delimiter;
}

/** Whether `rival` gives more rows one width than `best` does, and is not just the decimal mark between those. */
function fitsBetter(rival: string, best: string, lines: string[]): boolean {
  const agreement = (delimiter: string): number => {
    const widths = lines.map(line => line.split(delimiter).length).filter(width => width > 1);
    return Math.max(...widths.map(width => widths.filter(other => other === width).length));
  };
  const fields = lines.filter(line => line.includes(best)).flatMap(line => line.split(best));
  return agreement(rival) > agreement(best) && fields.some(field => field.includes(rival) && !isNumeric(field));
}

/** Whether tabs are mixed with spaces between numbers, or doubled in rows that all have equally many words. */
function tabsOnlyAlign(lines: string[]): boolean {
  if (lines.some(line => /^\s*\d+ +\d+(\s|$)/.test(line))) return true;
  const rows = lines.filter(line => line.includes('\t'));
  const widths = new Set(rows.map(line => line.trim().split(/\s+/).length));
  return widths.size === 1 && rows.some(line => /^ *\t|\t *\t\s*\S/.test(line));
}

function chooseStyle(rows: SampleRow[], delimiter: string): NumberStyle {
  const telling = rows
    .flatMap(({ fields }) => fields)
    .filter(field => /[.,]/.test(field) && isNumeric(field) && !hasTwoReadings(field));
  // A number such as 1,234.5 shows what both marks mean.
  const grouped = telling.find(field => field.includes('.') && field.includes(','));
  if (grouped)
    return { decimal: grouped.lastIndexOf(',') > grouped.lastIndexOf('.') ? ',' : '.', decimalIsStated: true };
  const withOne = (mark: string): number => telling.filter(field => field.split(mark).length === 2).length;
  if (withOne(',') !== withOne('.')) return { decimal: withOne(',') > withOne('.') ? ',' : '.' };
  // Semicolons are what spreadsheets write where the comma is decimal.
  return { decimal: delimiter === ';' ? ',' : '.' };
}
