import { ArcflowError } from '../../errors.js';
import { requireFinite, requireLength } from '../checks.js';

export interface TridiagonalEigen {
  /** Ascending. */
  values: Float64Array;
  /** `vectors[k]` is the unit eigenvector of `values[k]`, or as much of it as was asked for. */
  vectors: Float64Array[];
}

const SWEEPS_PER_VALUE = 60;

/**
 * The eigenvalues of a symmetric tridiagonal matrix, by QR steps with Wilkinson's shift. Quadratic time, and cubic
 * with `vectors: 'all'`. With `'last'` each vector has only its last entry, which is what Lanczos error bounds need.
 * @example tridiagonalEigen([2, 2], [1]).values // 1, 3
 */
export function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  { vectors: wanted = 'none' }: { vectors?: 'none' | 'last' | 'all' } = {},
): TridiagonalEigen {
  const size = diagonal.length;
  requireLength('tridiagonalEigen(): the off-diagonal', offDiagonal, Math.max(0, size - 1));
  const main = new Float64Array(diagonal);
  const beside = new Float64Array(offDiagonal);
  for (const entries of [main, beside]) requireFinite('tridiagonalEigen', entries);

  const kept = { none: 0, last: 1, all: size }[wanted];
  const vectors = Array.from(main, () => new Float64Array(kept));
  for (let entry = 0; entry < Math.min(kept, size); entry++) vectors[size - kept + entry][entry] = 1;

  const isNegligible = (index: number): boolean =>
    Math.abs(beside[index]) <= Number.EPSILON * (Math.abs(main[index]) + Math.abs(main[index + 1]));
  let sweeps = 0;
  for (let last = size - 1; last > 0;) {
    let first = last;
    while (first > 0 && !isNegligible(first - 1)) first--;
    if (first === last) last--;
    else if (sweeps++ < SWEEPS_PER_VALUE * size) chaseBulge(main, beside, first, last, vectors);
    else throw new ArcflowError('tridiagonalEigen(): the iteration did not converge');
  }

  const order = Array.from(main.keys()).sort((a, b) => main[a] - main[b]);
  return { values: Float64Array.from(order, index => main[index]), vectors: order.map(index => vectors[index]) };
}

/** One implicit QR step on the unreduced block from `first` to `last`. */
function chaseBulge(
  main: Float64Array,
  beside: Float64Array,
  first: number,
  last: number,
  vectors: Float64Array[],
): void {
  const halfGap = (main[last - 1] - main[last]) / 2;
  const corner = beside[last - 1];
  const shift = main[last] - corner * (corner / (halfGap + (halfGap < 0 ? -1 : 1) * Math.hypot(halfGap, corner)));

  let lead = main[first] - shift;
  let bulge = beside[first];
  for (let index = first; index < last; index++) {
    const radius = Math.hypot(lead, bulge);
    const cos = radius === 0 ? 1 : lead / radius;
    const sin = radius === 0 ? 0 : bulge / radius;
    if (index > first) beside[index - 1] = radius;

    const mixed = sin * (main[index + 1] - main[index]) + 2 * cos * beside[index];
    main[index] += sin * mixed;
    main[index + 1] -= sin * mixed;
    lead = beside[index] = cos * mixed - beside[index];
    if (index + 1 < last) {
      bulge = sin * beside[index + 1];
      beside[index + 1] *= cos;
    }
    rotate(vectors[index], vectors[index + 1], cos, sin);
  }
}

function rotate(x: Float64Array, y: Float64Array, cos: number, sin: number): void {
  for (let index = 0; index < x.length; index++) {
    const before = x[index];
    x[index] = cos * before + sin * y[index];
    y[index] = cos * y[index] - sin * before;
  }
}
