import type { Policy } from '../policy.js';

/** Why work has to be done again: its own fault, a lost machine or input, or a thread stopped to end other work. */
export type Cause = 'fault' | 'loss' | 'interruption';

/** Rollbacks stop threads too, and two programs could otherwise interrupt each other for ever. */
const MOST_INTERRUPTIONS = 20;

/** Bounds retries, with a count for each cause. */
export class RetryBudget {
  private readonly counts = new Map<string, Record<Cause, number>>();

  constructor(private readonly policy: Policy) {}

  /** Returns the number of attempts made if that was the last one allowed. The count then starts afresh. */
  add(key: string, cause: Cause, fatal: boolean): number | undefined {
    const count = this.counts.get(key) ?? { fault: 0, loss: 0, interruption: 0 };
    this.counts.set(key, count);
    const limits = { fault: this.policy.maxAttempts, loss: this.policy.maxLosses, interruption: MOST_INTERRUPTIONS };
    if (++count[cause] < limits[cause] && !fatal) return undefined;
    this.counts.delete(key);
    return count.fault + count.loss + count.interruption;
  }

  /** A job has ended early. However many do, what it costs to stop them must not fail another. */
  forgiveInterruptions(): void {
    for (const count of this.counts.values()) count.interruption = 0;
  }

  clear(key: string): void {
    this.counts.delete(key);
  }
}
