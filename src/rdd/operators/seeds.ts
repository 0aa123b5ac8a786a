import { InputError } from '../../errors.js';
import { hashNumber } from '../keys/equality.js';

/** The seed given, or a new one. It is fixed at declaration, so a recomputed partition draws the same sample. */
export function seedOf(name: string, seed: number | undefined): number {
  if (seed !== undefined && !Number.isFinite(seed)) throw new InputError(`${name}(): the seed must be a number`);
  return hashNumber(seed ?? Math.random());
}
