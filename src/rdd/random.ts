import { InputError } from '../errors.js';
import { hashNumber, mix } from './keys.js';

/** A seeded stream of random numbers (the "small fast counting" generator), one for each partition. */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, partition: number) {
    this.state = Int32Array.of(hashNumber(seed), mix(partition + 1), 0x9e3779b9, 1);
    for (let round = 0; round < 12; round++) this.next();
  }

  /** Uniform, at least 0 and below 1. */
  next(): number {
    const { state } = this;
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return (word >>> 0) / 2 ** 32;
  }

  /** How many events of a Poisson process fall within a span in which `mean` are expected. */
  poisson(mean: number): number {
    let events = 0;
    for (let time = -Math.log(1 - this.next()); time < mean; time -= Math.log(1 - this.next())) events++;
    return events;
  }
}

/** The seed given, or a new one. It is fixed at declaration, so a recomputed partition draws the same sample. */
export function seedOf(name: string, seed: number | undefined): number {
  if (seed !== undefined && !Number.isFinite(seed)) throw new InputError(`${name}(): the seed must be a number`);
  return seed ?? Math.floor(Math.random() * 2 ** 32);
}
