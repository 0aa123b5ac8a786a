import { sharedArray } from '../wire/shared-memory.js';

/** A bit for each number, and a bit for each word of those. Both are all 0 between calls. */
let words = new Int32Array(0);
let groups = new Int32Array(0);

/** The different numbers of a list, ascending. They lie in 0 to `limit`, and cost a step each and one per 1,024 of that. */
export function sortDistinct(numbers: Int32Array, limit: number): Int32Array {
  if (words.length <= limit >> 5)
    [words, groups] = [new Int32Array((limit >> 5) + 1), new Int32Array((limit >> 10) + 1)];
  const [low, high] = [words, groups];
  let first = high.length;
  for (let index = 0; index < numbers.length; index++) {
    const number = numbers[index];
    low[number >> 5] |= 1 << number;
    high[number >> 10] |= 1 << (number >> 5);
    first = Math.min(first, number >> 10);
  }
  const sorted = sharedArray(Int32Array, numbers.length);
  let count = 0;
  for (let group = first; count < numbers.length && group <= limit >> 10; group++) {
    for (let used = high[group]; used !== 0; used &= used - 1) {
      const word = 32 * group + lowestBit(used);
      for (let bits = low[word]; bits !== 0; bits &= bits - 1) sorted[count++] = 32 * word + lowestBit(bits);
      low[word] = 0;
    }
    high[group] = 0;
  }
  return count < sorted.length ? sorted.subarray(0, count) : sorted;
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
