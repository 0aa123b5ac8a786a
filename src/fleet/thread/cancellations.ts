const TABLE_SIZE = 1024;

/**
 * The attempts that an executor has cancelled lately, in memory that its threads share. A task looks between batches
 * and ends by itself, which spares its thread and all that the thread holds. A task that misses the mark, because it
 * is stuck in one batch or its entry was reused, is stopped with its thread.
 */
export type Cancellations = Float64Array;

export function noCancellations(): Cancellations {
  return new Float64Array(new SharedArrayBuffer(8 * TABLE_SIZE)).fill(-1);
}

export function markCancelled(cancellations: Cancellations, attempt: number): void {
  cancellations[attempt % TABLE_SIZE] = attempt;
}

export function isCancelled(cancellations: Cancellations, attempt: number): boolean {
  return cancellations[attempt % TABLE_SIZE] === attempt;
}
