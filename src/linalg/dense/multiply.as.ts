// The matrix product, blocked for the caches and the registers.
//
// Both factors are copied into strips of four rows or columns, so the innermost loop reads memory in order whatever
// the strides. It keeps a 4 x 4 tile of the result in eight vector registers.

const TILE: usize = 4;
/** A strip of this depth takes 8 KiB, so one of each factor fits in the first-level cache. */
const DEPTH: usize = 256;
/** This many rows of the left factor stay in the second-level cache. */
const HEIGHT: usize = 128;
const WIDTH: usize = 1024;
const TILE_BYTES: usize = TILE * TILE * 8;

export function packingBytes(): usize {
  return (HEIGHT + WIDTH) * DEPTH * 8 + TILE_BYTES;
}

/** `result += sign * left * right`, where `left` is `rows` by `inner`. The result's rows must be contiguous. */
export function multiplyAdd(
  rows: usize,
  columns: usize,
  inner: usize,
  sign: f64,
  left: usize,
  leftRowStride: usize,
  leftColumnStride: usize,
  right: usize,
  rightRowStride: usize,
  rightColumnStride: usize,
  result: usize,
  resultStride: usize,
  packing: usize,
): void {
  const packedLeft = packing + TILE_BYTES;
  const packedRight = packedLeft + HEIGHT * DEPTH * 8;
  for (let column: usize = 0; column < columns; column += WIDTH) {
    const width = min(WIDTH, columns - column);
    for (let offset: usize = 0; offset < inner; offset += DEPTH) {
      const depth = min(DEPTH, inner - offset);
      const rightPart = right + offset * rightRowStride + column * rightColumnStride;
      pack(packedRight, rightPart, width, rightColumnStride, depth, rightRowStride, 1);
      for (let row: usize = 0; row < rows; row += HEIGHT) {
        const height = min(HEIGHT, rows - row);
        const leftPart = left + row * leftRowStride + offset * leftColumnStride;
        pack(packedLeft, leftPart, height, leftRowStride, depth, leftColumnStride, sign);
        const corner = result + row * resultStride + column * 8;
        multiplyPacked(height, width, depth, packedLeft, packedRight, corner, resultStride, packing);
      }
    }
  }
}

/** Interleaves each four lines of `depth` numbers. The last strip is padded with zeros. */
function pack(
  target: usize,
  source: usize,
  lines: usize,
  lineStride: usize,
  depth: usize,
  step: usize,
  sign: f64,
): void {
  for (let line: usize = 0; line < lines; line += TILE) {
    const present = lines - line;
    let from = source + line * lineStride;
    for (const end = target + depth * TILE * 8; target < end; target += TILE * 8, from += step) {
      store<f64>(target, sign * load<f64>(from));
      store<f64>(target, present > 1 ? sign * load<f64>(from + lineStride) : 0, 8);
      store<f64>(target, present > 2 ? sign * load<f64>(from + 2 * lineStride) : 0, 16);
      store<f64>(target, present > 3 ? sign * load<f64>(from + 3 * lineStride) : 0, 24);
    }
  }
}

function multiplyPacked(
  height: usize,
  width: usize,
  depth: usize,
  left: usize,
  right: usize,
  result: usize,
  stride: usize,
  spareTile: usize,
): void {
  for (let row: usize = 0; row < height; row += TILE) {
    for (let column: usize = 0; column < width; column += TILE) {
      const corner = result + row * stride + column * 8;
      if (row + TILE <= height && column + TILE <= width) {
        addTile(depth, left + row * depth * 8, right + column * depth * 8, corner, stride);
        continue;
      }
      memory.fill(spareTile, 0, TILE_BYTES);
      addTile(depth, left + row * depth * 8, right + column * depth * 8, spareTile, TILE * 8);
      for (let down: usize = 0; down < min(TILE, height - row); down++) {
        for (let across: usize = 0; across < min(TILE, width - column); across++) {
          const entry = corner + down * stride + across * 8;
          store<f64>(entry, load<f64>(entry) + load<f64>(spareTile + (down * TILE + across) * 8));
        }
      }
    }
  }
}

function addTile(depth: usize, left: usize, right: usize, result: usize, stride: usize): void {
  let front0 = f64x2.splat(0);
  let back0 = front0;
  let front1 = front0;
  let back1 = front0;
  let front2 = front0;
  let back2 = front0;
  let front3 = front0;
  let back3 = front0;
  const end = left + depth * TILE * 8;
  do {
    const front = v128.load(right);
    const back = v128.load(right, 16);
    let factor = v128.load64_splat(left);
    front0 = f64x2.add(front0, f64x2.mul(factor, front));
    back0 = f64x2.add(back0, f64x2.mul(factor, back));
    factor = v128.load64_splat(left, 8);
    front1 = f64x2.add(front1, f64x2.mul(factor, front));
    back1 = f64x2.add(back1, f64x2.mul(factor, back));
    factor = v128.load64_splat(left, 16);
    front2 = f64x2.add(front2, f64x2.mul(factor, front));
    back2 = f64x2.add(back2, f64x2.mul(factor, back));
    factor = v128.load64_splat(left, 24);
    front3 = f64x2.add(front3, f64x2.mul(factor, front));
    back3 = f64x2.add(back3, f64x2.mul(factor, back));
    left += TILE * 8;
    right += TILE * 8;
  } while (left < end);
  addRow(result, front0, back0);
  addRow(result + stride, front1, back1);
  addRow(result + 2 * stride, front2, back2);
  addRow(result + 3 * stride, front3, back3);
}

function addRow(row: usize, front: v128, back: v128): void {
  v128.store(row, f64x2.add(v128.load(row), front));
  v128.store(row, f64x2.add(v128.load(row, 16), back), 16);
}
