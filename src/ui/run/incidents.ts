import type { ArcflowEvent } from '../../scheduler/events.js';
import { counted } from '../format.js';

/** A failure, with all that followed from it. */
export interface Incident {
  time: number;
  what: string;
  /** The executor, if one was lost. */
  lost?: string;
  reason: string;
  /** The partitions that were computed again, by operator. */
  recomputed: Map<string, number>;
  /** The tasks that it cut short. */
  interrupted: number;
  /** The supersteps that programs went back. */
  replayed: number;
}

const MOST_INCIDENTS = 100;

/** The latest failures. Work that is redone is put down to the last failure before it. */
export class Incidents {
  readonly latest: Incident[] = [];
  count = 0;
  recomputed = 0;

  observe(event: ArcflowEvent, operator: string): void {
    const last = this.latest.at(-1);
    const isSequel = (reason: string): boolean => last?.lost !== undefined && names(reason, last.lost);
    switch (event.type) {
      case 'executorLost':
        return this.lose(event);
      case 'taskFailed': {
        const what = `${operator} failed in partition ${event.partition} on ${event.executor}`;
        return void (isSequel(event.reason) ? last! : this.open(event, what, event.reason)).interrupted++;
      }
      case 'rollback': {
        const isKnown = isSequel(event.reason) || last?.reason === event.reason;
        const incident = isKnown ? last! : this.open(event, `${operator} was rolled back`, event.reason);
        return void (incident.replayed += event.fromStep - event.toStep);
      }
      case 'resumed': {
        const what = `${event.operator} went on from a checkpoint`;
        return void this.open(event, what, 'an earlier driver left it unfinished');
      }
      case 'diverged': {
        const what = `${operator} gave other records in partition ${event.partition}`;
        return void this.open(event, what, 'it is not deterministic');
      }
      case 'taskStarted':
        if (!event.recomputes) return;
        this.recomputed++;
        return void last?.recomputed.set(operator, (last.recomputed.get(operator) ?? 0) + 1);
      default:
    }
  }

  /** A peer may notice a loss before the driver does. What failed for that reason is part of the same failure. */
  private lose(event: ArcflowEvent & { type: 'executorLost' }): void {
    const { executor, blocksLost, reason } = event;
    const omens: Incident[] = [];
    for (let last; (last = this.latest.at(-1)) && !last.lost && names(last.reason, executor); this.count--) {
      omens.push(this.latest.pop()!);
    }
    const loss = this.open(event, `${executor} was lost, with ${counted(blocksLost, 'block')}`, reason);
    loss.lost = executor;
    for (const { interrupted, replayed, recomputed } of omens) {
      loss.interrupted += interrupted;
      loss.replayed += replayed;
      for (const [operator, count] of recomputed)
        loss.recomputed.set(operator, (loss.recomputed.get(operator) ?? 0) + count);
    }
  }

  private open({ time }: ArcflowEvent, what: string, reason: string): Incident {
    const incident = { time, what, reason, recomputed: new Map(), interrupted: 0, replayed: 0 };
    if (this.latest.push(incident) > MOST_INCIDENTS) this.latest.shift();
    this.count++;
    return incident;
  }
}

/** The tasks and programs that a loss takes along name the executor in their reasons. */
function names(reason: string, executor: string): boolean {
  return reason.split(/[\s:,]+/).includes(executor);
}
