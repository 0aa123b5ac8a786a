import type { Policy } from '../policy.js';
import { FairQueue, type FairShares, type Share } from './fair-share.js';
import { isQuick, type ReadyTask } from './task.js';

const QUICK_TASKS_PER_THREAD = 32;
/** One running, and one whose inputs are being fetched. */
const LOCAL_TASKS_PER_THREAD = 2;

interface Seat {
  executor: string;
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

type Launch = (task: ReadyTask, executor: string) => void;

/** Decides where and when each ready task runs. The cost of a decision does not grow with the fleet. */
export class Placement {
  private readonly seats = new Map<string, Seat>();
  /** One entry a compute thread, in seat order. */
  private slots: Seat[] = [];
  /** Tasks that may run anywhere. */
  private anywhere = new FairQueue<ReadyTask>();
  private readonly idle = new Set<Seat>();
  private readonly changed = new Set<Seat>();
  private readonly reservations = new Map<Reservation, Set<Seat>>();

  constructor(
    private readonly policy: Policy,
    private readonly shares: FairShares,
  ) {}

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
    const seat: Seat = { executor, threads, number, running: 0, local: new FairQueue(), reserved: new Map() };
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
    this.anywhere = new FairQueue();
    for (const seat of this.seats.values()) seat.local = new FairQueue();
  }

  enqueue(task: ReadyTask): void {
    const seat = this.preferredSeat(task);
    (seat?.local ?? this.anywhere).push(task);
    if (seat) this.changed.add(seat);
  }

  reserve(program: Reservation): void {
    const seats = new Set<Seat>();
    for (const host of program.hosts) {
      const seat = this.seats.get(host)!;
      seat.reserved.set(program, Math.min(seat.threads, (seat.reserved.get(program) ?? 0) + 1));
      seats.add(seat);
    }
    this.reservations.set(program, seats);
  }

  release(program: Reservation): void {
    for (const seat of this.reservations.get(program) ?? []) {
      seat.reserved.delete(program);
      if (this.seats.has(seat.executor)) this.changed.add(seat);
    }
    this.reservations.delete(program);
  }

  /**
   * A program pays for its threads by the clock, so that it cannot hold up other jobs for long whatever it waits for.
   * It pays half, since for half the time the threads are theirs.
   */
  chargeReservations(ms: number): void {
    for (const [program, seats] of this.reservations) {
      for (const seat of seats) {
        this.shares.charge(program.share, (ms * seat.reserved.get(program)!) / 2);
        this.changed.add(seat);
      }
    }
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
      for (let local = seat.local.first; local; local = seat.local.first) {
        // A backlog of local tasks never leaves a thread idle, so another job's turn has to be given here.
        const other = this.anywhere.first;
        const queue = other && other.share.usedMs < local.share.usedMs ? this.anywhere : seat.local;
        if (!this.hasRoom(seat, queue.first, LOCAL_TASKS_PER_THREAD)) break;
        this.assign(seat, queue, launch);
      }
    }
    // An executor that still has a free thread rejoins the set at its end, which deals tasks out in turn.
    for (const seat of this.idle) {
      const task = this.anywhere.first;
      if (!task) break;
      if (this.hasRoom(seat, task, 1)) this.assign(seat, this.anywhere, launch);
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
        if (this.hasRoom(thief, victim.local.first, 1)) this.assign(thief, victim.local, launch);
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

  private hasRoom(seat: Seat, task: ReadyTask | undefined, tasksPerThread: number): boolean {
    if (!task) return false;
    let reserved = 0;
    for (const [{ share }, threads] of seat.reserved) if (share.usedMs < task.share.usedMs) reserved += threads;
    if (reserved > 0) return seat.running < seat.threads - reserved;
    return seat.running < seat.threads * (isQuick(task) ? QUICK_TASKS_PER_THREAD : tasksPerThread);
  }

  private assign(seat: Seat, queue: FairQueue<ReadyTask>, launch: Launch): void {
    launch(queue.shift(), this.occupy(seat));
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
