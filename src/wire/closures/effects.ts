// What shipped code may do besides computing on its arguments, as far as its text and imports tell.
import { LRUCache } from 'lru-cache';
import type { Entry } from '../entry.js';
import { packageUrlIn } from '../packages/export-names.js';
import { volatileUseOfPackage } from '../packages/volatility.js';
import { isOwnModule } from './own-code.js';
import type { Reference } from './references.js';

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
    /(?<![.\w])Date\(\)/,
    /\b(randomUUID|getRandomValues)\b/,
    /crypto\w*(\.default)?\.random\w+/,
    /(?<![.\w])fetch(?=\()/,
  ]
    .map(pattern => pattern.source)
    .join('|'),
);

/** Built-ins as references name them, whatever the code calls them. With `members`, only those are volatile. */
const VOLATILE_BUILTINS: { holder: RegExp; members?: RegExp }[] = [
  { holder: /^(performance|fetch|Date(\.now)?$|node:(perf_hooks|https?|http2|net|tls|dns|dgram|child_process))\b/ },
  { holder: /^(node:)?process\b/, members: /\b(pid|hrtime|uptime|cpuUsage|memoryUsage|resourceUsage)\b/ },
  { holder: /^node:crypto\b/, members: /\b(random[A-Z]|generate[A-Z]|getRandomValues)\w*/ },
  { holder: /^node:os\b/, members: /\b(uptime|freemem|loadavg)\b/ },
  {
    holder: /^node:fs(\/promises)?/,
    members: /\b((read(File|dir|link|v)?|[lf]?stat|exists|glob|opendir)(Sync)?|createReadStream|readLines)\b/,
  },
];
const PIPE = 'an outside command';
/** What a function loads as it runs has not been seen by the driver. */
const VOLATILE_OWN_CODE = new Map([
  ['pipe', PIPE],
  ['importFrom', 'a module from import()'],
  ['requireFrom', 'a module from require()'],
]);
const UNCONDITIONAL_LOOP = /\bfor\s*\([^;]*;\s*;|\bwhile\s*\(\s*(true|1|!0)\s*\)/;

const known = new LRUCache<string, TextEffects>({ max: 4096 });

/** A false alarm only has a dataset stored, and what is missed is still met by the spot check of its records. */
export function effectsOf(entries: readonly Entry[]): Effects {
  const sources: string[] = [];
  const references: Reference[] = [];
  for (const entry of entries) {
    if (entry[0] === 'function') sources.push(entry[2].expression);
    if (entry[0] === 'reference') references.push(entry[1]);
  }
  const texts = sources.map(effectsOfText);
  const causes = [
    ...references.flatMap(reference => volatileUseOf(reference, sources) ?? []),
    ...texts.flatMap(text => text.volatile ?? []),
  ];
  // Only the draws that are made before the first `await` repeat.
  if (texts.some(text => text.awaits) && texts.some(text => text.drawsRandom)) causes.push('Math.random with await');
  const volatile = causes.find(cause => !isOutsideInput(cause)) ?? causes[0];
  return { hasOwnCode: texts.length > 0, volatile, endless: texts.some(text => text.endless) };
}

/** Whether a cause of volatility is a file or a command, whose output may be huge and is mostly the same each time. */
export function isOutsideInput(cause: string): boolean {
  return cause === PIPE || cause.startsWith('node:fs');
}

/** Where a whole module is captured, the functions' text tells which of its members they use. */
function volatileUseOf(reference: Reference, sources: string[]): string | undefined {
  if (isOwnModule(reference[0])) return VOLATILE_OWN_CODE.get(reference[1]);
  const packageUrl = packageUrlIn(reference);
  if (packageUrl) return volatileUseOfPackage(packageUrl);
  const name = reference.filter(Boolean).join('.');
  const builtin = VOLATILE_BUILTINS.find(({ holder }) => holder.test(name));
  if (!builtin) return undefined;
  const { holder, members } = builtin;
  if (!members || members.test(name)) return name;
  const member = holder.exec(name)![0] === name && members.exec(sources.join('\n'));
  return member ? `${name}.${member[0]}` : undefined;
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
