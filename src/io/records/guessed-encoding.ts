import type { InputFile } from '../text/bytes.js';

const warnedOf = new Set<string>();

/** Says, once a file and thread, that some text was not UTF-8. Another code page would be misread without an error. */
export function warnOfGuessedEncoding({ name }: InputFile): void {
  if (warnedOf.has(name)) return;
  warnedOf.add(name);
  const message = `${name}: the text is not UTF-8 and was read as Windows-1252; pass the option encoding if that is wrong`;
  process.emitWarning(message, 'ArcflowWarning');
}
