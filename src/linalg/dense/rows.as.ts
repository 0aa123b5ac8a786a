// Operations on contiguous rows of doubles.

function total(sums: v128): f64 {
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

export function dot(x: usize, y: usize, length: usize): f64 {
  let front = f64x2.splat(0);
  let back = front;
  let offset: usize = 0;
  for (const end = (length & ~3) * 8; offset < end; offset += 32) {
    front = f64x2.add(front, f64x2.mul(v128.load(x + offset), v128.load(y + offset)));
    back = f64x2.add(back, f64x2.mul(v128.load(x + offset, 16), v128.load(y + offset, 16)));
  }
  let sum = total(f64x2.add(front, back));
  for (; offset < length * 8; offset += 8) sum += load<f64>(x + offset) * load<f64>(y + offset);
  return sum;
}

/** `target += factor * x` */
export function addScaled(target: usize, factor: f64, x: usize, length: usize): void {
  const factors = f64x2.splat(factor);
  let offset: usize = 0;
  for (const end = (length & ~3) * 8; offset < end; offset += 32) {
    const at = target + offset;
    v128.store(at, f64x2.add(v128.load(at), f64x2.mul(factors, v128.load(x + offset))));
    v128.store(at, f64x2.add(v128.load(at, 16), f64x2.mul(factors, v128.load(x + offset, 16))), 16);
  }
  for (; offset < length * 8; offset += 8) {
    store<f64>(target + offset, load<f64>(target + offset) + factor * load<f64>(x + offset));
  }
}

/** Turns the rows `x` and `y` into `cos * x + sin * y` and `cos * y - sin * x`. */
export function rotate(x: usize, y: usize, length: usize, cos: f64, sin: f64): void {
  const cosines = f64x2.splat(cos);
  const sines = f64x2.splat(sin);
  for (const end = x + (length & ~1) * 8; x < end; x += 16, y += 16) {
    const first = v128.load(x);
    const second = v128.load(y);
    v128.store(x, f64x2.add(f64x2.mul(cosines, first), f64x2.mul(sines, second)));
    v128.store(y, f64x2.sub(f64x2.mul(cosines, second), f64x2.mul(sines, first)));
  }
  if (length & 1) {
    const first = load<f64>(x);
    store<f64>(x, cos * first + sin * load<f64>(y));
    store<f64>(y, cos * load<f64>(y) - sin * first);
  }
}

/**
 * One step of bidiagonalisation in a single pass over the matrix, two rows at a time.
 *
 * Row `i` loses `left[i] * combined`, which is the reflection from the left, and is then reflected in `right`.
 * Its new first entry times the row is added to `nextCombined`, from which the next step gets its `combined`.
 * `rows` and `columns` are rounded up to even numbers, so the matrix and vectors must be padded with zeros.
 */
export function reflectTwice(
  matrix: usize,
  stride: usize,
  rows: usize,
  columns: usize,
  left: usize,
  combined: usize,
  right: usize,
  nextCombined: usize,
): void {
  const end = columns * 8;
  for (let row: usize = 0; row < rows; row += 2) {
    const upper = matrix + row * stride;
    const lower = upper + stride;
    const upperShare = v128.load64_splat(left + row * 8);
    const lowerShare = v128.load64_splat(left + row * 8, 8);
    let upperSum = f64x2.splat(0);
    let lowerSum = upperSum;
    for (let offset: usize = 0; offset < end; offset += 16) {
      const lost = v128.load(combined + offset);
      const mirror = v128.load(right + offset);
      const upperPair = f64x2.sub(v128.load(upper + offset), f64x2.mul(upperShare, lost));
      const lowerPair = f64x2.sub(v128.load(lower + offset), f64x2.mul(lowerShare, lost));
      v128.store(upper + offset, upperPair);
      v128.store(lower + offset, lowerPair);
      upperSum = f64x2.add(upperSum, f64x2.mul(upperPair, mirror));
      lowerSum = f64x2.add(lowerSum, f64x2.mul(lowerPair, mirror));
    }

    const upperDot = f64x2.splat(total(upperSum));
    const lowerDot = f64x2.splat(total(lowerSum));
    const upperFirst = f64x2.sub(v128.load64_splat(upper), f64x2.mul(upperDot, v128.load64_splat(right)));
    const lowerFirst = f64x2.sub(v128.load64_splat(lower), f64x2.mul(lowerDot, v128.load64_splat(right)));
    for (let offset: usize = 0; offset < end; offset += 16) {
      const mirror = v128.load(right + offset);
      const upperPair = f64x2.sub(v128.load(upper + offset), f64x2.mul(upperDot, mirror));
      const lowerPair = f64x2.sub(v128.load(lower + offset), f64x2.mul(lowerDot, mirror));
      v128.store(upper + offset, upperPair);
      v128.store(lower + offset, lowerPair);
      const added = f64x2.add(f64x2.mul(upperFirst, upperPair), f64x2.mul(lowerFirst, lowerPair));
      v128.store(nextCombined + offset, f64x2.add(v128.load(nextCombined + offset), added));
    }
  }
}
