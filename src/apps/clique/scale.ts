// Exact arithmetic on weights. A weight means the decimal that it prints as, so 0.1 and 0.2 together tie with 0.3.
import { toUnits } from '../decimals.js';

/** A weight as given, or one that is already exact. */
export type Weight = number | bigint;

/**
 * An exact weight is a whole number of 10^-decimals. The search adds up doubles, so it counts in units that keep all
 * sums below 2^53. Where a unit is coarser than the weights, a vertex is rounded up and the weight to beat down:
 * nothing better is ever pruned, and the few cliques that come within the rounding are compared exactly.
 */
export interface Scale {
  decimals: number;
  /** The exact weight of one unit. */
  unit: bigint;
}

const MOST_UNITS = 2n ** 52n;

/** `decimals` must be at least those of the weight. */
export function exactWeight(weight: Weight, decimals: number): bigint {
  if (typeof weight === 'bigint') return weight;
  if (decimals === 0 && Number.isSafeInteger(weight)) return BigInt(weight);
  return toUnits(weight, decimals);
}

/** The finest scale for `count` positive weights that lie between the two given. */
export function scaleFor(decimals: number, lightest: bigint, heaviest: bigint, count: number): Scale {
  if (lightest === heaviest && count > 0) return { decimals, unit: heaviest };
  let unit = 1n;
  while (heaviest * BigInt(count) > MOST_UNITS * unit) unit *= 10n;
  return { decimals, unit };
}

/** Rounds up. A weight that is not positive has no units. */
export function unitsOf(weight: Weight, { decimals, unit }: Scale): number {
  if (weight <= 0) return 0;
  if (decimals === 0 && unit === 1n) return Number(weight);
  return Number((exactWeight(weight, decimals) + unit - 1n) / unit);
}

/** Rounds down: whatever has no more units than this weighs no more than `exact`. */
export function floorOf(exact: bigint, { unit }: Scale): number {
  return Number(exact / unit);
}
