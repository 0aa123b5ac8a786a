/** Time in milliseconds. Injected, so that a simulation can run it at will. */
export interface Clock {
  now(): number;
  /** Calls back once, unless the returned function is called first. A timer does not keep the process alive. */
  after(ms: number, callback: () => void): () => void;
}

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, callback) {
    const timer = setTimeout(callback, Math.min(ms, LONGEST_TIMER_MS)).unref();
    return () => clearTimeout(timer);
  },
};

/** Calls back again and again, until the returned function is called. */
export function every(clock: Clock, ms: number, callback: () => void): () => void {
  let cancel: () => void;
  const arm = (): void => {
    cancel = clock.after(ms, () => {
      arm();
      callback();
    });
  };
  arm();
  return () => cancel();
}
