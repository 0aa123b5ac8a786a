// The part of `arcflow` that lies below the apps. They import this and advanced.ts, and nothing else of the engine.

export { ArcflowError, InputError, JobError, ShippingError } from './errors.js';
export type { ExecutorInfo } from './fleet/driver/executor-registry.js';
export * from './graph/index.js';
export * from './io/index.js';
export * from './linalg/index.js';
export * from './rdd/index.js';
export type { ArcflowEvent } from './scheduler/events.js';
export { shipByReference } from './wire/closures/references.js';
