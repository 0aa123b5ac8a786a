// Numbers as people like to read them.
const GROUPED = new Intl.NumberFormat('en');
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const EXACT = new Intl.NumberFormat('en', { maximumSignificantDigits: 17 });
const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** Whole numbers in full, and others to `digits` significant digits. */
export function figure(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞');
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return GROUPED.format(Math.round(value) || 0);
  return Math.abs(value) < 1e-4 ? value.toExponential(1) : String(Number(value.toPrecision(digits)));
}

/** With all its digits, as befits a weight or a capacity from the input. */
export function exact(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-6 ? String(value) : EXACT.format(value);
}

/** For an axis, where room is short. */
export function brief(value: number): string {
  return Math.abs(value) >= 1e5 ? COMPACT.format(value) : figure(value);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

export function percent(share: number): string {
  return `${figure(100 * share, 3)}%`;
}

export function byteCount(bytes: number): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes) / 0.9995) / 3));
  return `${figure(bytes / 1000 ** power, 3)} ${BYTE_UNITS[power]}`;
}

export function duration(ms: number): string {
  if (ms < 999.5) return `${figure(ms, ms < 10 ? 2 : 3)} ms`;
  if (ms < 1_000_000) return `${figure(ms / 1000, 3)} s`;
  return ms < 10_000_000 ? `${figure(ms / 60_000, 3)} min` : `${figure(ms / 3_600_000, 3)} h`;
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}
