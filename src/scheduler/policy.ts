/** The scheduler's settings. Times are in milliseconds. */
export interface Policy {
  /** How often a task may throw, or crash its thread, before its job fails. */
  maxAttempts: number;
  /** How often a task may lose its executor or its inputs before its job fails. */
  maxLosses: number;
  /** How long a task waits for the executor that has its data while another is idle. */
  localityWait: number;
  /** Whether a task that lags far behind its siblings is also started on an idle executor. On for many machines. */
  speculation: boolean;
  /** The least time for which a task runs before it counts as lagging. */
  speculateAfter: number;
  /** How long jobs wait while there is no executor at all. */
  executorWait: number;
  /** `relaxed` writes no automatic checkpoints or snapshots, and recomputes from the source after a failure. */
  checkpoints: 'periodic' | 'relaxed';
  /** The lineage depth at which a dataset is checkpointed. */
  checkpointInterval: number;
  /** A cached dataset is also checkpointed once it would take this long to recompute. */
  checkpointAfter: number;
  /** The least time between two snapshots of a partition program. With 0, one is taken at every chance. */
  snapshotAfter: number;
  /** The most supersteps between two snapshots, which bounds the log kept for replay. */
  snapshotInterval: number;
}

export const DEFAULT_POLICY: Policy = {
  maxAttempts: 3,
  maxLosses: 10,
  localityWait: 1000,
  speculation: false,
  speculateAfter: 1000,
  executorWait: 60_000,
  checkpoints: 'periodic',
  checkpointInterval: 100,
  checkpointAfter: 30_000,
  snapshotAfter: 5000,
  snapshotInterval: 10_000,
};

/** Saving is worth it once the work at risk is this many times its cost, so it takes about 5% of a run. */
export const WORK_PER_SAVE = 20;

/** How long to work before the next save, if the last one took `saveMs`. */
export function workBetweenSaves({ snapshotAfter }: Pick<Policy, 'snapshotAfter'>, saveMs: number): number {
  return snapshotAfter === 0 ? 0 : Math.max(snapshotAfter, WORK_PER_SAVE * saveMs);
}

/** A cautious guess at the time to write a checkpoint, for use until one has been timed. */
export function estimatedSaveMs(bytes: number): number {
  return bytes / 300_000;
}
