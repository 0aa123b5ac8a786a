/**
 * A small, fast generator (sfc32). Each pair of whole numbers, seed and stream, gives a sequence of its own.
 * @example const die = 1 + new Random(seed, task.partition).below(6);
 */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, stream = 0) {
    this.state.set([mix(seed), mix(Math.floor(seed / 2 ** 32)), mix(stream), 1]);
    for (let round = 0; round < 12; round++) this.bits();
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return result;
  }

  /** Uniform from 0 up to but not including 1. */
  next(): number {
    return ((this.bits() >>> 5) * 2 ** 26 + (this.bits() >>> 6)) / 2 ** 53;
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Between two positive bounds, with every order of magnitude equally likely. */
  scale(least: number, most: number): number {
    return least * (most / least) ** this.next();
  }

  /** How many events of a Poisson process fall within a span in which `mean` are expected. */
  poisson(mean: number): number {
    let events = 0;
    for (let time = -Math.log(1 - this.next()); time < mean; time -= Math.log(1 - this.next())) events++;
    return events;
  }
}

/** Scrambles a 32-bit word, so that every bit of it affects every bit of the result. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}
