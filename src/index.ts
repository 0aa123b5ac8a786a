// `arcflow`: what the author of a job needs.

export { Context, createContext, type ContextOptions } from './context.js';
export * from './core.js';
export * from './apps/maxflow/index.js';
export * from './apps/clique/index.js';
export * from './apps/powerflow/index.js';
export * from './apps/islands/index.js';
export * from './apps/sparsify/index.js';
export * from './ui/index.js';
export * from './deprecated.js';
