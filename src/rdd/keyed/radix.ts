// A stable radix sort of 64-bit floats, least significant digit first.

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
const SIGN = 1 << 31;

/** The rows being sorted. A rank is two words, which order as the rank does when read as one unsigned number. */
export interface RankedRows {
  high: Int32Array;
  low: Int32Array;
  rows: Int32Array;
}

/** Sorts `rows` by `ranks`. Only the bits in which the ranks differ cost a pass, so small integers take two. */
export function radixSort(ranks: Float64Array, rows: Int32Array): RankedRows {
  let from: RankedRows = { ...toWords(ranks), rows };
  const { length } = rows;
  // The ranks have been copied, so their memory can take the words of every other pass.
  const spare = new Int32Array(ranks.buffer);
  let to: RankedRows = { high: spare.subarray(0, length), low: spare.subarray(length), rows: new Int32Array(length) };
  const varying = { low: varyingBits(from.low), high: varyingBits(from.high) };
  // Words that are all the same need not move.
  if (varying.high === 0) to.high = from.high;
  for (const word of ['low', 'high'] as const) {
    let unsorted = varying[word];
    while (unsorted !== 0) {
      const shift = 31 - Math.clz32(unsorted & -unsorted);
      distribute(from, to, from[word], shift);
      [from, to] = [to, from];
      unsorted &= ~(DIGIT_MASK << shift);
    }
  }
  return from;
}

function toWords(ranks: Float64Array): Omit<RankedRows, 'rows'> {
  const high = new Int32Array(ranks.length);
  const low = new Int32Array(ranks.length);
  let row = 0;
  for (; row < ranks.length && ranks[row] >>> 0 === ranks[row]; row++) low[row] = ranks[row];
  if (row === ranks.length) return { high, low };

  const bits = new Int32Array(ranks.buffer);
  for (row = 0; row < ranks.length; row++) {
    // Negative floats order backwards, so all their bits are flipped. Minus zero is not among them.
    const negative = ranks[row] < 0;
    high[row] = negative ? ~bits[2 * row + 1] : bits[2 * row + 1] | SIGN;
    low[row] = negative ? ~bits[2 * row] : bits[2 * row];
  }
  return { high, low };
}

function varyingBits(words: Int32Array): number {
  let varying = 0;
  for (let row = 1; row < words.length; row++) varying |= words[row] ^ words[0];
  return varying;
}

function distribute(from: RankedRows, to: RankedRows, words: Int32Array, shift: number): void {
  const next = new Int32Array(DIGIT_MASK + 2);
  for (let row = 0; row < words.length; row++) next[((words[row] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1; digit <= DIGIT_MASK; digit++) next[digit] += next[digit - 1];

  const { high, low, rows } = from;
  const { high: toHigh, low: toLow, rows: toRows } = to;
  for (let row = 0; row < words.length; row++) {
    const place = next[(words[row] >>> shift) & DIGIT_MASK]++;
    if (toHigh !== high) toHigh[place] = high[row];
    toLow[place] = low[row];
    toRows[place] = rows[row];
  }
}
