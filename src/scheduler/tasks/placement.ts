import type { Policy } from '../policy.js';
import { FairQueue, type FairShares, type Share } from './fair-share.js';
import { isQuick, type ReadyTask } from './task.js';

const QUICK_TASKS_PER_THREAD = 32;
/** One running, and one whose inputs are being fetched. */
const LOCAL_TASKS_PER_THREAD = 2;

/** What placement knows of one executor. */
interface ExecutorState {
  id: string;
  threads: number;
  /** A replacement takes the number of the executor that it replaces, so partitions keep their homes. */
  number: number;
  running: number;
  /** Tasks that should run here. */
  local: FairQueue<ReadyTask>;
  /** The programs that are stepping here, with the number of threads that each needs. */
  reserved: Map<Reservation, number>;
}

/** A program's claim on threads. Its supersteps are no tasks, and would otherwise wait for every task in turn. */
interface Reservation {
  readonly hosts: readonly string[];
  readonly share: Share;
}

type Launch = (task: ReadyTask, id: string) => void;

/** Decides where and when each ready task runs. The cost of a decision does not grow with the fleet. */
export class Placement {
  private readonly byId = new Map<string, ExecutorState>();
  /** One entry per compute thread, in the order of the executors' numbers. */
  private byThread: ExecutorState[] = [];
  /** Tasks that may run anywhere. */
  private anywhere = new FairQueue<ReadyTask>();
  private readonly idle = new Set<ExecutorState>();
  private readonly changed = new Set<ExecutorState>();
  private readonly reservations = new Map<Reservation, Set<ExecutorState>>();

  constructor(
    private readonly policy: Policy,
    private readonly shares: FairShares,
  ) {}

  get size(): number {
    return this.byId.size;
  }

  executors(): Iterable<string> {
    return this.byId.keys();
  }

  has(id: string): boolean {
    return this.byId.has(id);
  }

  join(id: string, threads: number): void {
    const taken = new Set(Array.from(this.byId.values(), executor => executor.number));
    let number = 0;
    while (taken.has(number)) number++;
    const executor: ExecutorState = { id, threads, number, running: 0, local: new FairQueue(), reserved: new Map() };
    this.byId.set(id, executor);
    this.idle.add(executor);
    this.byThread = [...this.byThread, ...Array<ExecutorState>(threads).fill(executor)].sort(
      (a, b) => a.number - b.number,
    );
  }

  leave(id: string): void {
    const executor = this.byId.get(id)!;
    this.byId.delete(id);
    this.idle.delete(executor);
    this.changed.delete(executor);
    this.byThread = this.byThread.filter(other => other !== executor);
  }

  clearQueues(): void {
    this.anywhere = new FairQueue();
    for (const executor of this.byId.values()) executor.local = new FairQueue();
  }

  enqueue(task: ReadyTask): void {
    const executor = this.preferredExecutor(task);
    (executor?.local ?? this.anywhere).push(task);
    if (executor) this.changed.add(executor);
  }

  reserve(program: Reservation): void {
    const executors = new Set<ExecutorState>();
    for (const host of program.hosts) {
      const executor = this.byId.get(host)!;
      executor.reserved.set(program, Math.min(executor.threads, (executor.reserved.get(program) ?? 0) + 1));
      executors.add(executor);
    }
    this.reservations.set(program, executors);
  }

  release(program: Reservation): void {
    for (const executor of this.reservations.get(program) ?? []) {
      executor.reserved.delete(program);
      if (this.byId.has(executor.id)) this.changed.add(executor);
    }
    this.reservations.delete(program);
  }

  /**
   * A program pays for its threads by the clock, so that it cannot hold up other jobs for long whatever it waits for.
   * It pays half, since for half the time the threads are theirs.
   */
  chargeReservations(ms: number): void {
    for (const [program, executors] of this.reservations) {
      for (const executor of executors) {
        this.shares.charge(program.share, (ms * executor.reserved.get(program)!) / 2);
        this.changed.add(executor);
      }
    }
  }

