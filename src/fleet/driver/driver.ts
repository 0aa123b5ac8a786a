import { JobError } from '../../errors.js';
import type { ArcflowEvent, UntimedEvent } from '../../scheduler/events.js';
import type { Input, Instruction } from '../../scheduler/instructions.js';
import type { NodeSpec, PlanNode } from '../../scheduler/lineage/plan.js';
import type { Randomness } from '../../scheduler/lineage/redraws.js';
import type { Policy } from '../../scheduler/policy.js';
import { Scheduler } from '../../scheduler/scheduler.js';
import { Queue } from '../../scheduler/tasks/queue.js';
import { CheckpointStore } from '../../storage/checkpoint-store.js';
import type { Disk } from '../../storage/disk.js';
import { warnOnce } from '../../warnings.js';
import type { Frame } from '../../wire/frame.js';
import { errorOf } from '../failures.js';
import { FileServer } from '../files/file-server.js';
import { every, type Clock } from '../host/clock.js';
import { CHECKS_PER_TIMEOUT } from '../links/heartbeat.js';
import type { JobRecord } from '../resume/job-record.js';
import { Resumption } from '../resume/resumption.js';
import { Coordinators } from './coordinators.js';
import { DriverVariables } from './driver-variables.js';
import { ExecutorRegistry, type RegisteredExecutor } from './executor-registry.js';

const TICK_MS = 100;

export interface DriverOptions {
  clock: Clock;
  disk: Disk;
  policy: Policy;
  checkpointFolder: string;
  heartbeatTimeout: number;
  randomness: Randomness;
  /** Where progress is saved for a later driver, if anywhere. */
  record?: JobRecord;
  onLost?(executor: RegisteredExecutor): void;
}

interface Waiter {
  resolve(results: Frame[][]): void;
  reject(error: unknown): void;
  onPartition(partition: number, result: Frame[]): void;
}

/** Does the scheduler's I/O: links, a clock, a disk, and the promises of actions. */
export class Driver {
  readonly registry: ExecutorRegistry;
  readonly variables: DriverVariables;
  readonly resumption: Resumption | undefined;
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
  private lastJobFailed = false;
  private closed = false;

  constructor({ clock, disk, policy, checkpointFolder, heartbeatTimeout, randomness, record, onLost }: DriverOptions) {
    this.clock = clock;
    this.startedAt = clock.now();
    this.scheduler = new Scheduler(policy, randomness);
    this.checkpoints = new CheckpointStore(disk, checkpointFolder);
    this.variables = new DriverVariables(message => this.registry.broadcast(message));
    this.coordinators = new Coordinators(
      this.variables,
      input => this.handle(input),
      event => this.emit(event),
    );
    this.resumption =
      record && new Resumption(record, { clock, policy, variables: this.variables, emit: event => this.emit(event) });
    const files = new FileServer(disk, record?.runFolders ?? [checkpointFolder]);
    this.registry = new ExecutorRegistry({
      checkpointFolder,
      heartbeatTimeout,
      joined: ({ id, threads, link }) => {
        for (const raise of this.variables.raises()) link.send(raise);
        this.handle({ type: 'joined', executor: id, threads });
      },
      lost: (executor, reason, crashed) => {
        this.handle({ type: 'lost', executor: executor.id, reason, crashed });
        onLost?.(executor);
      },
      heard: ({ id, link }, message) => {
        if (message.type === 'done') message.outcome.warnings?.forEach(warnOnce);
        if (message.type === 'failed') message.warnings?.forEach(warnOnce);
        if (message.type === 'offer') this.variables.offer(message);
        else if (message.type === 'memory') this.emit({ ...message, executor: id });
        else if (message.type === 'file') link.send(files.answer(message));
        else this.handle({ type: 'report', executor: id, report: message });
      },
    });
    this.timers = [
      every(clock, TICK_MS, () => this.handle({ type: 'tick' })),
      every(clock, heartbeatTimeout / CHECKS_PER_TIMEOUT, () => this.registry.checkHeartbeats()),
    ];
  }

  /** The compute threads of the fleet. A job that can be resumed keeps the first figure, and so its partitions. */
  get parallelism(): number {
    let threads = 0;
    for (const executor of this.registry.executors.values()) threads += executor.threads;
    return this.resumption?.record.fixParallelism(threads || 1) ?? (threads || 1);
  }

  get sideBytes(): number {
    return this.scheduler.sideBytes;
  }

  declare(spec: NodeSpec): PlanNode {
    if (this.closed) throw new JobError(`${spec.operator}(): the context is closed`);
    const node = this.scheduler.declare(spec);
    this.resumption?.declared(node);
    return node;
  }

  /** Computes some partitions of a result node, and releases it. What `onPartition` throws fails the job. */
  run(
    node: PlanNode,
    partitions: number[],
    signal?: AbortSignal,
    onPartition?: Waiter['onPartition'],
  ): Promise<Frame[][]> {
    const abandon = (reason: unknown): void => {
      this.waiters.get(node.id)?.reject(reason);
      this.handle({ type: 'cancel', node });
    };
    const abort = (): void => abandon(signal!.reason);
    const deliver = (partition: number, result: Frame[]): void => {
      try {
        onPartition?.(partition, result);
      } catch (error) {
        abandon(error);
      }
    };
    return new Promise<Frame[][]>((resolve, reject) => {
      this.waiters.set(node.id, { resolve, reject, onPartition: deliver });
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
    this.registry.broadcast({ type: 'measure' });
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
    this.lastJobFailed ||= this.waiters.size > 0;
    for (const cancel of this.timers) cancel();
    this.registry.close();
    for (const waiter of this.waiters.values()) waiter.reject(new JobError('the context was closed during the job'));
  }

  /** Whether no job was left unfinished, so that nothing needs resuming. */
  get endedWell(): boolean {
    return !this.lastJobFailed;
  }

  private carryOut(instruction: Instruction): void {
    switch (instruction.type) {
      case 'send':
        return this.registry.send(instruction.executor, instruction.order);
      case 'emit':
        return this.emit(instruction.event);
      case 'partitionDone':
        return this.waiters.get(instruction.job)?.onPartition(instruction.partition, instruction.result);
      case 'jobDone':
        this.lastJobFailed = false;
        return this.waiters.get(instruction.job)?.resolve(instruction.results);
      case 'jobFailed':
        this.lastJobFailed = true;
        return this.waiters.get(instruction.job)?.reject(errorOf(instruction.reason));
      case 'tally':
        return isolated(() => this.variables.tally(instruction));
      case 'warn':
        return process.emitWarning(instruction.message, 'ArcflowWarning');
      case 'coordinate': {
        const { node, log } = instruction;
        return void this.coordinators.start(node, log, this.resumption?.begin(node, node.log?.firstStep ?? 0));
      }
      case 'keepSnapshot': {
        const { node, name, step, previousStep } = instruction;
        return this.resumption?.snapshotTaken(node, name, step, previousStep);
      }
      case 'answer':
        this.resumption?.answered(instruction.node, { reports: instruction.reports, tallies: instruction.tallies });
        return this.coordinators.answer(instruction.log, instruction.reports);
      case 'removeCheckpoint':
        return (this.resumption ?? this.checkpoints).remove(instruction.name);
      case 'freed':
        return this.variables.remove(instruction.node);
    }
  }

  private emit(untimed: UntimedEvent): void {
    const event = untimed as ArcflowEvent;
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
