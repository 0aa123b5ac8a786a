import { fileURLToPath } from 'node:url';

const ownUrl = new URL('../', import.meta.url).href;
const ownPath = fileURLToPath(ownUrl);
const FRAMES_SEARCHED = 16;

/** The innermost place on the stack that is the user's code, as `file:line:column`. */
export function callSite(): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES_SEARCHED;
  // Read as text at once: an unread stack would keep every dataset on it alive.
  const frames = (new Error().stack ?? '').split('\n').slice(1);
  Error.stackTraceLimit = limit;
  const isUsers = (frame: string): boolean =>
    /:\d+:\d+\)?$/.test(frame) && !frame.includes(ownUrl) && !frame.includes(ownPath) && !/[( ]node:/.test(frame);
  const frame = frames.find(isUsers) ?? frames.at(-1) ?? 'an unknown place';
  const site = frame.replace(/^\s*at (async )?(.*?\((?=.*\)$))?|\)$/g, '');
  // A slice would keep the whole stack's text in memory for as long as the node lives.
  return Buffer.from(site.replace(/^file:\/\//, '')).toString();
}
