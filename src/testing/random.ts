import { mix } from '../rdd/keys.js';

/** A seeded stream of numbers: a counter, scrambled. */
export class Random {
  private counter = 0;
  private readonly key: number;

  constructor(seed: number) {
    this.key = mix(mix(seed) + Math.floor(seed / 2 ** 32) + 1);
  }

  /** From 0 up to but not including 1. */
  next(): number {
    return mix(mix(this.counter++ ^ this.key) + this.key) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  /** Between two positive bounds, with every order of magnitude equally likely. */
  scale(least: number, most: number): number {
    return least * (most / least) ** this.next();
  }
}
