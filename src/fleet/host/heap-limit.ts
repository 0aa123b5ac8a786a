// Node ends a worker thread that reaches its heap limit, and lends it 16 MB to stop in. If one allocation overshoots
// by more, as when a large Map or array grows, V8 aborts the whole process instead. No option of Node's prevents that.
import { setFlagsFromString } from 'node:v8';

const REMEDY = 'use more partitions, hold less at once, or raise the option heap';

/** Why a compute thread ended that Node stopped at its limit. */
export const HEAP_EXHAUSTED = `it ran out of memory on its JavaScript heap; ${REMEDY}`;

/** V8 aborts at the heap limit, and traps on an array that is larger than any heap can hold. */
const FATAL_SIGNALS = ['SIGABRT', 'SIGTRAP', 'SIGILL'];
/** The same two on Windows, which has no signals. */
const FATAL_CODES = [134, 0x80000003];

/** Why an executor's process ended, if it ended as V8 ends one that is out of memory. */
export function explainAbort(code: number | null, signal: string | null): string | undefined {
  if (!FATAL_SIGNALS.includes(signal ?? '') && !FATAL_CODES.includes(code ?? 0)) return undefined;
  const how = signal ?? `code ${code}`;
  return `its process aborted (${how}), most likely because a task ran out of memory on its JavaScript heap; ${REMEDY}`;
}

/**
 * V8's flags take precedence over a worker's own limits, so this clears them for the threads that start from now on.
 * Those that are running keep their heaps. A flag that was not given is left alone, since any change of flags
 * invalidates Node's cache of compiled code.
 */
export function clearHeapFlags(): void {
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(' ').replaceAll('_', '-');
  for (const flag of ['-max-old-space-size', '-max-heap-size']) {
    if (given.includes(flag)) setFlagsFromString(`-${flag}=0`);
  }
}
