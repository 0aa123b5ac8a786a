// Generated from block-lu.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface BlockLuExports {
  setMatrix(rows: number, starts: number, columns: number, values: number, scratch: number): void;
  setPivots(rowOfStep: number, stepOfRow: number, values: number): void;
  setLower(starts: number, columns: number, values: number): void;
  setUpper(starts: number, columns: number, values: number): void;
  factor(steps: number, count: number): number;
  solve(x: number): void;
}
