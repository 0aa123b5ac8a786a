import { SingularMatrixError } from '../checks.js';
import { scale } from '../vectors.js';
import { bidiagonalise, diagonalise, type Rotation } from './bidiagonal.js';
import { applyReflections, unitScale } from './householder.js';
import { Workspace, type Entries, type Region } from './workspace.js';

/** The singular value decomposition of a square matrix, with the values descending. */
export function squareSVD(matrix: Entries): { u: Entries; s: Float64Array; v: Entries } {
  const size = matrix.rows;
  const unit = unitScale(matrix.values);
  return Workspace.use(space => {
    const reduced = bidiagonalise(space, matrix, unit);
    // The singular vectors are kept as rows, so that a rotation works on contiguous memory.
    const [leftVectors, rightVectors] = [space.identity(size), space.identity(size)];
    diagonalise(reduced, rotationOf(space, leftVectors), rotationOf(space, rightVectors));
    const { diagonal } = reduced;
    diagonal.forEach((value, index) => value < 0 && scale(space.row(leftVectors, index), -1));
    const order = Array.from(diagonal.keys()).sort((a, b) => Math.abs(diagonal[b]) - Math.abs(diagonal[a]));

    const columns = space.zeros(size, size);
    const finish = (vectors: Region, reflections: Region): Entries => {
      order.forEach((row, place) => space.copy(vectors.part(row, 0, 1), columns.transposed.part(place, 0, 1)));
      applyReflections(space, reflections, columns.part(size - reflections.columns, 0), true);
      return space.read(columns);
    };
    return {
      u: finish(leftVectors, reduced.left),
      s: Float64Array.from(order, index => Math.abs(diagonal[index]) / unit),
      v: finish(rightVectors, reduced.right),
    };
  });
}

/** The singular values alone, descending. */
export function squareSingularValues(matrix: Entries): Float64Array {
  const unit = unitScale(matrix.values);
  return Workspace.use(space => {
    const reduced = bidiagonalise(space, matrix, unit);
    const ignore = (): void => {};
    diagonalise(reduced, ignore, ignore);
    return reduced.diagonal.map(value => Math.abs(value) / unit).sort((a, b) => b - a);
  });
}

/**
 * Solves a square system as `x = V inverse(S) U' b`. U and V are applied as the reflections and rotations that they
 * are products of, which takes quadratic time where multiplying them out would take cubic.
 */
export function solveBySVD(matrix: Entries, rightSide: Float64Array): Float64Array {
  const size = matrix.rows;
  const unit = unitScale(matrix.values);
  return Workspace.use(space => {
    const reduced = bidiagonalise(space, matrix, unit);
    const vector = space.load({ rows: size, columns: 1, values: rightSide });
    applyReflections(space, reduced.left, vector, false);
    const x = space.read(vector).values;

    const log = new RotationLog();
    diagonalise(reduced, (i, j, cos, sin) => rotateEntries(x, i, j, cos, sin), log.record);
    requireFullRank(reduced.diagonal.map(value => Math.abs(value) / unit));
    reduced.diagonal.forEach((value, index) => (x[index] *= unit / value));
    log.undoOn(x);

    const solution = space.load({ rows: size, columns: 1, values: x });
    applyReflections(space, reduced.right, solution.part(1, 0), true);
    return space.read(solution).values;
  });
}

function requireFullRank(singularValues: Float64Array): void {
  const size = singularValues.length;
  const largest = singularValues.reduce((a, b) => Math.max(a, b));
  const rank = singularValues.filter(value => value > largest * Number.EPSILON * Math.max(size, 4)).length;
  if (rank < size) {
    throw new SingularMatrixError(`solve(): the matrix is singular: it has ${size} columns, but its rank is ${rank}`);
  }
}

function rotationOf(space: Workspace, vectors: Region): Rotation {
  return (i, j, cos, sin) => space.run.rotate(vectors.at(i), vectors.at(j), vectors.columns, cos, sin);
}

function rotateEntries(x: Float64Array, i: number, j: number, cos: number, sin: number): void {
  const first = x[i];
  x[i] = cos * first + sin * x[j];
  x[j] = cos * x[j] - sin * first;
}

/** Remembers rotations of neighbouring lines, three numbers each. There are about as many as a matrix has entries. */
class RotationLog {
  private readonly pages: Float64Array[] = [];
  private page = new Float64Array(3 * 256);
  private used = 0;

  readonly record: Rotation = (i, _, cos, sin) => {
    if (this.used === this.page.length) {
      this.pages.push(this.page);
      this.page = new Float64Array(Math.min(2 * this.used, 3 << 18));
      this.used = 0;
    }
    this.page[this.used++] = i;
    this.page[this.used++] = cos;
    this.page[this.used++] = sin;
  };

  undoOn(x: Float64Array): void {
    for (const page of [...this.pages, this.page.subarray(0, this.used)].reverse()) {
      for (let at = page.length - 3; at >= 0; at -= 3) {
        rotateEntries(x, page[at], page[at] + 1, page[at + 1], -page[at + 2]);
      }
    }
  }
}
