// A misspelt option would be passed over in silence, and only TypeScript would notice, and only in a literal.
import { warnOnce } from '../../warnings.js';
import { callSite, isCalledByUser } from './call-site.js';

type NamesIn<Options> = Options extends object ? keyof Options : never;

/** Makes the compiler name any option that the list leaves out. */
type Complete<Options, Names> = [NamesIn<Options>] extends [Names]
  ? unknown
  : { missing: Exclude<NamesIn<Options>, Names> };

/** With less in common than this, a known name would be no help as a suggestion. */
const LEAST_SIMILARITY = 0.3;

/**
 * Warns once of each option that is not among the `known`, with the nearest that is. Call it directly from the
 * function that was given them. Arcflow's own calls, which hand larger sets of options on, get no warning.
 * @example checkOptions('myRank', options, ['damping', 'signal']);
 */
export function checkOptions<Options, const Name extends NamesIn<Options>>(
  operator: string,
  options: Options,
  known: readonly Name[] & Complete<Options, Name>,
): void {
  const unknown = unknownIn(options, known as readonly string[]);
  if (unknown.length > 0 && isCalledByUser(checkOptions)) warnOfUnknown(operator, unknown, known as readonly string[]);
}

/** The same for an argument that only users give, at any depth of calls. */
export function checkNames(operator: string, options: unknown, known: readonly string[]): void {
  warnOfUnknown(operator, unknownIn(options, known), known);
}

function unknownIn(options: unknown, known: readonly string[]): string[] {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) return [];
  return Object.keys(options).filter(name => !known.includes(name) && Reflect.get(options, name) !== undefined);
}

function warnOfUnknown(operator: string, unknown: string[], known: readonly string[]): void {
  for (const name of unknown) {
    const [nearest] = known.toSorted((a, b) => similarity(name, b) - similarity(name, a));
    const advice =
      similarity(name, nearest) >= LEAST_SIMILARITY ? `did you mean "${nearest}"?` : `it takes ${known.join(', ')}`;
    warnOnce(`${operator}(): the unknown option "${name}" is ignored; ${advice} (at ${callSite()})`);
  }
}

/** Dice's coefficient of the pairs of neighbouring letters. Unlike an edit distance, it sees a word inside a name. */
function similarity(a: string, b: string): number {
  const [ours, theirs] = [letterPairs(a), letterPairs(b)];
  return (2 * [...ours].filter(pair => theirs.has(pair)).length) / (ours.size + theirs.size);
}

function letterPairs(name: string): Set<string> {
  const padded = ` ${name.toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, at) => padded.slice(at, at + 2)));
}
