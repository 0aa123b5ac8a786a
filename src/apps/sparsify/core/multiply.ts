// Laplacian products. Each edge carries a current, weight times difference, so a large common offset costs no digits.
import type { EdgeRows } from './edges.js';

/** Several vectors over the same vertices. */
export type Block = Float64Array[];

export function zeroBlock(columns: number, length: number): Block {
  return Array.from({ length: columns }, () => new Float64Array(length));
}

/** Sets each column of `products` to the Laplacian times that column of `block`. */
export function multiply(edges: EdgeRows, block: Block, products: Block): void {
  let column = 0;
  for (; column + 4 <= block.length; column += 4) {
    multiplyFour(edges, block.slice(column, column + 4), products.slice(column, column + 4));
  }
  for (; column < block.length; column++) multiplyOne(edges, block[column], products[column]);
}

/** The columns side by side, so that all the values of a vertex share a cache line. */
export function interleave(block: Block): Float64Array {
  const width = block.length;
  const rows = new Float64Array(width * block[0].length);
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < values.length; vertex++) rows[vertex * width + column] = values[vertex];
  });
  return rows;
}

export function separate(rows: Float64Array, block: Block): void {
  const width = block.length;
  block.forEach((values, column) => {
    for (let vertex = 0; vertex < values.length; vertex++) values[vertex] = rows[vertex * width + column];
  });
}

function multiplyOne({ offsets, targets, weights }: EdgeRows, x: Float64Array, y: Float64Array): void {
  y.fill(0);
  for (let source = 0; source < x.length; source++) {
    const potential = x[source];
    let outflow = 0;
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const target = targets[edge];
      const current = weights[edge] * (potential - x[target]);
      outflow += current;
      y[target] -= current;
    }
    y[source] += outflow;
  }
}

function multiplyFour({ offsets, targets, weights }: EdgeRows, block: Block, products: Block): void {
  const x = interleave(block);
  const y = new Float64Array(x.length);
  for (let source = 0, from = 0; from < x.length; source++, from += 4) {
    const [x0, x1, x2, x3] = [x[from], x[from + 1], x[from + 2], x[from + 3]];
    let [y0, y1, y2, y3] = [0, 0, 0, 0];
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const to = 4 * targets[edge];
      const weight = weights[edge];
      const current0 = weight * (x0 - x[to]);
      const current1 = weight * (x1 - x[to + 1]);
      const current2 = weight * (x2 - x[to + 2]);
      const current3 = weight * (x3 - x[to + 3]);
      y0 += current0;
      y1 += current1;
      y2 += current2;
      y3 += current3;
      y[to] -= current0;
      y[to + 1] -= current1;
      y[to + 2] -= current2;
      y[to + 3] -= current3;
    }
    y[from] += y0;
    y[from + 1] += y1;
    y[from + 2] += y2;
    y[from + 3] += y3;
  }
  separate(y, products);
}
