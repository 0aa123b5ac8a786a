// What scenarios do to a job while it runs.

/** Calls `action` when the context has emitted `moment` more events, or never if that is undefined. */
export function atMoment(ctx, moment, action) {
  let events = 0;
  // Not from within the listener: a program's own code runs between the driver's inputs.
  ctx.onEvent(() => ++events === moment && queueMicrotask(action));
}

export const ABORTED = Symbol('aborted');

/** Starts an action and aborts it at a moment. Gives its result if that came first, and else `ABORTED`. */
export async function abortedAt(ctx, moment, start) {
  const controller = new AbortController();
  const reason = new Error('aborted by the scenario');
  atMoment(ctx, moment, () => controller.abort(reason));
  try {
    return await start({ signal: controller.signal });
  } catch (error) {
    if (error === reason) return ABORTED;
    throw error;
  }
}

export const REFUSED = Symbol('refused');

/** The result of an action, or `REFUSED` if it failed because records that it had been given cannot be had again. */
export async function unlessRefused(action, note) {
  try {
    return await action();
  } catch (error) {
    if (!/checkpoint\(\) it before its first use/.test(error.message)) throw error;
    note('refused as not deterministic');
    return REFUSED;
  }
}
