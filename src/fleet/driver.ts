import { JobError } from '../errors.js';
import type { ArcflowEvent, Happening } from '../scheduler/events.js';
import type { Input, Instruction } from '../scheduler/instructions.js';
import type { NodeSpec, PlanNode } from '../scheduler/plan.js';
import type { Policy } from '../scheduler/policy.js';
import { Queue } from '../scheduler/queue.js';
import { Scheduler } from '../scheduler/scheduler.js';
import { CheckpointStore } from '../storage/checkpoint-store.js';
import type { Disk } from '../storage/disk.js';
import type { Frame } from '../wire/frame.js';
import { every, type Clock } from './clock.js';
import { Coordinators } from './coordinators.js';
import { DriverVariables } from './driver-variables.js';
import { errorOf } from './failures.js';
import { CHECKS_A_TIMEOUT } from './pulse.js';
import { Roster, type Member } from './roster.js';

const TICK_MS = 100;

export interface DriverOptions {
  clock: Clock;
  disk: Disk;
  policy: Policy;
  checkpointFolder: string;
  heartbeatTimeout: number;
  onLost?(executor: Member): void;
}

interface Waiter {
  resolve(results: Frame[][]): void;
  reject(error: unknown): void;
}

/** Gives the scheduler its senses and its hands: links, a clock, a disk, and the promises of actions. */
export class Driver {
  readonly roster: Roster;
  readonly variables: DriverVariables;
  private readonly scheduler: Scheduler;
  private readonly coordinators: Coordinators;
  private readonly checkpoints: CheckpointStore;
  private readonly inputs = new Queue<Input>();
  private readonly waiters = new Map<number, Waiter>();
  private readonly listeners = new Set<(event: ArcflowEvent) => void>();
  private readonly clock: Clock;
  private readonly startedAt: number;
  private readonly timers: (() => void)[];
  private handling = false;
  private closed = false;

  constructor({ clock, disk, policy, checkpointFolder, heartbeatTimeout, onLost }: DriverOptions) {
    this.clock = clock;
    this.startedAt = clock.now();
    this.scheduler = new Scheduler(policy);
    this.checkpoints = new CheckpointStore(disk, checkpointFolder);
    this.variables = new DriverVariables(message => this.roster.broadcast(message));
    this.coordinators = new Coordinators(
      this.variables,
      input => this.handle(input),
      event => this.emit(event),
    );
    this.roster = new Roster({
      checkpointFolder,
      heartbeatTimeout,
      joined: ({ id, threads, link }) => {
        for (const raise of this.variables.raises()) link.send(raise);
        this.handle({ type: 'joined', executor: id, threads });
      },
      lost: (member, reason) => {
        this.handle({ type: 'lost', executor: member.id, reason });
        onLost?.(member);
      },
      heard: ({ id }, message) => {
        if (message.type === 'offer') this.variables.offer(message);
        else if (message.type === 'memory') this.emit({ ...message, executor: id });
        else this.handle({ type: 'report', executor: id, report: message });
      },
    });
    this.timers = [
      every(clock, TICK_MS, () => this.handle({ type: 'tick' })),
      every(clock, heartbeatTimeout / CHECKS_A_TIMEOUT, () => this.roster.checkPulses()),
    ];
  }

  /** How many plan nodes are still in memory. */
  get liveNodes(): number {
    return this.scheduler.liveNodes;
  }

  declare(spec: NodeSpec): PlanNode {
    if (this.closed) throw new JobError(`${spec.operator}(): the context is closed`);
    return this.scheduler.declare(spec);
  }

  /** Computes some partitions of a result node, and releases it. */
  run(node: PlanNode, partitions: number[], signal?: AbortSignal): Promise<Frame[][]> {
    const abort = (): void => {
      this.waiters.get(node.id)?.reject(signal!.reason);
      this.handle({ type: 'cancel', node });
    };
    return new Promise<Frame[][]>((resolve, reject) => {
      this.waiters.set(node.id, { resolve, reject });
      signal?.addEventListener('abort', abort);
      this.handle({ type: 'submit', node, partitions });
    }).finally(() => {
      this.waiters.delete(node.id);
      signal?.removeEventListener('abort', abort);
    });
  }

  /** Calls `listener` with every event, until the returned function is called. */
  subscribe(listener: (event: ArcflowEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Asks each executor for a `memory` event. */
  measure(): void {
    this.roster.broadcast({ type: 'measure' });
  }

  /** Inputs that arise while instructions are being carried out wait their turn. */
  handle(input: Input): void {
    if (this.closed) return;
    this.inputs.push(input);
    if (this.handling) return;
    this.handling = true;
    try {
      for (let next = this.inputs.shift(); next; next = this.inputs.shift()) {
        for (const instruction of this.scheduler.handle(next, this.clock.now())) this.carryOut(instruction);
      }
    } finally {
      this.handling = false;
    }
  }

  close(): void {
    this.closed = true;
    for (const cancel of this.timers) cancel();
    this.roster.close();
    for (const waiter of this.waiters.values()) waiter.reject(new JobError('the context was closed during the job'));
  }

  private carryOut(instruction: Instruction): void {
    switch (instruction.type) {
      case 'send':
        return this.roster.send(instruction.executor, instruction.order);
      case 'emit':
        return this.emit(instruction.event);
      case 'jobDone':
        return this.waiters.get(instruction.job)?.resolve(instruction.results);
      case 'jobFailed':
        return this.waiters.get(instruction.job)?.reject(errorOf(instruction.defeat));
      case 'tally':
        return isolated(() => this.variables.tally(instruction.tallies));
      case 'coordinate':
        return void this.coordinators.start(instruction.node, instruction.log);
      case 'answer':
        return this.coordinators.answer(instruction.log, instruction.reports);
      case 'removeCheckpoint':
        return this.checkpoints.remove(instruction.name);
      case 'freed':
        return this.variables.remove(instruction.node);
    }
  }

  private emit(happening: Happening): void {
    const event = happening as ArcflowEvent;
    event.time = this.clock.now() - this.startedAt;
    for (const listener of this.listeners) isolated(() => listener(event));
  }
}

/** Runs the user's callback. What it throws is an uncaught exception of its own, and costs no instruction. */
function isolated(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}
