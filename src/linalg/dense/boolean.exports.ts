// Generated from boolean.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface BooleanExports {
  countOnes(bits: number, bytes: number): number;
  addSparseProduct(result: number, left: number, right: number, rows: number, leftBytes: number, rightBytes: number): void;
  addDenseProduct(result: number, left: number, right: number, rows: number, inner: number, leftBytes: number, rightBytes: number, tables: number): void;
}
