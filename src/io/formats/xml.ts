import { SaxesParser } from 'saxes';
import { InputError } from '../../errors.js';
import type { Locator } from '../reading/properties.js';
import type { InputFile } from '../text/bytes.js';
import { GUESSED_ENCODING, readTextChunks } from '../text/encoding.js';
import { FILE_LIMITS } from '../text/limits.js';

export type XmlAttributes = Record<string, string | undefined>;

/** Names come without their prefix. `text` is what stands between the element's last child and its end. */
export interface XmlHandler {
  open(name: string, attributes: XmlAttributes): void;
  close(name: string, text: string): void;
}

/**
 * Streams a document whose root element is `root` to a handler. A DOCTYPE is passed over, so no entity that it
 * defines is ever expanded, and nothing that it points to is fetched.
 */
export function readXml(
  file: InputFile,
  root: string,
  warnings: string[],
  handlerFor: (error: Locator) => XmlHandler,
): void {
  const parser = new SaxesParser();
  let skippedLines = 0;
  const error: Locator = cause => new InputError(`${file.name}:${skippedLines + parser.line}: ${cause}`);
  const handler = handlerFor(error);
  let depth = 0;
  let text = '';
  let sinceTag = 0;

  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > FILE_LIMITS.nesting)
      throw error(`elements are nested over the limit of ${FILE_LIMITS.nesting} levels`);
    if (depth === 1 && localName(name) !== root) throw error(`the root element is <${name}>, not <${root}>`);
    text = '';
    sinceTag = 0;
    handler.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handler.close(localName(name), text);
    text = '';
    sinceTag = 0;
  });
  parser.on('text', piece => (text += piece));
  parser.on('cdata', piece => (text += piece));
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 200);
    if (cause === 'undefined entity') throw error('entities are not expanded; write the characters themselves');
    throw error(
      `the XML is not well formed (${cause}); ${/^unclosed|unexpected end/.test(cause) ? 'is the file cut short?' : 'fix it'}`,
    );
  });

  let isGuessed = false;
  let isStarted = false;
  for (let chunk of readTextChunks(file, () => (isGuessed = true))) {
    if (!isStarted) {
      // Blank lines before the declaration are forbidden, but common and harmless.
      skippedLines = /^\s*/.exec(chunk)![0].split(/\r\n?|\n/).length - 1;
      chunk = chunk.trimStart();
      isStarted = true;
    }
    parser.write(chunk);
    sinceTag += chunk.length;
    if (sinceTag > FILE_LIMITS.lineBytes) throw error('a tag or text is over the limit of 64 MiB');
  }
  parser.close();
  if (isGuessed) warnings.push(`${file.name}: ${GUESSED_ENCODING}`);
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
