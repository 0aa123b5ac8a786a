// Generated from text-rows.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface TextRowsExports {
  position: { value: number };
  least: { value: number };
  greatest: { value: number };
  scan(start: number, limit: number, room: number, sources: number, targets: number, weights: number, tag: number, delimiter: number, unread: number, greatestId: number, leastWeight: number, readsPoints: boolean): number;
  narrow(ids: number, count: number, narrowed: number): void;
}
