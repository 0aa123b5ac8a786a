// The public surface of Arcflow.

export { Context, createContext, type ContextOptions } from './context.js';
export { ArcflowError, InputError, JobError, messageOf, requireInteger, ShippingError } from './errors.js';
export type { ExecutorInfo } from './fleet/driver/executor-registry.js';
export type { ArcflowEvent } from './scheduler/events.js';
export { shipByReference } from './wire/closures/references.js';
export { sharedArray } from './wire/shared-memory.js';
export { specialise } from './wire/closures/specialise.js';

export * from './rdd/index.js';
export * from './graph/index.js';
export * from './linalg/index.js';
export * from './io/index.js';
export * from './apps/maxflow/index.js';
export * from './apps/clique/index.js';
export * from './apps/powerflow/index.js';
export * from './apps/islands/index.js';
export * from './apps/sparsify/index.js';
export * from './ui/index.js';
