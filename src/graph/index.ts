export { coreNumbers, kCore } from './algorithms/cores/cores.js';
export {
  clusteringCoefficient,
  connectedComponents,
  pageRank,
  stronglyConnectedComponents,
  triangleCount,
} from './algorithms/function-forms.js';
export { labelPropagation, type LabelPropagationOutcome } from './algorithms/label-propagation/label-propagation.js';
export type { PageRankOptions, PageRankOutcome } from './algorithms/page-rank/page-rank.js';
export { breadthFirstSearch, landmarkDistances, shortestPaths } from './algorithms/shortest-paths/shortest-paths.js';
export { fromGraphology, toGraphology, type FromGraphologyOptions, type GraphologyGraph } from './graphology.js';
export type { EdgeContext, EdgeDirection } from './operators/messages/edge-scan.js';
export type { ActiveSet } from './operators/aggregate-messages.js';
export type { NeighbourDirection } from './operators/neighbours.js';
export type { SubgraphPredicates } from './operators/subgraph.js';
export type { PartitionStrategy } from './storage/placement.js';
export type { Aggregator, PregelOptions, PregelOutcome, PregelRound } from './pregel/options.js';
export type { Edge, Triplet } from './storage/fragment.js';
export { Graph, type ComputedGraph, type GraphOptions } from './graph.js';
export { compareIds, type VertexId } from './storage/ids.js';
export { VertexRDD } from './vertex-rdd.js';
export type { GeneratorOptions, WeightRange } from './generators/blocks.js';
export { gridGraph, type GridOptions } from './generators/grid.js';
export { logNormalGraph, type LogNormalOptions } from './generators/log-normal.js';
export { rmatGraph, type RmatOptions } from './generators/rmat.js';
export { rmfNetwork, type RmfNetwork, type RmfOptions } from './generators/rmf.js';
