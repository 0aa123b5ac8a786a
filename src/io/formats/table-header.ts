// Tells a table's title and header from its rows.
import { findColumn, positions } from '../reading/columns.js';
import type { Request } from '../reading/request.js';
import type { InputFile } from '../text/bytes.js';
import { isNumeric, type SampleRow, type TableSample } from '../text/dialect.js';

export interface TableHead {
  /** The header's fields, or `column 1` and so on. */
  names: string[];
  /** The header's fields if it is a row of the file, which a file joined from parts repeats. */
  header?: string[];
  /** Whether the names are the expected ones. If not, columns go by position. */
  isKnown: boolean;
  /** The file and the line of the header, or of the first row. */
  where: string;
  /** The sampled rows after the header, and where they begin. */
  body: SampleRow[];
  start: number;
  warnings: string[];
}

const MOST_TITLE_ROWS = 20;

/** `keys` has the possible names of each column that a table of this kind cannot be without. */
export function findHeader(file: InputFile, sample: TableSample, keys: string[][], request: Request): TableHead {
  const { rows } = sample;
  const headAt = (index: number, header: SampleRow | undefined, isKnown: boolean): TableHead => {
    const body = rows.slice(index).filter(({ fields }) => !sameFields(fields, header?.fields));
    return {
      names: header?.fields.slice() ?? positions(usualWidth(body)),
      header: header?.fields,
      isKnown,
      where: `${file.name}:${(header ?? rows[index])?.line ?? 1}`,
      body,
      start: rows[index - 1]?.next ?? rows[0]?.start ?? 0,
      warnings: [],
    };
  };
  if (request.header === false) return headAt(0, undefined, false);

  const namesKeys = (fields: string[]): boolean =>
    !fields.every(isNumeric) && keys.every(names => findColumn(fields, names) >= 0);
  const known = rows.slice(0, MOST_TITLE_ROWS).findIndex(({ fields }, index) => {
    if (!namesKeys(fields) || rows.slice(0, index).some(row => looksLikeData(row, fields.length))) return false;
    return request.header === true || !isEdgeBetweenNames(fields, rows.slice(index + 1), keys.length);
  });
  if (known >= 0) {
    const head = headAt(known + 1, rows[known], true);
    const doubtful = rows.slice(0, known).find(({ fields }) => fields.length === head.names.length);
    if (doubtful) head.warnings.push(skipWarning(file, doubtful, 'a title'));
    return head;
  }

  const remark = commentedNames(sample);
  const isRemarked = namesKeys(remark) && remark.length === rows[0]?.fields.length && !request.header;
  if (isRemarked) return { ...headAt(0, undefined, true), names: remark };

  const skipped = request.header ? Math.max(1, preambleLength(rows)) : preambleLength(rows);
  const last = rows[skipped - 1];
  const isHeader = last && (request.header || last.fields.length === usualWidth(rows.slice(skipped)));
  const head = headAt(skipped, isHeader ? last : undefined, false);
  if (skipped > 0 && !request.header) head.warnings.push(skipWarning(file, last, isHeader ? 'a header' : 'a title'));
  return head;
}

/** The names by which a header is known: the one that the user gave, unless that is a position, or the usual ones. */
export function namesFor(named: string | undefined, usual: string[]): string[] {
  return named && !/^\d+$/.test(named) ? [named] : usual;
}

export function sameFields(fields: string[], others: string[] | undefined): boolean {
  return fields.length === others?.length && fields.every((field, index) => field === others[index]);
}

/** The commonest number of fields, and the greater of two that tie. */
export function usualWidth(rows: SampleRow[]): number {
  const widths = rows.map(({ fields }) => fields.length);
  const votes = (width: number): number => widths.filter(other => other === width).length;
  return [...new Set(widths)].sort((a, b) => votes(b) - votes(a) || b - a)[0] ?? 0;
}

export function skipWarning(file: InputFile, { line }: SampleRow, what: string): string {
  return `${file.name}:${line}: this line was taken for ${what}; pass --no-header if it is data`;
}

function looksLikeData({ fields }: SampleRow, width: number): boolean {
  return fields.length === width && isNumeric(fields[0]);
}

/** A row such as `u v` or `source sink 5` is an edge if it has a number, or if its names come again as ids. */
function isEdgeBetweenNames(fields: string[], later: SampleRow[], keyCount: number): boolean {
  if (fields.slice(0, 3).some(isNumeric)) return true;
  const others = later.filter(row => !sameFields(row.fields, fields));
  const recurs = (name: string): boolean => others.some(row => row.fields.slice(0, keyCount).includes(name));
  return fields.length === keyCount && !/^(target|to|dst)$/i.test(fields[1] ?? '') && fields.some(recurs);
}

/** How many rows at the top are unlike the rest: too short, or text where the rest has numbers. */
function preambleLength(rows: SampleRow[]): number {
  const lower = rows.slice(Math.min(MOST_TITLE_ROWS, Math.ceil(rows.length / 2)));
  const width = usualWidth(lower);
  const numeric = [0, 1, 2].filter(
    column => lower.length > 0 && lower.every(row => isNumeric(row.fields[column] ?? '')),
  );
  const isPreamble = ({ fields }: SampleRow): boolean => {
    if (isNumeric(fields[0])) return false;
    if (fields.length < Math.min(2, width)) return true;
    if (numeric.length === 0 || lower.some(row => row.fields.slice(0, 2).includes(fields[0]))) return false;
    return fields.length === width ? !fields.slice(0, 3).some(isNumeric) : numeric[0] === 0 || fields.length > width;
  };
  const length = rows.findIndex(row => !isPreamble(row));
  return length < 0 || length > MOST_TITLE_ROWS ? 0 : length;
}

/** The last comment as a header, as in SNAP's `# FromNodeId ToNodeId`. */
export function commentedNames({ comments, dialect }: TableSample): string[] {
  const text = (comments.at(-1)?.text ?? '').replace(/^[\s#%]+/, '').trim();
  return text.split(/\s/.test(dialect.delimiter) ? /\s+/ : dialect.delimiter).map(name => name.trim());
}
