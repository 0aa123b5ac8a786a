// Which file a function was written in. The engine knows a function's script by an id, and tells its URL on request.
import type { Debugger, Runtime, Session } from 'node:inspector';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ask, openSession, scriptIdOf } from './scopes.js';

export interface Script {
  id: string;
  url: string;
  /** Undefined for Node's own code, and for code that was evaluated from a string. */
  file: string | undefined;
  isModule: boolean;
  sourceMapUrl?: string;
}

const files = new Map<string, string | undefined>();
let listed: Script[] = [];
let session: Session | undefined;

/** Loaders name a script by its path or by its URL. */
export function fileOfUrl(url: string): string | undefined {
  if (url.startsWith('file:')) return fileURLToPath(url);
  return isAbsolute(url) ? url : undefined;
}

export function fileOfFunction(fn: object): string | undefined {
  const id = scriptIdOf(fn);
  if (id === undefined) return undefined;
  if (!files.has(id)) noteScriptsOnStack();
  if (!files.has(id)) withScripts(() => {});
  return files.get(id);
}

/** The scripts of this thread in the order of their loading. The list is at least as recent as `fn`, if one is given. */
export function loadedScripts(fn?: object): Script[] {
  const id = fn && scriptIdOf(fn);
  if (!listed.some(script => id === undefined || script.id === id)) withScripts(() => {});
  return listed;
}

/** Lists the scripts afresh, and lets `use` read them. The debugger takes some 50 ms to start, and is stopped again. */
export function withScripts<T>(use: (scripts: Script[], sourceOf: (script: Script) => string) => T): T {
  const debug = (session ??= openSession());
  const scripts: Script[] = [];
  const note = ({ params }: { params: Debugger.ScriptParsedEventDataType }): void => {
    const { scriptId: id, url, isModule = false, sourceMapURL: sourceMapUrl } = params;
    scripts.push({ id, url, file: fileOfUrl(url), isModule, sourceMapUrl });
  };
  debug.on('Debugger.scriptParsed', note);
  try {
    ask(debug, 'Debugger.enable', {});
    listed = scripts.toSorted((a, b) => Number(a.id) - Number(b.id));
    for (const { id, file } of listed) files.set(id, file);
    const sourceOf = ({ id }: Script): string =>
      ask<Debugger.GetScriptSourceReturnType>(debug, 'Debugger.getScriptSource', { scriptId: id }).scriptSource;
    return use(listed, sourceOf);
  } finally {
    debug.off('Debugger.scriptParsed', note);
    ask(debug, 'Debugger.disable', {});
  }
}

/** Most functions are written in a file that is running now, and an exception names those without the debugger. */
function noteScriptsOnStack(): void {
  session ??= openSession();
  ask(session, 'Runtime.enable', {});
  const { exceptionDetails } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression: 'throw 0' });
  ask(session, 'Runtime.disable', {});
  for (const { scriptId, url } of exceptionDetails?.stackTrace?.callFrames ?? []) files.set(scriptId, fileOfUrl(url));
}
