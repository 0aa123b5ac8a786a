import { hashKey } from '../keys/equality.js';
import { compareKeys, keysEqual } from '../keys/key-order.js';

/** A total order on keys in two parts: a number that a radix sort can use, and a comparison for equal numbers. */
export interface Order {
  /** Never NaN, and the same for equal keys. */
  rank(key: unknown): number;
  breakTie(a: unknown, b: unknown): number;
}

/** Numbers rank as themselves up to here. The ranks above are for strings, and for what has no rank of its own. */
const TOP_NUMBER = 2 ** 1000;
const PREFIX_LENGTH = 6;

function valueRank(key: unknown): number {
  if (typeof key === 'number') return key < TOP_NUMBER ? key : TOP_NUMBER;
  if (typeof key === 'string') return TOP_NUMBER * (2 + prefixFraction(key));
  if (typeof key === 'bigint') return valueRank(Number(key));
  if (key instanceof Date) return valueRank(key.getTime());
  if (!Array.isArray(key)) return Infinity;
  if (key.length === 0) return -Infinity;
  // Nested tuples are left to the comparison, which knows how to refuse one that contains itself.
  return Array.isArray(key[0]) ? Infinity : valueRank(key[0]);
}

/** The first characters as digits of a fraction in base 256. A character too large for a digit ends it. */
function prefixFraction(text: string): number {
  let fraction = 0;
  let weight = 1;
  for (let index = 0; index < PREFIX_LENGTH && index < text.length; index++) {
    const code = text.charCodeAt(index);
    weight /= 256;
    if (code >= 255) return fraction + 255 * weight;
    fraction += code * weight;
  }
  return fraction;
}

export const ASCENDING: Order = { rank: valueRank, breakTie: compareKeys };

export const DESCENDING: Order = { rank: key => -valueRank(key), breakTie: (a, b) => compareKeys(b, a) };

/** The cheapest order that brings equal keys together: numbers by value, and all else by hash. */
export const GROUPING: Order = {
  rank: key => (typeof key === 'number' && key === key ? key : hashKey(key)),
  breakTie: (a, b) => (keysEqual(a, b) ? 0 : compareKeys(a, b)),
};

export function compareIn(order: Order, a: unknown, b: unknown): number {
  const rankA = order.rank(a);
  const rankB = order.rank(b);
  if (rankA === rankB) return order.breakTie(a, b);
  return rankA < rankB ? -1 : 1;
}
