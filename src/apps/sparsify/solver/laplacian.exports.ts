// Generated from laplacian.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface LaplacianExports {
  multiplyOne(size: number, offsets: number, targets: number, weights: number, x: number, y: number): void;
  multiplyEight(size: number, offsets: number, targets: number, weights: number, x: number, y: number): void;
  sweepForward(columns: number, order: number, starts: number, neighbours: number, shares: number, values: number): void;
  sweepBackward(columns: number, order: number, starts: number, neighbours: number, shares: number, values: number, inversePivots: number): void;
}
