export type { Terminals } from './build-network.js';
export type { CutEdge } from './certify.js';
export { polygonCordon, ringCordon, type Cordon, type Place } from './cordon.js';
export type { Communication } from './edmonds-karp.js';
export type { EdgeFlow } from './flow-graph.js';
export { maxFlow, type MaxFlowOptions, type MaxFlowResult } from './max-flow.js';
export { placeSensors, type Sensor, type SensorOptions, type SensorPlacement } from './sensors.js';
export { closeZones } from './zones.js';
