// LU factors of a sparse matrix of 2 x 2 blocks. A block is stored by columns, so it is two vectors.
//
// Row `order[step]` is eliminated at each step. Its factor entries lie from `lowerStart[step]` to `lowerStart[step + 1]`
// and likewise in the upper factor, whose rows are multiplied by the inverses of their pivots.

const BLOCK: usize = 32;
const PAIR: usize = 16;

let size: i32;
let rowStart: usize;
let columnOf: usize;
let order: usize;
let stepOf: usize;
let lowerStart: usize;
let lowerColumn: usize;
let upperStart: usize;
let upperColumn: usize;
let blocks: usize;
let lower: usize;
let upper: usize;
let inversePivots: usize;
/** The row being reduced, by column. All zeros between rows. */
let work: usize;

export function setMatrix(rows: i32, starts: usize, columns: usize, values: usize, scratch: usize): void {
  size = rows;
  rowStart = starts;
  columnOf = columns;
  blocks = values;
  work = scratch;
}

export function setPivots(rowOfStep: usize, stepOfRow: usize, values: usize): void {
  order = rowOfStep;
  stepOf = stepOfRow;
  inversePivots = values;
}

export function setLower(starts: usize, columns: usize, values: usize): void {
  lowerStart = starts;
  lowerColumn = columns;
  lower = values;
}

export function setUpper(starts: usize, columns: usize, values: usize): void {
  upperStart = starts;
  upperColumn = columns;
  upper = values;
}

function at(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}

/** The block with columns `left` and `right`, times the pair of numbers at an address. */
function times(left: v128, right: v128, pair: usize): v128 {
  return f64x2.add(f64x2.mul(left, v128.load64_splat(pair)), f64x2.mul(right, v128.load64_splat(pair, 8)));
}

function clear(block: usize): void {
  v128.store(block, f64x2.splat(0));
  v128.store(block, f64x2.splat(0), PAIR);
}

/** Factors the rows of the listed steps, in that order. Gives the largest multiplier: infinite if a pivot is singular. */
export function factor(steps: usize, count: usize): f64 {
  let growth: f64 = 0;
  for (let index: usize = 0; index < count; index++) {
    const step = at(steps, index);
    const magnitude = loadRow(at(order, step));
    reduceRow(step);
    growth = max(growth, storeRow(step, magnitude));
  }
  return growth;
}

/** Gives the largest magnitude in each of the two rows of numbers. */
function loadRow(row: usize): v128 {
  let magnitude = f64x2.splat(0);
  for (let slot = at(rowStart, row), end = at(rowStart, row + 1); slot < end; slot++) {
    const target = work + at(columnOf, slot) * BLOCK;
    const left = v128.load(blocks + slot * BLOCK);
    const right = v128.load(blocks + slot * BLOCK, PAIR);
    v128.store(target, left);
    v128.store(target, right, PAIR);
    magnitude = f64x2.pmax(magnitude, f64x2.pmax(f64x2.abs(left), f64x2.abs(right)));
  }
  return magnitude;
}

function reduceRow(step: usize): void {
  const row = work;
  const columns = upperColumn;
  for (let slot = at(lowerStart, step), end = at(lowerStart, step + 1); slot < end; slot++) {
    const column = at(lowerColumn, slot);
    const left = v128.load(row + column * BLOCK);
    const right = v128.load(row + column * BLOCK, PAIR);
    clear(row + column * BLOCK);
    v128.store(lower + slot * BLOCK, left);
    v128.store(lower + slot * BLOCK, right, PAIR);

    const earlier = at(stepOf, column);
    let other = at(upperStart, earlier);
    let source = upper + other * BLOCK;
    for (const last = at(upperStart, earlier + 1); other < last; other++, source += BLOCK) {
      const target = row + at(columns, other) * BLOCK;
      v128.store(target, f64x2.sub(v128.load(target), times(left, right, source)));
      v128.store(target, f64x2.sub(v128.load(target, PAIR), times(left, right, source + PAIR)), PAIR);
    }
  }
}

function storeRow(step: usize, magnitude: v128): f64 {
  const pivot = work + at(order, step) * BLOCK;
  const topLeft = load<f64>(pivot);
  const bottomLeft = load<f64>(pivot, 8);
  const topRight = load<f64>(pivot, 16);
  const bottomRight = load<f64>(pivot, 24);
  const reciprocal = f64x2.splat(1 / (topLeft * bottomRight - topRight * bottomLeft));
  const left = f64x2.mul(f64x2(bottomRight, -bottomLeft), reciprocal);
  const right = f64x2.mul(f64x2(-topRight, topLeft), reciprocal);
  v128.store(inversePivots + step * BLOCK, left);
  v128.store(inversePivots + step * BLOCK, right, PAIR);
  clear(pivot);

  // A pivot that is tiny beside its original row counts as a multiplier too: the last row has no others.
  let growth = f64x2.add(
    f64x2.mul(f64x2.abs(left), f64x2.splat(f64x2.extract_lane(magnitude, 0))),
    f64x2.mul(f64x2.abs(right), f64x2.splat(f64x2.extract_lane(magnitude, 1))),
  );
  for (let slot = at(upperStart, step), end = at(upperStart, step + 1); slot < end; slot++) {
    const source = work + at(upperColumn, slot) * BLOCK;
    const first = times(left, right, source);
    const second = times(left, right, source + PAIR);
    v128.store(upper + slot * BLOCK, first);
    v128.store(upper + slot * BLOCK, second, PAIR);
    clear(source);
    growth = f64x2.pmax(growth, f64x2.pmax(f64x2.abs(first), f64x2.abs(second)));
  }
  return max(f64x2.extract_lane(growth, 0), f64x2.extract_lane(growth, 1));
}

/** Replaces the right-hand side at `x` by the solution. */
export function solve(x: usize): void {
  for (let step: usize = 0; step < <usize>size; step++) {
    const own = x + at(order, step) * PAIR;
    const rest = lessRow(v128.load(own), lower, lowerColumn, at(lowerStart, step), at(lowerStart, step + 1), x);
    const inverse = inversePivots + step * BLOCK;
    const first = f64x2.mul(v128.load(inverse), v128.shuffle<f64>(rest, rest, 0, 0));
    const second = f64x2.mul(v128.load(inverse, PAIR), v128.shuffle<f64>(rest, rest, 1, 1));
    v128.store(own, f64x2.add(first, second));
  }
  for (let step = size - 1; step >= 0; step--) {
    const own = x + at(order, step) * PAIR;
    v128.store(own, lessRow(v128.load(own), upper, upperColumn, at(upperStart, step), at(upperStart, step + 1), x));
  }
}

function lessRow(rest: v128, values: usize, columns: usize, slot: usize, end: usize, x: usize): v128 {
  for (; slot < end; slot++) {
    const block = values + slot * BLOCK;
    rest = f64x2.sub(rest, times(v128.load(block), v128.load(block, PAIR), x + at(columns, slot) * PAIR));
  }
  return rest;
}
