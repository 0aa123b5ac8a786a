// The inner loops of the graph algorithms. They are one module, so that a job loads one file and reuses one memory.
export { makeSingletons, pointAtRoots, uniteEnds } from './components/components.as';
export { addAt, linkEdges, settleRanks, spreadShares } from './page-rank/page-rank.as';
export { accumulate, countTriangles, fileOwnEdges, fileRankedEdges, mergeParallel } from './triangles/triangles.as';
export { relaxEdges } from './shortest-paths/paths.as';
