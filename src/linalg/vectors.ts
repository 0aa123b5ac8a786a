/** Writes the product of a matrix and `x` to `product`, which is never `x` itself. */
export type LinearOperator = (x: Float64Array, product: Float64Array) => void;

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < x.length; index++) sum += x[index] * y[index];
  return sum;
}

/** `target += factor * x` */
export function addScaled(target: Float64Array, factor: number, x: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * x[index];
}

export function scale(target: Float64Array, factor: number): void {
  for (let index = 0; index < target.length; index++) target[index] *= factor;
}