  /** An attempt on this executor has ended. */
  vacate(id: string): void {
    const executor = this.byId.get(id);
    if (!executor) return;
    if (--executor.running < executor.threads) this.idle.add(executor);
    this.changed.add(executor);
  }

  dispatch(launch: Launch): void {
    for (const executor of this.changed) {
      for (let local = executor.local.first; local; local = executor.local.first) {
        // A backlog of local tasks never leaves a thread idle, so another job's turn has to be given here.
        const other = this.anywhere.first;
        const queue = other && other.share.usedMs < local.share.usedMs ? this.anywhere : executor.local;
        if (!this.hasRoom(executor, queue.first, LOCAL_TASKS_PER_THREAD)) break;
        this.assign(executor, queue, launch);
      }
    }
    // An executor that still has a free thread rejoins the set at its end, which deals tasks out in turn.
    for (const executor of this.idle) {
      const task = this.anywhere.first;
      if (!task) break;
      if (this.hasRoom(executor, task, 1)) this.assign(executor, this.anywhere, launch);
    }
    for (const executor of this.changed) {
      while (this.hasRoom(executor, this.anywhere.first, 1)) this.assign(executor, this.anywhere, launch);
    }
    this.changed.clear();
  }

  /** Gives idle executors the tasks that have waited too long for a busy one. */
  steal(now: number, launch: Launch): void {
    const isOverdue = (task?: ReadyTask): boolean =>
      task !== undefined && !task.pinnedTo && task.purpose !== 'start' && now - task.readyAt > this.policy.localityWait;
    for (const victim of this.byId.values()) {
      for (const thief of this.idle) {
        if (!isOverdue(victim.local.first)) break;
        if (this.hasRoom(thief, victim.local.first, 1)) this.assign(thief, victim.local, launch);
      }
    }
  }

  get hasIdleThread(): boolean {
    return this.idle.size > 0;
  }

  /** Takes a free thread on any executor but `busy`, if there is one, and names its executor. */
  occupyOtherThan(busy: string): string | undefined {
    for (const executor of this.idle) if (executor.id !== busy) return this.occupy(executor);
    return undefined;
  }

  private occupy(executor: ExecutorState): string {
    this.idle.delete(executor);
    if (++executor.running < executor.threads) this.idle.add(executor);
    return executor.id;
  }

  private hasRoom(executor: ExecutorState, task: ReadyTask | undefined, tasksPerThread: number): boolean {
    if (!task) return false;
    let reserved = 0;
    for (const [{ share }, threads] of executor.reserved) if (share.usedMs < task.share.usedMs) reserved += threads;
    if (reserved > 0) return executor.running < executor.threads - reserved;
    return executor.running < executor.threads * (isQuick(task) ? QUICK_TASKS_PER_THREAD : tasksPerThread);
  }

  private assign(executor: ExecutorState, queue: FairQueue<ReadyTask>, launch: Launch): void {
    launch(queue.shift(), this.occupy(executor));
  }

  /**
   * A task goes where most of its cached input is. Without any, a task that caches its output goes to its
   * partition's home, so that datasets with equal partition counts end up side by side and evenly spread.
   */
  private preferredExecutor(task: ReadyTask): ExecutorState | undefined {
    if (task.pinnedTo) return this.byId.get(task.pinnedTo);
    const { node, partition, pipeline } = task;
    const home = this.byThread[Math.floor((partition * this.byThread.length) / node.partitions)];
    if (task.purpose === 'start') return home;

    const bytesAt = new Map<string, number>();
    let best: string | undefined;
    pipeline.steps
      .filter(step => step.from === 'cache' || step.from === 'shuffle')
      .forEach((step, index) => {
        if (step.from !== 'cache') return;
        const { executor: id } = step.blocks[0];
        const bytes = (bytesAt.get(id) ?? 0) + pipeline.sources[index].sizes[step.partition];
        bytesAt.set(id, bytes);
        if (best === undefined || bytes > bytesAt.get(best)!) best = id;
      });
    if (best !== undefined) return this.byId.get(best);
    return node.role.kind === 'records' ? home : undefined;
  }
}
