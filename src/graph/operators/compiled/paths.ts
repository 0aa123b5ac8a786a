// Which of an operator's two paths runs.

/** With fewer rows or edges than this, the general path is done before a loop could be generated. */
const LEAST_WORK = 256;

/**
 * Runs the compiled path, or the general one if that gives nothing. A generated loop has none of the user's stack
 * frames, so when it throws, the general path is run to throw the same error from the user's own code.
 * `ARCFLOW_COMPILE` may be `never`, for a debugger's breakpoints, or `always`, whatever the size.
 */
export function onFasterPath<T>(work: number, compiled: () => T | undefined, general: () => T): T {
  const mode = process.env.ARCFLOW_COMPILE;
  if (mode === 'never' || (work < LEAST_WORK && mode !== 'always')) return general();
  let result: T | undefined;
  try {
    result = compiled();
  } catch (error) {
    general();
    throw error;
  }
  return result ?? general();
}

/** A loop that is called often is compiled whole, which gives better code than entering it while it runs. */
export function runInStretches(loop: (first: number, stop: number) => void, count: number): void {
  const STRETCH = 1024;
  for (let first = 0; first < count; first += STRETCH) loop(first, Math.min(count, first + STRETCH));
}
