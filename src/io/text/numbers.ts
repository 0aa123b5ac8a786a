const ZERO = 48;
const POINT = 46;
const MINUS = 45;

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const INFINITE = /^[+-]?(inf(inity)?|∞)$/i;

/** The double nearest to the decimal in some bytes, or NaN. `inf` is a number; `nan`, `0x10` and nothing are not. */
export function numberFromBytes(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let digits = 0;
  let point = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === POINT && point < 0) point = at;
    else break;
  }
  const places = point < 0 ? 0 : end - point - 1;
  const hasDigit = end - first > (point < 0 ? 0 : 1);
  if (at < end || !hasDigit || digits > Number.MAX_SAFE_INTEGER || places >= POWERS_OF_TEN.length) {
    return numberFromText(bytes.toString('utf8', start, end));
  }
  // Both operands are exact, so the one rounding of the division is the right one.
  const value = digits / POWERS_OF_TEN[places];
  return first > start ? -value : value;
}

/** The same from text. A decimal too large for a double is NaN, not infinity. */
export function numberFromText(text: string): number {
  if (!DECIMAL.test(text)) return INFINITE.test(text) ? (text[0] === '-' ? -Infinity : Infinity) : NaN;
  let value = Number(text);
  // Fortran writes its exponents with a D.
  if (Number.isNaN(value)) value = Number(text.replace(/d/i, 'e'));
  return Number.isFinite(value) ? value : NaN;
}

/** What is known of the way in which a file writes its numbers. */
export interface NumberStyle {
  decimal: '.' | ',';
  /** The decimal mark is certain, so the other mark can only separate thousands. */
  decimalIsStated?: boolean;
}

const GROUPED = /^([+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/** Whether the text is like `1,234` or `1.234`, whose mark may be decimal or separate thousands. */
export function hasTwoReadings(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

/** A number as people and spreadsheets write it: `1,5`, `1.234,5`, `1,234.5`, `−3`. NaN if it is none, or ambiguous. */
export function localNumber(written: string, { decimal, decimalIsStated }: NumberStyle): number {
  const text = written.normalize('NFKC').trim().replace('\u2212', '-');
  if (hasTwoReadings(text)) {
    if (text.includes(decimal)) return Number(text.replace(',', '.'));
    return decimalIsStated ? Number(text.replace(/[.,]/, '')) : NaN;
  }
  const [, whole, , fraction = '0'] = GROUPED.exec(text) ?? [];
  return numberFromText(whole ? `${whole.replace(/[^\d-]/g, '')}.${fraction}` : text.replace(',', '.'));
}

/** A text that is a safe integer, written as JavaScript prints it, becomes that number. Any other stays as it is. */
export function idFromText(text: string): number | string {
  if (text.length > 17 || text.charCodeAt(0) > ZERO + 9) return text;
  const value = Number(text);
  return Number.isSafeInteger(value) && String(value) === text ? value : text;
}
