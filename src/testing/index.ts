// `arcflow/testing`: run your own jobs under faults.
export { FAULT_KINDS, type Fault, type FaultKind } from './faults.js';
export { simulate, type Controls, type Simulation, type SimulationOptions } from './simulate.js';
