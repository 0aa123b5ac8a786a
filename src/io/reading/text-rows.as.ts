// Parses plain rows: an optional letter, two ids in digits, perhaps a weight, and fields that are not read.
// It stops at the first row that is anything else, and leaves that to the general reader, which has the last word.

const TAB: u32 = 9;
const LF: u32 = 10;
const CR: u32 = 13;
const SPACE: u32 = 32;
const QUOTE: u32 = 34;
const PLUS: u32 = 43;
const MINUS: u32 = 45;
const POINT: u32 = 46;
const ZERO: u32 = 48;
const SEMICOLON: u32 = 59;
const LETTER_E: u32 = 101;

/** Any number of this many digits is a safe integer. */
const MOST_ID_DIGITS: usize = 15;
/** Any number of this many digits fits 64 bits. */
const MOST_DIGITS: usize = 19;
const MOST_EXACT_POWER: i32 = 22;

const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const WHOLE_POWERS = memory.data<u64>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]);

/** Where the first row that was not parsed begins. */
export let position: usize = 0;

/** The range of the ids that were last narrowed. */
export let least: f64 = 0;
export let greatest: f64 = 0;

/** Where the digits or the number that were last parsed end. */
let end: usize = 0;

/**
 * Parses up to `room` rows from `start` to `limit` into three columns of doubles, and gives their count. The last
 * line must have an ending, and eight bytes after it must be readable. `weights` is 0 if there is no weight to read.
 */
export function scan(
  start: usize,
  limit: usize,
  room: usize,
  sources: usize,
  targets: usize,
  weights: usize,
  tag: u32,
  delimiter: u32,
  unread: i32,
  greatestId: f64,
  leastWeight: f64,
  readsPoints: bool,
): usize {
  let row: usize = 0;
  for (; start < limit && row < room; row++) {
    let at = start;
    if (tag !== 0) {
      if (byteAt(at) !== tag) break;
      at = inline.always(afterDelimiter(at + 1, SPACE));
      if (at === 0) break;
    } else if (delimiter === SPACE) {
      while (byteAt(at) === SPACE || byteAt(at) === TAB) at++;
    }

    const source = inline.always(idAt(at));
    if (!(source <= greatestId)) break;
    at = inline.always(afterDelimiter(end, delimiter));
    if (at === 0) break;
    const target = inline.always(idAt(at));
    if (!(target <= greatestId)) break;

    if (weights !== 0) {
      at = inline.always(afterDelimiter(end, delimiter));
      if (at === 0) break;
      let weight = inline.always(idAt(at));
      if (isNaN(weight) || (byteAt(end) > SPACE && byteAt(end) !== delimiter)) weight = numberAt(at, readsPoints);
      if (!(weight >= leastWeight)) break;
      store<f64>(weights + (row << 3), weight);
    }

    at = end;
    if (unread > 0 || byteAt(at) !== LF) {
      at = delimiter === SPACE ? passWords(at, unread) : passFields(at, unread, delimiter);
      if (at === 0) break;
      if (byteAt(at) === CR && byteAt(at + 1) === LF) at++;
    }
    store<f64>(sources + (row << 3), source);
    store<f64>(targets + (row << 3), target);
    start = at + 1;
  }
  position = start;
  return row;
}

/** Copies `count` ids, at least one, from doubles to 32-bit integers, and finds their range. Both need a spare row. */
export function narrow(ids: usize, count: usize, narrowed: usize): void {
  store<f64>(ids + (count << 3), load<f64>(ids));
  let lows = v128.load(ids);
  let highs = lows;
  for (let row: usize = 0; row < count; row += 2) {
    const pair = v128.load(ids + (row << 3));
    lows = f64x2.pmin(lows, pair);
    highs = f64x2.pmax(highs, pair);
    v128.store64_lane(narrowed + (row << 2), i32x4.trunc_sat_f64x2_s_zero(pair), 0);
  }
  least = min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1));
  greatest = max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1));
}

function byteAt(at: usize): u32 {
  return load<u8>(at);
}

/** A 64-bit word with the same pattern in both halves. */
function twice(half: u64): u64 {
  return (half << 32) | half;
}

/** The start of the next field, or 0 if no delimiter stands at `at`. A space stands for a run of spaces and tabs. */
function afterDelimiter(at: usize, delimiter: u32): usize {
  const otherBlank = delimiter === SPACE ? TAB : SPACE;
  if (byteAt(at) !== delimiter && (delimiter !== SPACE || byteAt(at) !== TAB)) return 0;
  do at++;
  while (byteAt(at) === SPACE || byteAt(at) === otherBlank);
  return at;
}

