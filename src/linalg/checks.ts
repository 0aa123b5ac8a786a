import { InputError } from '../errors.js';

/** A system has no unique solution, or none that double precision can tell from the others. */
export class SingularMatrixError extends InputError {
  override name = 'SingularMatrixError';
}

export interface Shape {
  readonly rows: number;
  readonly columns: number;
}

export function shapeText({ rows, columns }: Shape): string {
  return `${rows} x ${columns}`;
}

export function requireLength(what: string, vector: ArrayLike<number>, length: number): void {
  if (vector.length !== length) throw new InputError(`${what} must have ${length} entries, not ${vector.length}`);
}

export function requireSquare(method: string, matrix: Shape): number {
  if (matrix.rows === matrix.columns) return matrix.rows;
  throw new InputError(`${method}(): needs a square matrix, not a ${shapeText(matrix)} one`);
}

export function requireSameShape(method: string, left: Shape, right: Shape): void {
  if (left.rows === right.rows && left.columns === right.columns) return;
  throw new InputError(`${method}(): needs matrices of one shape, not ${shapeText(left)} and ${shapeText(right)}`);
}

export function requireConformable(method: string, left: Shape, right: Shape): void {
  if (left.columns === right.rows) return;
  throw new InputError(`${method}(): cannot multiply a ${shapeText(left)} matrix by a ${shapeText(right)} one`);
}

export function requireInside(method: string, row: number, column: number, shape: Shape): void {
  const isWhole = Number.isInteger(row) && Number.isInteger(column);
  if (isWhole && row >= 0 && row < shape.rows && column >= 0 && column < shape.columns) return;
  throw new InputError(
    `${method}(): (${row}, ${column}) is not a place in a ${shapeText(shape)} matrix; indices start at 0`,
  );
}

export function requireFinite(method: string, values: Float64Array): void {
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) throw new InputError(`${method}(): an entry is ${values[index]}`);
  }
}
