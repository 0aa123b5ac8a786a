// Code that runs without an error in a task, and does not do there what it would do on the driver.
// A warning has to be right, so wherever the text leaves an honest reading open there is none.
import { isPlainData, isPrimitive, memberOf, reachableFrom } from '../entry-graph.js';
import type { Code, Entry } from '../entry.js';
import { capturedUses, type CapturedUse } from './captured-uses.js';

/** A use of a captured object, followed into the encoded value as far as its path is known. */
interface Use {
  use: CapturedUse;
  code: Code;
  /** Whether it is in a function that was given to the operator, and not in a helper. */
  isDirect: boolean;
  /** The entry of the variable, and then those of the objects along the path. */
  trail: number[];
}

/** Operators that ignore what their function returns. */
const FOR_EFFECT = /^foreach/;
/** Operators whose function is given records, and never its own earlier results. */
const RECORD_WISE = /^(map|flatMap|filter|foreach|keyBy|groupBy|sortBy|mapValues|flatMapValues)$/;

/**
 * The warnings about the functions in an operator's encoded arguments.
 * @param direct the entries of the functions that the operator itself calls
 */
export function trapsIn(operator: string, entries: readonly Entry[], direct: readonly number[]): string[] {
  const uses = usesIn(entries, direct);
  return uses.flatMap(found => {
    const { use, code, isDirect } = found;
    const helper = isDirect || !code.name ? 'its function' : `${code.name}(), which its function calls,`;
    const value = `the captured "${[use.name, ...use.path.slice(0, found.trail.length - 1)].join('.')}"`;
    if (isLostWrite(operator, entries, found, uses)) {
      return (
        `${helper} changes ${value}, of which every task has its own copy, so the driver never sees the change; ` +
        'use an accumulator, or return the values and collect or reduce them'
      );
    }
    if (!isVainComparison(operator, entries, found, uses)) return [];
    const what = use.kind === 'compare' ? `compares with ${value}` : `looks for an object in ${value}`;
    return (
      `${helper} ${what} by identity, but every operator has its own copy, which no record can hold; ` +
      'compare a field, such as a name or an id'
    );
  });
}

function usesIn(entries: readonly Entry[], direct: readonly number[]): Use[] {
  const uses: Use[] = [];
  const isObject = (index: number | undefined): index is number =>
    index !== undefined && !isPrimitive(entries[index]) && !/^(reference|variable)$/.test(entries[index][0]);
  entries.forEach((entry, index) => {
    if (entry[0] !== 'function') return;
    const [, , code] = entry;
    const captured = code.values.map(flat => (Array.isArray(flat) ? flat[0] : undefined));
    // Most functions capture nothing but primitives and other functions, and need not be parsed again.
    if (!captured.some(value => isObject(value) && !isBareFunction(entries[value]))) return;
    for (const use of capturedUses(code.expression)) {
      const variable = captured[code.names.indexOf(use.name)];
      if (!isObject(variable)) continue;
      const trail = [variable];
      for (const name of use.kind === 'assign' ? use.path.slice(0, -1) : use.path) {
        const member = name === undefined ? undefined : memberOf(entries[trail.at(-1)!], name);
        if (member === undefined) break;
        trail.push(member);
      }
      uses.push({ use, code, isDirect: direct.includes(index), trail });
    }
  });
  return uses;
}

function isBareFunction(entry: Entry): boolean {
  return entry[0] === 'function' && entry[1][0].length === 0;
}

function isWrite(use: CapturedUse): use is CapturedUse & { kind: 'assign' | 'mutate' } {
  return use.kind === 'assign' || use.kind === 'mutate';
}

/** A write whose effect no code of the operator ever looks at. A memo or a scratch array is read, and so is none. */
function isLostWrite(operator: string, entries: readonly Entry[], write: Use, uses: Use[]): boolean {
  const looks = ({ use, isDirect }: Use): boolean => {
    if (!isWrite(use)) return !use.servesWrites;
    return use.fate === 'used' || (use.fate === 'returned' && !(isDirect && FOR_EFFECT.test(operator)));
  };
  if (!isWrite(write.use) || looks(write)) return false;
  const target = write.trail.at(-1)!;
  if (/^(reference|variable)$/.test(entries[target][0])) return false;
  // The `add` may be an accumulator's, or any other method of that name.
  const isData = (): boolean => [...reachableFrom(entries, [target])].every(index => isPlainData(entries[index]));
  if (write.use.kind === 'mutate' && !isData()) return false;

  const field = write.use.path[write.trail.length - 1];
  return !uses.filter(looks).some(({ use, trail }) => {
    const at = trail.indexOf(target);
    if (at < 0) return exposes(entries, { use, trail }) && reachableFrom(entries, trail.slice(-1)).has(target);
    const other = use.path[at];
    const hasOwnFields = entries[target][0] === 'object' && isPlainData(entries[target]);
    return !hasOwnFields || field === undefined || other === undefined || other === field;
  });
}

/** Whether a use gets at the last object of its trail, or at unknown parts of it, and not just at a primitive field. */
function exposes(entries: readonly Entry[], { use, trail }: Pick<Use, 'use' | 'trail'>): boolean {
  return use.path[trail.length - 1] === undefined || !isPlainData(entries[trail.at(-1)!]);
}

/** A test of identity with an object that cannot have reached the other side. A sentinel that is handed round can. */
function isVainComparison(operator: string, entries: readonly Entry[], comparison: Use, uses: Use[]): boolean {
  const { use, trail, isDirect } = comparison;
  if ((use.kind !== 'compare' && use.kind !== 'look up') || trail.length <= use.path.length) return false;
  const target = trail.at(-1)!;
  const isCopied = (index: number): boolean => /^(object|array|map|set|date|bytes|error)$/.test(entries[index][0]);
  const isOfRecord = use.withParameter && isDirect && RECORD_WISE.test(operator);
  if (use.kind === 'look up') {
    const entry = entries[target];
    const keys = entry[0] === 'array' ? entry[3] : entry[0] === 'map' || entry[0] === 'set' ? entry[2] : [];
    const isChanged = uses.some(other => isWrite(other.use) && other.trail.includes(target));
    return isOfRecord && !isChanged && keys.length > 0 && keys.every(key => Array.isArray(key) && isCopied(key[0]));
  }
  if (!isCopied(target)) return false;
  if (isOfRecord) return true;

  // The code can come by the object through the operator's other arguments, such as a zero, or by any other use.
  const isMereTest = (other: Use): boolean => other.use.kind === 'compare' && other.trail.at(-1) === target;
  const starts = uses.filter(other => exposes(entries, other) && !isMereTest(other)).map(({ trail }) => trail.at(-1)!);
  const stops = (entry: Entry): boolean => entry[0] === 'function';
  return !reachableFrom(entries, [0, ...starts], stops).has(target);
}
