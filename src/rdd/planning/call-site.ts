import { fileURLToPath } from 'node:url';
import { LRUCache } from 'lru-cache';
import { CODE_URL } from '../../package-files.js';

const ownPath = fileURLToPath(CODE_URL);
const FRAMES_SEARCHED = 16;

/** Formatting a stack applies source maps and is slow, so it is done once for each place in the running code. */
const sites = new LRUCache<string, string>({ max: 4096 });

/** The innermost place on the stack that is the user's code, as `file:line:column`. */
export function callSite(): string {
  const { stackTraceLimit, prepareStackTrace } = Error;
  try {
    Error.stackTraceLimit = FRAMES_SEARCHED;
    Error.prepareStackTrace = (_, frames) => placeOf(frames);
    const place = new Error().stack!;
    Error.prepareStackTrace = prepareStackTrace;
    if (!sites.has(place)) sites.set(place, formatted(new Error().stack ?? ''));
    return sites.get(place)!;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    Error.prepareStackTrace = prepareStackTrace;
  }
}

/** Whether the function that has just called `callee` was itself called by the user's code. */
export function isCalledByUser(callee: (...parameters: never[]) => unknown): boolean {
  const { stackTraceLimit, prepareStackTrace } = Error;
  try {
    Error.stackTraceLimit = 2;
    Error.prepareStackTrace = (_, frames) => frames[1]?.getFileName();
    const trace: { stack?: string } = {};
    Error.captureStackTrace(trace, callee);
    return isUsers(trace.stack ?? 'node:');
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    Error.prepareStackTrace = prepareStackTrace;
  }
}

function isUsers(file: string): boolean {
  return !file.includes(CODE_URL) && !file.includes(ownPath) && !/(^|[( ])node:/.test(file);
}

function placeOf(frames: NodeJS.CallSite[]): string {
  const frame = frames.find(frame => isUsers(frame.getFileName() ?? 'node:')) ?? frames.at(-1);
  return `${frame?.getFileName()}:${frame?.getPosition()}`;
}

function formatted(stack: string): string {
  const frames = stack.split('\n').slice(1);
  const frame = frames.find(line => /:\d+:\d+\)?$/.test(line) && isUsers(line)) ?? frames.at(-1) ?? 'an unknown place';
  return frame.replace(/^\s*at (async )?(.*?\((?=.*\)$))?|\)$/g, '').replace(/^file:\/\//, '');
}
