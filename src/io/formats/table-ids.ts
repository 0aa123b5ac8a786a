// How a table spells its ids, and which of its rows are not data.
import type { Collector } from '../reading/collector.js';
import { warnAt } from '../reading/row-values.js';
import { isNumeric } from '../text/dialect.js';
import type { Dialect, RowReader } from '../text/rows.js';
import { sameFields, type TableHead } from './table-header.js';

export interface TableStyle {
  dialect: Dialect;
  header?: string[];
  /** The most fields that a row may have. */
  width: number;
  /** The id columns in which whole numbers are written as floats, as pandas and NumPy do: `12.0`, `1.2000…e+01`. */
  floatColumns: number[];
}

const [HASH, PERCENT, QUOTE] = Buffer.from('#%"');
const WHOLE_FLOAT = /^-?(\d+\.0+|\d\.\d{15,}e\+\d+)$/;

export function styleOf({ header, body }: TableHead, dialect: Dialect, idColumns: number[], width: number): TableStyle {
  const all = (column: number, test: (text: string) => boolean): boolean =>
    body.length > 0 && body.every(({ fields }) => test(fields[column] ?? ''));
  const floatColumns = idColumns.filter(column => all(column, text => wholeFloat(text) !== undefined));
  return {
    dialect: { ...dialect, marksMayBeText: !idColumns.every(column => all(column, isNumeric)) },
    header,
    width,
    floatColumns,
  };
}

function wholeFloat(text: string): number | undefined {
  return WHOLE_FLOAT.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) + 0 : undefined;
}

/** The id in a field, or undefined if it is empty. */
export function idAt(rows: RowReader, field: number, { floatColumns }: TableStyle): number | string | undefined {
  const id = rows.id(field);
  if (typeof id === 'number' || rows.isQuoted(field)) return id;
  return id === '' ? undefined : floatColumns.includes(field) ? (wholeFloat(id) ?? id) : id;
}

/** False for a repeated header, a row of empty quotes, and a comment. A row with too many fields is an error. */
export function isDataRow(rows: RowReader, { header, width }: TableStyle, collector: Collector): boolean {
  const first = rows.firstByte;
  if (first === HASH || first === PERCENT) {
    // Under a header, `#tag,#other` is a row. Elsewhere it is more likely one that was commented out.
    if (rows.count < Math.min(2, width)) return false;
    const warning = header
      ? 'lines like this were read as rows; put a space after the # or % of a comment'
      : 'lines like this were taken for comments; put an id that begins with # or % in quotes';
    if (collector.summary.warnings.length === 0) warnAt(rows, warning, collector);
    if (!header) return false;
  }
  if (header && rows.count === header.length && rows.id(0) === header[0] && sameFields(rows.texts(), header))
    return false;
  if (rows.count > width && !/^([;#%]|$)/.test(rows.texts().slice(width).join(''))) {
    const remedy = 'quote a field that holds the delimiter, or pass --delimiter or --format';
    throw rows.error(`the row has ${rows.count} fields, and the first rows have ${width}; ${remedy}`);
  }
  return first !== QUOTE || rows.id(0) !== '' || rows.texts().some(text => text !== '');
}
