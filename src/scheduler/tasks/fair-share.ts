// Jobs take turns by the thread time that each has used, as processes do under a fair operating system.
import { Queue } from './queue.js';

/** How far behind or ahead of its due a job is remembered to be. Beyond that, neither waiting nor luck counts. */
const REMEMBERED_MS = 250;
/** A pick compares this many jobs, so that its cost does not grow with their number. The rest take turns. */
const JOBS_COMPARED = 16;

/** One job's account. Whoever has used least goes next. */
export interface Share {
  usedMs: number;
}

export class FairShares {
  /** The number of open accounts. */
  size = 0;
  /** What each job would have used by now, had all time been divided evenly. */
  private dueMs = 0;

  open(): Share {
    this.size++;
    return { usedMs: this.dueMs };
  }

  close(): void {
    this.size--;
  }

  charge(share: Share, ms: number): void {
    this.dueMs += ms / Math.max(1, this.size);
    const usedMs = Math.max(share.usedMs, this.dueMs - REMEMBERED_MS) + ms;
    share.usedMs = Math.min(usedMs, this.dueMs + Math.max(REMEMBERED_MS, ms));
  }
}

/** First in, first out within a job. Between jobs, the one that has used least comes first. */
export class FairQueue<T extends { share: Share }> {
  private readonly queues = new Map<Share, Queue<T>>();

  get first(): T | undefined {
    let first: T | undefined;
    let compared = 0;
    for (const [share, queue] of this.queues) {
      if (!first || share.usedMs < first.share.usedMs) first = queue.first;
      if (++compared === JOBS_COMPARED) break;
    }
    return first;
  }

  push(item: T): void {
    if (!this.queues.has(item.share)) this.queues.set(item.share, new Queue());
    this.queues.get(item.share)!.push(item);
  }

  shift(): T {
    const { share } = this.first!;
    const queue = this.queues.get(share)!;
    const item = queue.shift()!;
    if (this.queues.size === 1 && queue.length > 0) return item;
    this.queues.delete(share);
    if (queue.length > 0) this.queues.set(share, queue);
    return item;
  }
}
