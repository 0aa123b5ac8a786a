// A spreadsheet runs a cell that begins like a formula. An apostrophe in front keeps it text, and readers take it off.

const RISKY = /^'* *[=+\-@\t\r]/;
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;

function guardText(text: string): string {
  return RISKY.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}

/** The inverse of `guardText`. */
export function unguardText(text: string): string {
  return text[0] === "'" && RISKY.test(text) ? text.slice(1) : text;
}

/** Quotes keep a field from being split, trimmed, or taken for a comment, another delimiter or a float. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#%~]|\s$|^-?\d+\.\d/;

/** One value as a field of a CSV or TSV file. Nothing is an empty field. */
export function csvField(value: unknown): string {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (value === undefined || value === null) return '';
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  const text = guardText(textOf(value));
  return text === '' || NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Any value as text. An object is JSON. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  if (value instanceof Date) return value.toISOString();
  return JSON.stringify(value, (_, inner: unknown) => (typeof inner === 'bigint' ? String(inner) : inner));
}
