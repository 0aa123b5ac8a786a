// The inner loops of the graph algorithms. They are one module, so that a job loads one file and reuses one memory.
export { accumulate } from './arrays.as';
export { makeSingletons, pointAtRoots, uniteEnds, uniteMarked } from './components/components.as';
export { countEdges, countTargets, placeSources } from './edges.as';
export { settleRanks, spreadShares } from './page-rank/page-rank.as';
export { countByBlock, placeByBlock } from './page-rank/tiles.as';
export { copyFirstSources, expandBottomUp, expandTopDown } from './shortest-paths/levels.as';
export { relaxEdges } from './shortest-paths/paths.as';
export { dropMirrors, listMarked, markVertices, splitOffMirrors, takeMarked } from './shortest-paths/vertex-lists.as';
export { countTriangles, fileOwnEdges, fileRankedEdges, mergeParallel } from './triangles/triangles.as';
