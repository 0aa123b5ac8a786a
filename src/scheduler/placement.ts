import type { Policy } from './policy.js';
import { Queue } from './queue.js';
import { isQuick, type ReadyTask } from './task.js';

const QUICK_TASKS_A_THREAD = 32;
/** One running, and one whose inputs are being fetched. */
const LOCAL_TASKS_A_THREAD = 2;

interface Seat {
  executor: string;
  threads: number;
  /** A replacement takes the number of the executor that it replaces, so partitions keep their homes. */
  number: number;
  running: number;
  /** Tasks that should run here. */
  local: Queue<ReadyTask>;
}

type Launch = (task: ReadyTask, executor: string) => void;

/** Decides where and when each ready task runs. The cost of a decision does not grow with the fleet. */
export class Placement {
  private readonly seats = new Map<string, Seat>();
  /** One entry a compute thread, in seat order. */
  private slots: Seat[] = [];
  /** Tasks that may run anywhere. */
  private anywhere = new Queue<ReadyTask>();
  private readonly idle = new Set<Seat>();
  private readonly changed = new Set<Seat>();

  constructor(private readonly policy: Policy) {}

  get size(): number {
    return this.seats.size;
  }

  executors(): Iterable<string> {
    return this.seats.keys();
  }

  has(executor: string): boolean {
    return this.seats.has(executor);
  }

  join(executor: string, threads: number): void {
    const taken = new Set(Array.from(this.seats.values(), seat => seat.number));
    let number = 0;
    while (taken.has(number)) number++;
    const seat = { executor, threads, number, running: 0, local: new Queue<ReadyTask>() };
    this.seats.set(executor, seat);
    this.idle.add(seat);
    this.slots = [...this.slots, ...Array<Seat>(threads).fill(seat)].sort((a, b) => a.number - b.number);
  }

  leave(executor: string): void {
    const seat = this.seats.get(executor)!;
    this.seats.delete(executor);
    this.idle.delete(seat);
    this.changed.delete(seat);
    this.slots = this.slots.filter(slot => slot !== seat);
  }

  clearQueues(): void {
    this.anywhere = new Queue();
    for (const seat of this.seats.values()) seat.local = new Queue();
  }

  enqueue(task: ReadyTask): void {
    const seat = this.preferredSeat(task);
    (seat?.local ?? this.anywhere).push(task);
    if (seat) this.changed.add(seat);
  }

  /** An attempt on this executor has ended. */
  vacate(executor: string): void {
    const seat = this.seats.get(executor);
    if (!seat) return;
    if (--seat.running < seat.threads) this.idle.add(seat);
    this.changed.add(seat);
  }

  dispatch(launch: Launch): void {
    for (const seat of this.changed) {
      while (this.hasRoom(seat, seat.local.first, LOCAL_TASKS_A_THREAD)) this.assign(seat, seat.local, launch);
    }
    // An executor that still has a free thread rejoins the set at its end, which deals tasks out in turn.
    for (const seat of this.idle) {
      if (this.anywhere.length === 0) break;
      this.assign(seat, this.anywhere, launch);
    }
    for (const seat of this.changed) {
      while (this.hasRoom(seat, this.anywhere.first, 1)) this.assign(seat, this.anywhere, launch);
    }
    this.changed.clear();
  }

  /** Gives idle executors the tasks that have waited too long for a busy one. */
  steal(now: number, launch: Launch): void {
    const isOverdue = (task?: ReadyTask): boolean =>
      task !== undefined && !task.pinnedTo && task.purpose !== 'start' && now - task.readyAt > this.policy.localityWait;
    for (const victim of this.seats.values()) {
      for (const thief of this.idle) {
        if (!isOverdue(victim.local.first)) break;
        this.assign(thief, victim.local, launch);
      }
    }
  }

  get hasIdleThread(): boolean {
    return this.idle.size > 0;
  }

  /** Takes a free thread on any executor but `busy`, if there is one, and names its executor. */
  occupyOtherThan(busy: string): string | undefined {
    for (const seat of this.idle) if (seat.executor !== busy) return this.occupy(seat);
    return undefined;
  }

  private occupy(seat: Seat): string {
    this.idle.delete(seat);
    if (++seat.running < seat.threads) this.idle.add(seat);
    return seat.executor;
  }

  private hasRoom(seat: Seat, task: ReadyTask | undefined, tasksAThread: number): boolean {
    if (!task) return false;
    return seat.running < seat.threads * (isQuick(task) ? QUICK_TASKS_A_THREAD : tasksAThread);
  }

  private assign(seat: Seat, queue: Queue<ReadyTask>, launch: Launch): void {
    launch(queue.shift()!, this.occupy(seat));
  }

  /**
   * A task goes where most of its cached input is. Without any, a task that caches its output goes to its
   * partition's home, so that datasets with equal partition counts end up side by side and evenly spread.
   */
  private preferredSeat(task: ReadyTask): Seat | undefined {
    if (task.pinnedTo) return this.seats.get(task.pinnedTo);
    const { node, partition, pipeline } = task;
    const home = this.slots[Math.floor((partition * this.slots.length) / node.partitions)];
    if (task.purpose === 'start') return home;

    const bytesAt = new Map<string, number>();
    let best: string | undefined;
    pipeline.steps
      .filter(step => step.from === 'cache' || step.from === 'shuffle')
      .forEach((step, index) => {
        if (step.from !== 'cache') return;
        const { executor } = step.blocks[0];
        const bytes = (bytesAt.get(executor) ?? 0) + pipeline.sources[index].sizes[step.partition];
        bytesAt.set(executor, bytes);
        if (best === undefined || bytes > bytesAt.get(best)!) best = executor;
      });
    if (best !== undefined) return this.seats.get(best);
    return node.role.kind === 'records' ? home : undefined;
  }
}
