// A task's stack names shipped code by a hash of its text. The driver looks that text up in its own scripts when the
// stack is read, so shipping a function costs nothing for it, and no payload depends on where a file lies.
import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codeId } from './closure.js';
import { analysedFunctions, offsetInText } from './function-source.js';
import { fileOfUrl, withScripts, type Script } from './scripts.js';

interface Place {
  file: string;
  /** Both count from 1. */
  line: number;
  column: number;
}

const SHIPPED_PLACE = /shipped\/\w+\.(\w+):(\d+):(\d+)/g;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

/**
 * Gives `error` a stack in which shipped code has the user's own files and lines, through source maps.
 * @param site where the operator was declared. Of several functions with one text, the nearest to it is taken
 */
export function setUsersStack(error: Error, stack: string, site: string): void {
  const settle = (value: unknown): void => {
    Reflect.defineProperty(error, 'stack', { value, writable: true, configurable: true });
  };
  settle(stack);
  if (stack.search(SHIPPED_PLACE) < 0) return;
  const get = (): string | undefined => {
    settle(withUsersPlaces(stack, site));
    return error.stack;
  };
  Reflect.defineProperty(error, 'stack', { get, set: settle, configurable: true });
}

function withUsersPlaces(stack: string, site: string): string {
  const functions = new Map(Array.from(analysedFunctions(), entry => [codeId(entry[1].expression), entry]));
  return withScripts((scripts, sourceOf) => {
    const candidates = scripts.filter(script => script.file !== undefined);
    const sources = candidates.map(sourceOf);
    return stack.replace(SHIPPED_PLACE, (shipped, id: string, line: string, column: string) => {
      const [text, source] = functions.get(id) ?? [];
      // The expression starts on the second line of the shipped script.
      if (!text || !source || Number(line) < 2) return shipped;
      const offset = offsetInText(source, lineStarts(source.expression)[Number(line) - 2] + Number(column) - 1);
      const places = candidates.flatMap((script, index) =>
        occurrences(text, sources[index]).map(start => placeIn(script, sources[index], start + offset)),
      );
      const [nearest] = places.sort((a, b) => distance(a, site) - distance(b, site));
      return nearest ? `${nearest.file}:${nearest.line}:${nearest.column}` : shipped;
    });
  });
}

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(LINE_BREAK), match => match.index + match[0].length)];
}

function occurrences(text: string, source: string): number[] {
  const starts: number[] = [];
  for (let at = source.indexOf(text); at >= 0; at = source.indexOf(text, at + 1)) starts.push(at);
  return starts;
}

function distance({ file, line }: Place, site: string): number {
  if (site.startsWith(`${file}:`)) return Math.abs(line - parseInt(site.slice(file.length + 1)));
  return file.includes('node_modules') ? 2 ** 31 : 2 ** 30;
}

function placeIn(script: Script, source: string, offset: number): Place {
  const starts = lineStarts(source.slice(0, offset));
  const place = { file: script.file!, line: starts.length, column: offset - starts.at(-1)! + 1 };
  try {
    return originalPlace(place, script.sourceMapUrl) ?? place;
  } catch {
    // A map that is missing or damaged leaves the place in the compiled file.
    return place;
  }
}

function originalPlace({ file, line, column }: Place, sourceMapUrl: string | undefined): Place | undefined {
  if (!sourceMapUrl) return undefined;
  const isInline = sourceMapUrl.startsWith('data:');
  const base = new URL(isInline ? '' : sourceMapUrl, pathToFileURL(file));
  const json = isInline ? Buffer.from(sourceMapUrl.slice(sourceMapUrl.indexOf(',') + 1), 'base64') : readFileSync(base);
  const payload = JSON.parse(json.toString()) as SourceMapPayload;
  const entry = new SourceMap(payload).findEntry(line - 1, column - 1);
  if (!('originalSource' in entry)) return undefined;
  const name = (payload.sourceRoot ?? '').replace(/[^/]$/, '$&/') + entry.originalSource;
  const original = isAbsolute(name) ? name : (fileOfUrl(new URL(name, base).href) ?? name);
  return { file: original, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
}
