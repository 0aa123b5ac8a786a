// Sets of vertices as bits. Code is compiled once for each width, so that the loops over small sets are unrolled.

/** The 64-bit words of every set of the present problem. */
export let words: i32 = 0;

export function setWords(count: i32): void {
  words = count;
}

// A width is a type whose size in bytes is the number of words. That makes it a constant to the compiler.
export class OneWord {
  first: u8;
}
export class TwoWords extends OneWord {
  second: u8;
}
export class ThreeWords extends TwoWords {
  third: u8;
}
export class FourWords extends ThreeWords {
  fourth: u8;
}
export class AnyWidth {}

export class Bits {
  @inline static bytes<Width>(): usize {
    return offsetof<Width>() > 0 ? offsetof<Width>() << 3 : (words as usize) << 3;
  }

  /** The set at `index` in an array of sets. */
  @inline static at<Width>(sets: usize, index: i32): usize {
    return sets + (index as usize) * Bits.bytes<Width>();
  }

  @inline static has(set: usize, vertex: i32): bool {
    return ((load<u64>(set + ((vertex >> 6) << 3)) >> (vertex as u64)) & 1) !== 0;
  }

  @inline static add(set: usize, vertex: i32): void {
    const word = set + ((vertex >> 6) << 3);
    store<u64>(word, load<u64>(word) | ((1 as u64) << (vertex as u64)));
  }

  @inline static remove(set: usize, vertex: i32): void {
    Bits.removeIf(set, vertex, true);
  }

  /** Without a branch, for conditions that the processor cannot predict. */
  @inline static removeIf(set: usize, vertex: i32, condition: bool): void {
    const word = set + ((vertex >> 6) << 3);
    store<u64>(word, load<u64>(word) & ~((condition as u64) << (vertex as u64)));
  }

  /** The vertex of the lowest bit of `word`, which lies at byte `at` of its set. */
  @inline static lowest(at: usize, word: u64): i32 {
    return ((at as i32) << 3) + (ctz(word) as i32);
  }

  @inline static clear<Width>(set: usize): void {
    Bits.subtract<Width>(set, set, set);
  }

  @inline static copy<Width>(target: usize, set: usize): void {
    Bits.intersect<Width>(target, set, set);
  }

  @inline static intersect<Width>(target: usize, a: usize, b: usize): void {
    store<u64>(target, load<u64>(a) & load<u64>(b));
    if (offsetof<Width>() > 1) store<u64>(target, load<u64>(a, 8) & load<u64>(b, 8), 8);
    if (offsetof<Width>() > 2) store<u64>(target, load<u64>(a, 16) & load<u64>(b, 16), 16);
    if (offsetof<Width>() > 3) store<u64>(target, load<u64>(a, 24) & load<u64>(b, 24), 24);
    if (offsetof<Width>() > 0) return;
    for (let at: usize = 8, end = Bits.bytes<Width>(); at < end; at += 8) {
      store<u64>(target + at, load<u64>(a + at) & load<u64>(b + at));
    }
  }

  @inline static unite<Width>(target: usize, a: usize, b: usize): void {
    store<u64>(target, load<u64>(a) | load<u64>(b));
    if (offsetof<Width>() > 1) store<u64>(target, load<u64>(a, 8) | load<u64>(b, 8), 8);
    if (offsetof<Width>() > 2) store<u64>(target, load<u64>(a, 16) | load<u64>(b, 16), 16);
    if (offsetof<Width>() > 3) store<u64>(target, load<u64>(a, 24) | load<u64>(b, 24), 24);
    if (offsetof<Width>() > 0) return;
    for (let at: usize = 8, end = Bits.bytes<Width>(); at < end; at += 8) {
      store<u64>(target + at, load<u64>(a + at) | load<u64>(b + at));
    }
  }

  @inline static subtract<Width>(target: usize, a: usize, b: usize): void {
    store<u64>(target, load<u64>(a) & ~load<u64>(b));
    if (offsetof<Width>() > 1) store<u64>(target, load<u64>(a, 8) & ~load<u64>(b, 8), 8);
    if (offsetof<Width>() > 2) store<u64>(target, load<u64>(a, 16) & ~load<u64>(b, 16), 16);
    if (offsetof<Width>() > 3) store<u64>(target, load<u64>(a, 24) & ~load<u64>(b, 24), 24);
    if (offsetof<Width>() > 0) return;
    for (let at: usize = 8, end = Bits.bytes<Width>(); at < end; at += 8) {
      store<u64>(target + at, load<u64>(a + at) & ~load<u64>(b + at));
    }
  }

  /** The size of the intersection. */
  @inline static common<Width>(a: usize, b: usize): i32 {
    let count = popcnt(load<u64>(a) & load<u64>(b));
    if (offsetof<Width>() > 1) count += popcnt(load<u64>(a, 8) & load<u64>(b, 8));
    if (offsetof<Width>() > 2) count += popcnt(load<u64>(a, 16) & load<u64>(b, 16));
    if (offsetof<Width>() > 3) count += popcnt(load<u64>(a, 24) & load<u64>(b, 24));
    if (offsetof<Width>() === 0) {
      for (let at: usize = 8, end = Bits.bytes<Width>(); at < end; at += 8) {
        count += popcnt(load<u64>(a + at) & load<u64>(b + at));
      }
    }
    return count as i32;
  }

  @inline static meet<Width>(a: usize, b: usize): bool {
    let shared = load<u64>(a) & load<u64>(b);
    if (offsetof<Width>() > 1) shared |= load<u64>(a, 8) & load<u64>(b, 8);
    if (offsetof<Width>() > 2) shared |= load<u64>(a, 16) & load<u64>(b, 16);
    if (offsetof<Width>() > 3) shared |= load<u64>(a, 24) & load<u64>(b, 24);
    if (offsetof<Width>() === 0) {
      for (let at: usize = 8, end = Bits.bytes<Width>(); at < end && shared === 0; at += 8) {
        shared = load<u64>(a + at) & load<u64>(b + at);
      }
    }
    return shared !== 0;
  }

  /** The least vertex of the intersection, or -1. */
  @inline static firstCommon<Width>(a: usize, b: usize): i32 {
    if (offsetof<Width>() === 2) {
      const low = load<u64>(a) & load<u64>(b);
      const high = load<u64>(a, 8) & load<u64>(b, 8);
      return (low | high) === 0 ? -1 : (select<u64>(ctz(low), 64 + ctz(high), low !== 0) as i32);
    }
    for (let at: usize = 0, end = Bits.bytes<Width>(); at < end; at += 8) {
      const word = load<u64>(a + at) & load<u64>(b + at);
      if (word !== 0) return Bits.lowest(at, word);
    }
    return -1;
  }

  /** The least vertex, or -1. */
  @inline static first<Width>(set: usize): i32 {
    return Bits.firstCommon<Width>(set, set);
  }

  /** The greatest vertex, or -1. */
  @inline static last<Width>(set: usize): i32 {
    for (let at = (Bits.bytes<Width>() as i32) - 8; at >= 0; at -= 8) {
      const word = load<u64>(set + at);
      if (word !== 0) return (at << 3) + 63 - (clz(word) as i32);
    }
    return -1;
  }
}
