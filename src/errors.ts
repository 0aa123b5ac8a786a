/** The base of every error that Arcflow raises on purpose. */
export class ArcflowError extends Error {
  override name = 'ArcflowError';
}

/** A file, flag or argument is wrong. It is never retried, and the command exits with code 2. */
export class InputError extends ArcflowError {
  override name = 'InputError';
}

/** A function or value cannot travel to an executor. */
export class ShippingError extends ArcflowError {
  override name = 'ShippingError';
}

/** A job could not finish: a task kept failing, or the fleet is gone. */
export class JobError extends ArcflowError {
  override name = 'JobError';
}

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Throws unless `value` is a whole number of at least `least`. `what` names it, as in `range(): partitions`. */
export function requireInteger(what: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new InputError(`${what} must be a whole number of at least ${least}, not ${String(value)}`);
}

/** A value that cannot be a key. The code that finds it knows no operator, so the driver adds that and its line. */
export class KeyError extends InputError {}

/** A function returned a promise that nothing awaits. The driver adds the operator and its line. */
export class PromiseError extends InputError {}
