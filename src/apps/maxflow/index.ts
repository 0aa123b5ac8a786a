export type { Terminals } from './build-network.js';
export type { CutEdge } from './certify.js';
export type { EdgeFlow } from './flow-graph.js';
export { maxFlow, type MaxFlowOptions, type MaxFlowResult } from './max-flow.js';
