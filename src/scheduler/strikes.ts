import type { Policy } from './policy.js';

/** Bounds retries. Faults of the work itself and losses of machines are counted apart. */
export class Strikes {
  private readonly counts = new Map<string, { faults: number; losses: number }>();

  constructor(private readonly policy: Policy) {}

  /** Returns the number of attempts made if that was the last one allowed. The count then starts afresh. */
  add(key: string, isLoss: boolean, fatal: boolean): number | undefined {
    const count = this.counts.get(key) ?? { faults: 0, losses: 0 };
    this.counts.set(key, count);
    count[isLoss ? 'losses' : 'faults']++;
    if (!fatal && count.faults < this.policy.maxAttempts && count.losses < this.policy.maxLosses) return undefined;
    this.counts.delete(key);
    return count.faults + count.losses;
  }

  clear(key: string): void {
    this.counts.delete(key);
  }
}
