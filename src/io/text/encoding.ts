import { isUtf8 } from 'node:buffer';
import { InputError } from '../../errors.js';
import { readChunks, type InputFile } from './bytes.js';

/** What a file's first bytes, or else the user, say of its encoding. */
export function detectEncoding(name: string, head: Buffer, stated?: string): Pick<InputFile, 'encoding' | 'mark'> {
  const start = head.toString('latin1', 0, 200);
  if (start.startsWith('\xef\xbb\xbf')) return { mark: 3 };
  if (start.startsWith('\xff\xfe\0\0') || start.startsWith('\0\0\xfe\xff')) {
    throw new InputError(`${name}: UTF-32 cannot be read; save the file as UTF-8`);
  }
  if (start.startsWith('\xff\xfe') || hasWideLetters(head, 0)) return { encoding: 'utf-16le', mark: 0 };
  if (start.startsWith('\xfe\xff') || hasWideLetters(head, 1)) return { encoding: 'utf-16be', mark: 0 };

  // An XML declaration that can be read byte by byte is not in UTF-16, whatever it says.
  const label = stated ?? /^<\?xml[^>]*encoding\s*=\s*["'](?!utf-?16)([\w-]+)/i.exec(start)?.[1] ?? 'utf-8';
  try {
    const { encoding } = new TextDecoder(label);
    return encoding === 'utf-8' ? { mark: 0 } : { encoding, mark: 0 };
  } catch {
    throw new InputError(`${name}: "${label}" is not a known encoding; try utf-8, windows-1252 or shift_jis`);
  }
}

/** UTF-16 without a mark: mostly ASCII letters, each with a zero byte on the same side. */
function hasWideLetters(head: Buffer, letterAt: number): boolean {
  const pairs = Math.min(head.length >> 1, 64);
  let letters = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (head[2 * pair + letterAt] >= 9 && head[2 * pair + 1 - letterAt] === 0) letters++;
  }
  return pairs >= 2 && letters > 0.7 * pairs;
}

let legacy: InstanceType<typeof TextDecoder> | undefined;

/**
 * Some bytes as text. What is not UTF-8 is read as Windows-1252, and `onGuess` is told. The choice depends on these
 * bytes alone, so it is the same wherever a file is split.
 */
export function decodeText(bytes: Buffer, start: number, end: number, onGuess?: () => void): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  onGuess?.();
  // Unless it streams, some releases of Node decode this as Latin-1, which has no euro sign.
  return (legacy ??= new TextDecoder('windows-1252')).decode(bytes.subarray(start, end), { stream: true });
}

/** The warning for text that `decodeText` had to guess at. */
export const GUESSED_ENCODING = 'the text is not UTF-8 and was read as Windows-1252; pass --encoding if that is wrong';

/** A file's text in pieces of any length, for formats that do not go by lines. */
export function* readTextChunks(file: InputFile, onGuess?: () => void): Generator<string, void> {
  let carried: Buffer = Buffer.alloc(0);
  for (const chunk of readChunks(file)) {
    const bytes = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    // The last character may go on in the next chunk, so it waits for that.
    let end = bytes.length;
    while (end > 0 && end > bytes.length - 3 && (bytes[end - 1] & 0xc0) === 0x80) end--;
    if (bytes[end - 1] >= 0xc0) end--;
    carried = bytes.subarray(end);
    yield decodeText(bytes, 0, end, onGuess);
  }
  if (carried.length > 0) yield decodeText(carried, 0, carried.length, onGuess);
}
