// Generated from graph.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface GraphExports {
  makeSingletons(parent: number, count: number): void;
  pointAtRoots(parent: number, count: number): void;
  uniteEnds(parent: number, offsets: number, window: number, source: number, first: number, end: number): number;
  addAt(totals: number, vertices: number, addends: number, count: number): void;
  linkEdges(offsets: number, targets: number, inflow: number, cells: number, first: number, end: number): void;
  settleRanks(offsets: number, rank: number, inflow: number, isLanding: number, shares: number, sums: number, damping: number, jump: number, first: number, end: number): void;
  spreadShares(offsets: number, links: number, shares: number, first: number, end: number): void;
  accumulate(counts: number, first: number, stop: number): void;
  countTriangles(start: number, end: number, higher: number, marks: number, closed: number, first: number, stop: number): void;
  fileOwnEdges(cursors: number, entries: number, offsets: number, targets: number, rank: number, owned: number, first: number, stop: number): void;
  fileRankedEdges(cursors: number, entries: number, ends: number, first: number, stop: number): void;
  mergeParallel(start: number, end: number, entries: number, after: number, keepsWays: boolean, kept: number, first: number, stop: number): number;
  relaxEdges(offsets: number, targets: number, weights: number, distance: number, vertices: number, count: number, fallen: number): number;
}
