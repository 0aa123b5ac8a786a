export { maximumWeightClique } from './maximum-weight-clique.js';
export type { CliqueOptions, CliqueResult, SubproblemCounts } from './maximum-weight-clique.js';
export type { AnytimeOptions } from './search.js';
export type { BoundedSet } from './verify.js';
export { mod200Weight } from './weights.js';
export { maximumWeightIndependentSet } from './independent/maximum-weight-independent-set.js';
export type { IndependentSetResult } from './independent/maximum-weight-independent-set.js';
export { selectHotspots, type HotspotOptions, type HotspotSelection } from './hotspots.js';
