import { LRUCache } from 'lru-cache';
import { decode, tableOf } from '../../wire/codec.js';
import { frameBytes, type Frame } from '../../wire/frame.js';
import { LargeCaptures } from '../../wire/large-captures.js';
import type { DecodeOptions } from '../../wire/revive.js';

/** A smaller payload is decoded in less time than a task takes to start. */
const FEWEST_BYTES = 16 << 10;
/** Decoded data lives on the heap, outside the budget, so only that of the latest few nodes is kept. */
const MOST_KEPT = 4;

/** Decodes the code and arguments of plan nodes for the tasks of one thread, which run one after another. */
export class Payloads {
  /** A node with one task on this thread gains nothing, so sharing begins with its second. */
  private readonly history = new WeakMap<Frame, 'decoded before' | 'never shared'>();
  private readonly idle = new LRUCache<Frame, LargeCaptures>({ max: MOST_KEPT });
  private readonly lent = new Map<Frame, LargeCaptures>();

  /** A copy that is the running task's own, as far as it can tell. */
  decode<T>(payload: Frame, options: DecodeOptions): T {
    const captures = frameBytes(payload) < FEWEST_BYTES ? undefined : this.capturesOf(payload);
    if (!captures) return decode(payload, options);
    this.idle.delete(payload);
    this.lent.set(payload, captures);
    return captures.decode(options);
  }

  /** After a failure, asynchronous calls may still be at work on what the task had. */
  taskEnded(succeeded: boolean): void {
    if (succeeded) for (const [payload, captures] of this.lent) this.idle.set(payload, captures);
    this.lent.clear();
  }

  forget(payload: Frame): void {
    this.idle.delete(payload);
    this.lent.delete(payload);
  }

  private capturesOf(payload: Frame): LargeCaptures | undefined {
    const history = this.history.get(payload);
    if (history === undefined) this.history.set(payload, 'decoded before');
    if (history !== 'decoded before' || this.lent.has(payload)) return undefined;
    const kept = this.idle.get(payload);
    if (kept?.isUnchanged) return kept;
    const table = kept ? undefined : tableOf(payload);
    const captures = table && LargeCaptures.in(payload, ...table);
    if (!captures) {
      this.history.set(payload, 'never shared');
      this.idle.delete(payload);
    }
    return captures;
  }
}
