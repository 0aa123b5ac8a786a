import { getHeapStatistics } from 'node:v8';
import type { TaskContext } from '../../program/operation.js';

/** Garbage piles up beside what is live, so live records get only a part of a task's budget and of the heap. */
const SHARE_OF_BUDGET = 1 / 4;
const SHARE_OF_HEAP = 1 / 8;

let heapLimit: number | undefined;

/** The heap that one sorter or table holds, out of an allowance that all the steps of its task share. */
export class Lease {
  readonly allowance: number;
  private readonly ledger: { held: number };
  private bytes = 0;

  constructor(task: TaskContext) {
    heapLimit ??= getHeapStatistics().heap_size_limit;
    this.allowance = Math.min(task.memory * SHARE_OF_BUDGET, heapLimit * SHARE_OF_HEAP);
    this.ledger = task.ledger;
  }

  /** Books what is held now, and says whether it fits. A small `working` part always does, so every step gets on. */
  hold(bytes: number, working = bytes): boolean {
    this.ledger.held += bytes - this.bytes;
    this.bytes = bytes;
    return this.ledger.held <= this.allowance || working <= this.allowance / 8;
  }

  /** How much more may be held merely to save a trip to the disk. */
  get spare(): number {
    return Math.max(0, this.allowance / 2 - this.ledger.held);
  }

  /** Whether the task's other steps would have room to work, were this kept while they run. */
  get leavesRoom(): boolean {
    return this.ledger.held <= this.allowance * 0.75;
  }
}
