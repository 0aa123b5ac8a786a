import { mix } from '../../rdd/keys.js';

/** A small, fast generator (sfc32). Each pair of seed and stream gives a sequence of its own. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, stream: number) {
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
  fraction(): number {
    return ((this.bits() >>> 5) * 2 ** 26 + (this.bits() >>> 6)) / 2 ** 53;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.fraction())) * Math.cos(2 * Math.PI * this.fraction());
  }
}
