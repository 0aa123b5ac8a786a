// The error for a promise where nothing awaits it. Loops that are copied by their text take these as parameters.
import { PromiseError } from '../../errors.js';

/** For a hot loop that writes out the test of `isPromise`, which V8 then fits to that loop's own values. */
export type Thenable = { then?: unknown } | null;

/** As `await` judges it, so the query builders of database clients count. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
}

/** Keeps the rejection of a promise that nobody will await from ending the thread. */
export function abandon(promise: unknown): void {
  if (promise instanceof Promise) promise.catch(() => {});
}

/** Gives back what a user's function has returned, unless it is a promise. */
export function refusePromise<T>(returned: T): T {
  if (!isPromise(returned)) return returned;
  abandon(returned);
  throw new PromiseError(
    'its function returned a promise, which is not awaited here; do the asynchronous work beforehand, ' +
      "in a dataset's map(), flatMap() or mapPartitions()",
  );
}
