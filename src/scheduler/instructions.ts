import type { Frame } from '../wire/frame.js';
import type { UntimedEvent } from './events.js';
import type { Conclusion, PlanNode } from './lineage/plan.js';
import type { Failure, Order, Report, Tally } from './protocol.js';

/** Everything that the scheduler reacts to. */
export type Input =
  | { type: 'submit'; node: PlanNode; partitions: number[] }
  | { type: 'cancel'; node: PlanNode }
  /** The user's program can no longer reach this node. */
  | { type: 'release'; node: PlanNode }
  | { type: 'unpersist'; node: PlanNode }
  | { type: 'fuse'; node: PlanNode; consumer: PlanNode }
  | { type: 'joined'; executor: string; threads: number }
  /** `crashed` says that something that the executor ran has aborted its process. */
  | { type: 'lost'; executor: string; reason: string; crashed?: boolean }
  | { type: 'report'; executor: string; report: Report }
  /** A program's coordinator asks for a superstep, or has ended. */
  | { type: 'command'; log: object; node: PlanNode; name: string; command: Frame }
  | { type: 'concluded'; log: object; node: PlanNode; conclusion: Conclusion }
  | { type: 'tick' };

/** Why a job failed: what went wrong, in which node, after how many tries. */
export interface JobFailure {
  failure: Failure;
  node: PlanNode;
  attempts: number;
}

/** Everything that the scheduler asks the driver to do. */
export type Instruction =
  | { type: 'send'; executor: string; order: Order }
  | { type: 'emit'; event: UntimedEvent }
  /** A job is named by its result node. */
  | { type: 'jobDone'; job: number; results: Frame[][] }
  /** One partition of a job is done. It comes again if the partition has to be redone. */
  | { type: 'partitionDone'; job: number; partition: number; result: Frame[] }
  | { type: 'jobFailed'; job: number; reason: JobFailure }
  /** Add the `settled` updates to an accumulator, in this order. Show the `provisional` ones until told otherwise. */
  | { type: 'tally'; variable: number; settled: Tally[]; provisional: Tally[] }
  | { type: 'warn'; message: string }
  /** Start a program's coordinator. `log` tells this start from any earlier one. */
  | { type: 'coordinate'; node: PlanNode; log: object }
  | { type: 'answer'; node: PlanNode; log: object; reports: Frame[]; tallies: Tally[] }
  /** A snapshot is whole. It comes before the removal of the one that it replaces. */
  | { type: 'keepSnapshot'; node: PlanNode; name: string; step: number; previousStep: number }
  | { type: 'removeCheckpoint'; name: string }
  | { type: 'freed'; node: number };

/** Collects the instructions that one input gives rise to. */
export class Outbox {
  /** The time of the input being handled, in milliseconds. */
  now = 0;
  private instructions: Instruction[] = [];

  push(instruction: Instruction): void {
    this.instructions.push(instruction);
  }

  send(executor: string, order: Order): void {
    this.push({ type: 'send', executor, order });
  }

  emit(event: UntimedEvent): void {
    this.push({ type: 'emit', event });
  }

  drain(): Instruction[] {
    const instructions = this.instructions;
    this.instructions = [];
    return instructions;
  }
}
