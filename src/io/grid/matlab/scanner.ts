// Cuts MATLAB source into statements of tokens. Within brackets, it writes out the commas and semicolons that spaces
// and line ends stand for.
import { NotUnderstood } from './values.js';

export interface Token {
  kind: 'number' | 'row' | 'name' | 'text' | 'symbol';
  text: string;
  line: number;
}

const MOST_BRACKETS = 100;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

const BLANK = /[ \t\f\v\u00a0\ufeff]+|\.\.\..*\n?|[%#].*/y;
const BLOCK_COMMENT_MARK = /^[ \t]*%([{}])[ \t]*$/gm;
/** A whole row of plain numbers, which is nearly all of a case, becomes one token. */
const PLAIN_ROW = /(?:[+-]?\d+(?:\.\d*)?(?:e[+-]?\d+)?(?:[ \t]*,[ \t]*|[ \t]+|(?=[;\n%\]]))){1,256}(?=[;\n%\]])/iy;
const PATTERNS: [Token['kind'], RegExp][] = [
  ['number', /(?:\d+(?:\.(?![*/^']|\.\.)\d*)?|\.\d+)(?:[ed][+-]?\d+)?/iy],
  ['name', /[a-z_]\w*/iy],
  ['text', /(?:'[^'\n]*')+|(?:"[^"\n]*")+/y],
  ['symbol', /\.[*/^']|[=~!<>]=|&&|\|\||[^]/y],
];

/** These are statements by themselves, whatever is beside them on the line. */
const LONE_KEYWORD = /^(else|try|end(if|for|while|switch|function|_try_catch)?)$/;

export function* statementsOf(source: string): Generator<Token[], void> {
  const open: Token[] = [];
  let tokens: Token[] = [];
  let position = 0;
  let line = 1;
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = position;
    return pattern.exec(source)?.[0];
  };
  const pass = (text: string): void => {
    position += text.length;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
  };

  for (;;) {
    const before = position;
    for (let blank = match(BLANK); blank !== undefined; blank = match(BLANK)) {
      pass(blank.startsWith('%{') ? (blockCommentAt(source, position) ?? blank) : blank);
    }
    if (position >= source.length) break;
    const inList = open.length > 0 && open.at(-1)!.text !== '(';
    const previous = tokens.at(-1);
    const isSeparated = inList && position > before;

    let token: Token | undefined;
    if (inList && (isSymbol(previous, '[') || isSymbol(previous, ';'))) {
      const text = match(PLAIN_ROW);
      if (text !== undefined) token = { kind: 'row', text, line };
    }
    if (source[position] === "'" && endsValue(previous) && !isSeparated) token = { kind: 'symbol', text: "'", line };
    for (let index = 0; !token; index++) {
      const text = match(PATTERNS[index][1]);
      if (text !== undefined) token = { kind: PATTERNS[index][0], text, line };
    }
    pass(token.text);

    const isSeparator = token.kind === 'symbol' && ';,\n'.includes(token.text);
    const isLone = token.kind === 'name' && LONE_KEYWORD.test(token.text) && !isSymbol(previous, '.');
    if (open.length === 0 && (isSeparator || isLone)) {
      if (tokens.length > 0) yield tokens;
      if (isLone) yield [token];
      tokens = [];
    } else {
      if (isSeparated && endsValue(previous) && beginsValue(token, source[position])) {
        tokens.push({ kind: 'symbol', text: ',', line });
      }
      tokens.push(isSymbol(token, '\n') ? { ...token, text: ';' } : token);
      if (token.kind === 'symbol') trackBrackets(open, token);
    }
  }
  if (open.length > 0) throw neverClosed(open.at(-1)!);
  if (tokens.length > 0) yield tokens;
}

export function isSymbol(token: Token | undefined, text: string): boolean {
  return token?.kind === 'symbol' && token.text === text;
}

function endsValue(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'symbol' || [')', ']', '}', "'", ".'"].includes(token.text));
}

/** After a space, `[1 -2]` has two cells, and `[1 - 2]` one. */
function beginsValue({ kind, text }: Token, following = ' '): boolean {
  return kind !== 'symbol' || '([{~!@'.includes(text) || ((text === '+' || text === '-') && !/\s/.test(following));
}

function trackBrackets(open: Token[], token: Token): void {
  const innermost = open.at(-1);
  if (token.text in CLOSERS) {
    if (open.push(token) > MOST_BRACKETS) throw new NotUnderstood('the brackets are nested too deeply', token.line);
  } else if (')]}'.includes(token.text)) {
    if (!innermost) throw new NotUnderstood(`this "${token.text}" closes nothing`, token.line);
    if (CLOSERS[open.pop()!.text] !== token.text) throw neverClosed(innermost);
  } else if (token.text === '\n' && innermost?.text === '(') {
    throw neverClosed(innermost);
  }
}

function neverClosed({ text, line }: Token): NotUnderstood {
  return new NotUnderstood(`this "${text}" is never closed; is the file cut short?`, line);
}

/** From a `%{` that is alone on its line to the `%}` that matches it. */
function blockCommentAt(source: string, position: number): string | undefined {
  const lineStart = source.lastIndexOf('\n', position) + 1;
  BLOCK_COMMENT_MARK.lastIndex = lineStart;
  if (BLOCK_COMMENT_MARK.exec(source)?.index !== lineStart) return undefined;
  for (let depth = 1; depth > 0;) {
    const mark = BLOCK_COMMENT_MARK.exec(source);
    if (!mark) return source.slice(position);
    depth += mark[1] === '{' ? 1 : -1;
  }
  return source.slice(position, BLOCK_COMMENT_MARK.lastIndex);
}
