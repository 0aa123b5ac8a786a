// Generated from graph.as.ts by `node scripts/build.js --signatures`.
// prettier-ignore
export interface GraphExports {
  accumulate(counts: number, first: number, stop: number): void;
  makeSingletons(parent: number, count: number): void;
  pointAtRoots(parent: number, count: number): void;
  uniteEnds(parent: number, isInGiant: number, offsets: number, window: number, source: number, first: number, end: number): number;
  uniteMarked(parent: number, marks: number, member: number, first: number, end: number): void;
  countEdges(offsets: number, vertices: number, count: number): number;
  countTargets(counts: number, targets: number, first: number, end: number): void;
  placeSources(cursors: number, sources: number, offsets: number, targets: number, first: number, end: number): void;
  settleRanks(offsets: number, rank: number, inflow: number, isLanding: number, shares: number, sums: number, damping: number, jump: number, first: number, end: number): void;
  spreadShares(edges: number, shares: number, inflow: number, first: number, end: number): void;
  countByBlock(counts: number, window: number, first: number, end: number): void;
  placeByBlock(cursors: number, edges: number, offsets: number, window: number, source: number, first: number, end: number): number;
  copyFirstSources(inOffsets: number, sources: number, firstSources: number, first: number, end: number): void;
  expandBottomUp(inOffsets: number, sources: number, firstSources: number, isInFrontier: number, first: number, end: number, waiting: number, hits: number, depth: number, next: number, reached: number, found: number): number;
  expandTopDown(offsets: number, targets: number, frontier: number, count: number, heads: number, depth: number, next: number, reached: number, found: number): number;
  relaxEdges(offsets: number, targets: number, weights: number, weightBytes: number, distance: number, vertices: number, count: number, heads: number, offers: number, fallen: number): number;
  dropMirrors(vertices: number, count: number, owned: number): number;
  listMarked(marks: number, first: number, end: number, vertices: number): number;
  markVertices(marks: number, vertices: number, count: number): void;
  splitOffMirrors(vertices: number, count: number, owned: number, own: number, mirrors: number): number;
  takeMarked(marks: number, vertices: number, count: number): number;
  countTriangles(offsets: number, higher: number, marks: number, closed: number, corners: number, first: number, stop: number): void;
  fileOwnEdges(cursors: number, entries: number, offsets: number, targets: number, rank: number, owned: number, first: number, stop: number): void;
  fileRankedEdges(cursors: number, entries: number, ends: number, first: number, stop: number): void;
  mergeParallel(start: number, end: number, entries: number, after: number, keepsWays: boolean, kept: number, first: number, stop: number): number;
}
