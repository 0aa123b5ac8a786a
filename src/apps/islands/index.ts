export { findIslands, type IslandMethod, type IslandOptions } from './islands.js';
export { withoutConnections } from './outages.js';