/** Appends the digits from `at` on to `value`, eight at a time and without a branch for each. It sets `end`. */
function digitsAt(at: usize, value: u64): u64 {
  let count: usize;
  do {
    const word = load<u64>(at) ^ twice(0x30303030);
    // A byte is a digit if it is below 10 now. Adding 0x76 carries any other into its top bit.
    const others = ((word + twice(0x76767676)) | word) & twice(0x80808080);
    count = <usize>(ctz(others) >> 3);
    if (count === 0) break;
    // The first digit is the lowest byte. Neighbours are joined into pairs, fours and then all eight.
    let digits = word << (64 - ((<u64>count) << 3));
    digits = (digits * 10 + (digits >> 8)) & twice(0x00ff00ff);
    digits = (digits * 100 + (digits >> 16)) & twice(0x0000ffff);
    digits = (digits * 10000 + (digits >> 32)) & 0xffffffff;
    value = value * load<u64>(WHOLE_POWERS + (count << 3)) + digits;
    at += count;
  } while (count === 8);
  end = at;
  return value;
}

/** A whole number without a sign or a leading zero, or NaN. */
function idAt(at: usize): f64 {
  const value = inline.always(digitsAt(at, 0));
  const length = end - at;
  if (length - 1 >= MOST_ID_DIGITS || (byteAt(at) === ZERO && length > 1)) return NaN;
  return <f64>(<i64>value);
}

/** The double nearest to a decimal, or NaN if there is none or it takes more work to be sure. It sets `end`. */
function numberAt(at: usize, readsPoints: bool): f64 {
  const isNegative = byteAt(at) === MINUS;
  if (isNegative) at++;
  const first = at;
  while (byteAt(at) === ZERO) at++;
  let digits = digitsAt(at, 0);
  let length = end - at;
  let power: i32 = 0;
  if (end === first) return NaN;

  if (byteAt(end) === POINT && readsPoints) {
    const fraction = (at = end + 1);
    if (length === 0) while (byteAt(at) === ZERO) at++;
    digits = digitsAt(at, digits);
    length += end - at;
    power = -(<i32>(end - fraction));
  }
  if ((byteAt(end) | SPACE) === LETTER_E) {
    const sign = byteAt(end + 1);
    at = end + (sign === MINUS || sign === PLUS ? 2 : 1);
    const exponent = <i32>digitsAt(at, 0);
    if (end === at || end - at > 4) return NaN;
    power += sign === MINUS ? -exponent : exponent;
  }
  if (length > MOST_DIGITS || abs(power) > MOST_EXACT_POWER) return NaN;

  const scale = load<f64>(POWERS_OF_TEN + ((<usize>abs(power)) << 3));
  let value: f64;
  // While both operands are exact, the one rounding of the operation is the right one.
  if (digits <= (<u64>1) << 53) value = power < 0 ? <f64>digits / scale : <f64>digits * scale;
  else value = power <= 0 ? longQuotient(digits, scale) : NaN;
  return isNegative ? -value : value;
}

/** The quotient to twice a double's precision, rounded. NaN if that lies too near the middle between two doubles. */
function longQuotient(digits: u64, scale: f64): f64 {
  const high = <f64>(digits & ~(<u64>0x7ff));
  const low = <f64>(digits & 0x7ff);
  const quotient = high / scale;
  const product = quotient * scale;
  // Dekker's method gives the rounding error of that product exactly, from halves whose products are exact.
  const quotientHigh = upperHalf(quotient);
  const quotientLow = quotient - quotientHigh;
  const scaleHigh = upperHalf(scale);
  const scaleLow = scale - scaleHigh;
  const error =
    quotientHigh * scaleHigh - product + quotientHigh * scaleLow + quotientLow * scaleHigh + quotientLow * scaleLow;
  const correction = (high - product - error + low) / scale;
  const doubt = quotient * 1e-26;
  const below = quotient + (correction - doubt);
  return below === quotient + (correction + doubt) ? below : NaN;
}

function upperHalf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}

/** The end of the line if exactly `count` more words lie before it, apart from a closing semicolon. Otherwise 0. */
function passWords(at: usize, count: i32): usize {
  for (let byte = byteAt(at); byte !== LF && byte !== CR;) {
    if (byte !== SPACE && byte !== TAB) return 0;
    byte = byteAt(++at);
    if (byte === QUOTE) return 0;
    if (byte > SPACE && byte !== SEMICOLON) count--;
    while (byte > SPACE) byte = byteAt(++at);
  }
  return count === 0 ? at : 0;
}

/** The same for fields between delimiters. */
function passFields(at: usize, count: i32, delimiter: u32): usize {
  for (let byte = byteAt(at); byte !== LF && byte !== CR; count--) {
    if (byte !== delimiter) return 0;
    do byte = byteAt(++at);
    while (byte !== delimiter && byte !== LF && byte !== CR && byte !== QUOTE);
  }
  return count === 0 ? at : 0;
}
