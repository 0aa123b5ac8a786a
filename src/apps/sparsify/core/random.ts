/** Scrambles 32 bits so that neighbouring inputs give unrelated outputs. It is a bijection. */
export function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** A stream of random numbers, named by a list of whole numbers. It is plain data, so it survives a snapshot. */
export class RandomStream {
  private readonly counter = new Int32Array(2);

  constructor(...name: number[]) {
    const { counter } = this;
    for (const part of name) {
      counter[0] = scramble(counter[0] + scramble((part | 0) + 1));
      counter[1] = scramble(counter[1] + counter[0] + Math.floor(part / 2 ** 32));
    }
  }

  /** 32 random bits. */
  bits(): number {
    const { counter } = this;
    counter[0] += 0x9e3779b9 | 0;
    return scramble(counter[0] ^ counter[1]);
  }

  /** Uniform in [0, 1). */
  uniform(): number {
    return (this.bits() >>> 0) / 2 ** 32;
  }

  /** The numbers below `count` in random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let index = 0; index < count; index++) {
      const other = Math.floor(this.uniform() * (index + 1));
      order[index] = order[other];
      order[other] = index;
    }
    return order;
  }
}
