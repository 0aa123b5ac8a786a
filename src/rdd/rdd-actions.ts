export type { TreeOptions } from './actions/folds.js';
