// Generated from dense.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface DenseExports {
  multiplyAdd(rows: number, columns: number, inner: number, sign: number, left: number, leftRowStride: number, leftColumnStride: number, right: number, rightRowStride: number, rightColumnStride: number, result: number, resultStride: number, packing: number): void;
  packingBytes(): number;
  addScaled(target: number, factor: number, x: number, length: number): void;
  dot(x: number, y: number, length: number): number;
  reflectTwice(matrix: number, stride: number, rows: number, columns: number, left: number, combined: number, right: number, nextCombined: number): void;
  rotate(x: number, y: number, length: number, cos: number, sin: number): void;
}
