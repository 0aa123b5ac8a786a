export {
  analyseContingencies,
  type ContingencyAnalysis,
  type ContingencyOptions,
  type RankedOutage,
} from './contingency/analysis.js';
export { splittingOutages, type SplittingOutage } from './contingency/bridges.js';
export { islandsAfterOutages, type OutageIslands, type OutageList } from './contingency/island-counts.js';
export type { IslandState, LimitViolation } from './contingency/limits.js';
export type { OtherIsland } from './contingency/study.js';
export { findBranches, readOutages, type BranchName } from './outages.js';
export { powerFlow, type PowerFlowOptions } from './power-flow.js';
export type { BranchFlow, BusMismatch, BusVoltage, GeneratorOutput, PowerFlow } from './results.js';
export type { PowerFlowRecovery } from './newton/starts.js';
export { caseGraph } from './case-graph.js';
