// The inner loops of PageRank, components and triangles.
export { makeSingletons, pointAtRoots, uniteEnds } from './graph/components';
export { addAt, linkEdges, settleRanks, spreadShares } from './graph/page-rank';
export { accumulate, countTriangles, fileOwnEdges, fileRankedEdges, mergeParallel } from './graph/triangles';
export { relaxEdges } from './graph/paths';
