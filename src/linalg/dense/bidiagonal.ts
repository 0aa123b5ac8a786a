// The two stages of the Golub-Kahan SVD: reflections make the matrix bidiagonal, and rotations make that diagonal.
import { ArcflowError } from '../../errors.js';
import { scale } from '../vectors.js';
import { makeReflection } from './householder.js';
import type { Entries, Region, Workspace } from './workspace.js';

export interface Bidiagonal {
  diagonal: Float64Array;
  /** `above[k]` is the entry to the right of `diagonal[k]`. */
  above: Float64Array;
  /** The reflections that were applied to the columns, one a row. */
  left: Region;
  /** Those applied to the rows. They leave the first column alone, and so they are one entry shorter. */
  right: Region;
}

/** Mixes lines `i` and `j` into `cos * i + sin * j` and `cos * j - sin * i`. */
export type Rotation = (i: number, j: number, cos: number, sin: number) => void;

const SWEEPS_PER_VALUE = 60;

/** Reduces `unit` times a square matrix. The entries of that product must be at most about 1. */
export function bidiagonalise(space: Workspace, { rows: size, values }: Entries, unit: number): Bidiagonal {
  // The kernel works on pairs of rows and columns, so everything has a border of zeros.
  const padded = size + 1;
  const work = space.zeros(padded, padded);
  const left = space.zeros(size, padded);
  const combined = space.zeros(1, padded);
  const next = space.zeros(1, padded);
  const diagonal = new Float64Array(size);
  const above = new Float64Array(size);
  const { addScaled, reflectTwice } = space.run;
  for (let row = 0; row < size; row++) {
    space.row(work, row).set(values.subarray(row * size, (row + 1) * size));
    scale(space.row(work, row), unit);
    addScaled(next.address, space.row(work, row)[0], work.at(row), size);
  }

  for (let step = 0; step < size; step++) {
    const after = step + 1;
    const rest = size - after;
    space.copy(work.part(step, step, rest + 1, 1).transposed, left.part(step, step));
    const column = space.row(left, step).subarray(step, size);
    const reflection = makeReflection(column);
    diagonal[step] = reflection.image;

    // `next` holds the rows weighted by the column, and the reflection is that column but for its first entry.
    const [sums, weighted, top] = [space.row(combined, 0), space.row(next, 0), space.row(work, step)];
    for (let index = after; index < size; index++) {
      sums[index] = reflection.scale * (weighted[index] - reflection.image * top[index]);
      top[index] -= column[0] * sums[index];
    }
    weighted.fill(0);
    // The finished row makes room for its own reflection.
    top.fill(0, 0, after);
    if (rest === 0) break;
    above[step] = makeReflection(top.subarray(after, size)).image;
    const vectors = [left.at(step, after), combined.at(0, after), work.at(step, after), next.at(0, after)] as const;
    reflectTwice(work.at(after, after), work.rowStride, rest, rest, ...vectors);
  }
  return { diagonal, above, left: left.part(0, 0, size, size), right: work.part(0, 1, size - 1, size - 1) };
}

/** Rotates until `diagonal` holds the singular values, unsorted and with any sign. Quadratic time. */
export function diagonalise(matrix: Bidiagonal, rotateRows: Rotation, rotateColumns: Rotation): void {
  const { diagonal, above } = matrix;
  const norm = diagonal.reduce((most, entry, index) => Math.max(most, Math.abs(entry), Math.abs(above[index])), 0);
  const negligible = (Number.EPSILON / 2) * norm;
  let sweeps = 0;
  for (let last = diagonal.length - 1; last > 0;) {
    let first = last;
    while (first > 0 && Math.abs(above[first - 1]) > negligible) first--;
    let zero = first;
    while (zero < last && Math.abs(diagonal[zero]) > negligible) zero++;

    if (first === last) last--;
    else if (sweeps++ > SWEEPS_PER_VALUE * diagonal.length) throw new ArcflowError('svd(): did not converge');
    else if (zero < last) clearRow(matrix, zero, last, rotateRows);
    else chaseBulge(matrix, first, last, rotateRows, rotateColumns);
  }
}

/** A zero on the diagonal would stop the bulge. Rotating the rest of its row away splits the matrix there instead. */
function clearRow({ diagonal, above }: Bidiagonal, row: number, last: number, rotateRows: Rotation): void {
  let stray = above[row];
  diagonal[row] = above[row] = 0;
  for (let below = row + 1; below <= last && stray !== 0; below++) {
    const radius = Math.hypot(diagonal[below], stray);
    const [cos, sin] = [diagonal[below] / radius, stray / radius];
    rotateRows(below, row, cos, sin);
    diagonal[below] = radius;
    stray = -sin * above[below];
    above[below] *= cos;
  }
}

/** One implicit QR step on the block from `first` to `last`, with Wilkinson's shift. */
function chaseBulge(
  { diagonal, above }: Bidiagonal,
  first: number,
  last: number,
  rotateRows: Rotation,
  rotateColumns: Rotation,
): void {
  const upperCorner = diagonal[last - 1] ** 2 + (last - 1 > first ? above[last - 2] ** 2 : 0);
  const lowerCorner = diagonal[last] ** 2 + above[last - 1] ** 2;
  const coupling = diagonal[last - 1] * above[last - 1];
  const halfGap = (upperCorner - lowerCorner) / 2;
  const shift = lowerCorner - coupling ** 2 / (halfGap + (halfGap < 0 ? -1 : 1) * Math.hypot(halfGap, coupling));

  let lead = diagonal[first] ** 2 - shift;
  let bulge = diagonal[first] * above[first];
  for (let index = first; index < last; index++) {
    let radius = lengthOf(lead, bulge);
    let cos = radius === 0 ? 1 : lead / radius;
    let sin = radius === 0 ? 0 : bulge / radius;
    rotateColumns(index, index + 1, cos, sin);
    if (index > first) above[index - 1] = radius;
    lead = cos * diagonal[index] + sin * above[index];
    bulge = sin * diagonal[index + 1];
    const beside = cos * above[index] - sin * diagonal[index];
    const under = cos * diagonal[index + 1];

    radius = diagonal[index] = lengthOf(lead, bulge);
    cos = radius === 0 ? 1 : lead / radius;
    sin = radius === 0 ? 0 : bulge / radius;
    rotateRows(index, index + 1, cos, sin);
    lead = above[index] = cos * beside + sin * under;
    diagonal[index + 1] = cos * under - sin * beside;
    if (index + 1 < last) {
      bulge = sin * above[index + 1];
      above[index + 1] *= cos;
    }
  }
}

/** `Math.hypot` is slow, and is needed only where the squares would underflow. */
function lengthOf(x: number, y: number): number {
  const squares = x * x + y * y;
  return squares > 1e-280 ? Math.sqrt(squares) : Math.hypot(x, y);
}
