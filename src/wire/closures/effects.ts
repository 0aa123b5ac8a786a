// What shipped code may do besides computing on its arguments, as far as its text and imports tell.
import { LRUCache } from 'lru-cache';
import type { Entry } from '../entry.js';
import { isOwnModule } from './own-code.js';

export interface Effects {
  /** Whether any function travels as text, as the user's do. */
  hasOwnCode: boolean;
  /** Something that it uses whose value differs from one run to the next, such as `Date.now`. */
  volatile?: string;
  /** Whether it has a generator with an unconditional loop, of which a reader may want only the start. */
  endless: boolean;
}

interface TextEffects {
  volatile?: string;
  endless: boolean;
  drawsRandom: boolean;
  awaits: boolean;
}

const VOLATILE_TEXT = new RegExp(
  [
    /\b(Date\.now|performance\.now|Temporal\.Now|process\.(pid|hrtime|uptime|cpuUsage|memoryUsage))\b/,
    /\bnew Date\b(?!\s*\(\s*[^)\s])/,
    /\b(randomUUID|getRandomValues)\b/,
    /crypto\w*(\.default)?\.random\w+/,
    /(?<![.\w])fetch(?=\()/,
  ]
    .map(pattern => pattern.source)
    .join('|'),
);
const VOLATILE_IMPORT = /^(node:crypto\.(random|generate)|node:(https?|http2|net|child_process)\b|\.Date\.now|\.fetch)/;
const UNCONDITIONAL_LOOP = /\bfor\s*\([^;]*;\s*;|\bwhile\s*\(\s*(true|1|!0)\s*\)/;

const known = new LRUCache<string, TextEffects>({ max: 4096 });

/** A false alarm only has a dataset stored, and what is missed is still met by the spot check of its records. */
export function effectsOf(entries: readonly Entry[]): Effects {
  const texts: TextEffects[] = [];
  let volatile: string | undefined;
  for (const entry of entries) {
    if (entry[0] === 'function') texts.push(effectsOfText(entry[2].expression));
    if (entry[0] !== 'reference' || isOwnModule(entry[1][0])) continue;
    if (VOLATILE_IMPORT.test(entry[1].join('.'))) volatile ??= entry[1].filter(Boolean).join('.');
  }
  volatile ??= texts.find(text => text.volatile)?.volatile;
  // Only the draws that are made before the first `await` repeat.
  if (texts.some(text => text.awaits) && texts.some(text => text.drawsRandom)) volatile ??= 'Math.random with await';
  return { hasOwnCode: texts.length > 0, volatile, endless: texts.some(text => text.endless) };
}

function effectsOfText(text: string): TextEffects {
  let effects = known.get(text);
  if (!effects) {
    effects = {
      volatile: VOLATILE_TEXT.exec(text)?.[0],
      endless: /\byield\b/.test(text) && UNCONDITIONAL_LOOP.test(text),
      drawsRandom: /\bMath\.random\b/.test(text),
      awaits: /\bawait\b|\basync\s+function\s*\*|\.then\(/.test(text),
    };
    known.set(text, effects);
  }
  return effects;
}
