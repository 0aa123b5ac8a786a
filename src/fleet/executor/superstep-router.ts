import type { Failure, Report, SuperstepSpec } from '../../scheduler/protocol.js';
import type { FromThread, Mail } from '../links/messages.js';
import type { Peers } from './peers.js';
import type { ThreadPool } from './thread-pool.js';

interface Run {
  hosts: string[];
  threadOf: Map<number, number>;
  /** The threads on which a partition has been started. */
  statefulThreads: Set<number>;
  /** Mail by the step that sent it, then by receiver, then by sender. */
  mail: Map<number, Map<number, Map<number, Mail>>>;
  /** The current step, and the threads that have not begun it for want of mail. */
  order?: SuperstepSpec;
  waiting: Map<number, SuperstepSpec['partitions']>;
  busyThreads: Set<number>;
}

interface RouterOptions {
  self(): string;
  pool: ThreadPool;
  peers: Peers;
  report(report: Report): void;
}

/** Carries the mail of partition programs, and starts a thread's superstep once all its mail is in. */
export class SuperstepRouter {
  private readonly runs = new Map<number, Run>();
  /** Runs that have ended while a thread was still in their step. */
  private readonly ending = new Map<number, Run>();

  constructor(private readonly options: RouterOptions) {}

  /** The thread for a partition's state. The partitions of a run are dealt out to the threads in turn. */
  threadFor(runId: number, partition: number): number {
    let run = this.runs.get(runId);
    if (!run) {
      run = {
        hosts: [],
        threadOf: new Map(),
        statefulThreads: new Set(),
        mail: new Map(),
        waiting: new Map(),
        busyThreads: new Set(),
      };
      this.runs.set(runId, run);
    }
    if (!run.threadOf.has(partition)) run.threadOf.set(partition, run.threadOf.size % this.options.pool.size);
    return run.threadOf.get(partition)!;
  }

  started(runId: number, thread: number): void {
    this.runs.get(runId)?.statefulThreads.add(thread);
  }

  holdsState(thread: number): boolean {
    for (const run of this.runs.values()) if (run.statefulThreads.has(thread)) return true;
    return false;
  }

  begin(order: SuperstepSpec): void {
    const run = this.runs.get(order.run);
    if (!run || (run.order && run.order.step >= order.step)) return;
    run.hosts = order.hosts ?? run.hosts;
    run.order = order;
    for (const share of order.partitions) {
      const thread = run.threadOf.get(share[0])!;
      run.waiting.set(thread, [...(run.waiting.get(thread) ?? []), share]);
    }
    this.startReadyThreads(run);
  }

  deliver(runId: number, step: number, mail: Mail[]): void {
    const run = this.runs.get(runId);
    if (!run || step < (run.order?.step ?? 0) - 1) return;
    if (!run.mail.has(step)) run.mail.set(step, new Map());
    const byReceiver = run.mail.get(step)!;
    for (const message of mail)
      byReceiver.set(message.to, (byReceiver.get(message.to) ?? new Map()).set(message.from, message));
    this.startReadyThreads(run);
  }

  /** A thread has finished its step. Its mail goes out ahead of the report that will start the next one. */
  stepped(thread: number, message: Extract<FromThread, { type: 'stepped' | 'runFailed' }>): void {
    const run = this.runs.get(message.run) ?? this.ending.get(message.run);
    run?.busyThreads.delete(thread);
    if (!run || !this.runs.has(message.run)) return;
    if (message.type === 'runFailed') return this.fail(message.run, message.failure);

    const { run: runId, step, outcomes } = message;
    const byHost = new Map<string, Mail[]>();
    for (const item of message.mail) {
      const host = run.hosts[item.to];
      if (byHost.has(host)) byHost.get(host)!.push(item);
      else byHost.set(host, [item]);
    }
    for (const [host, mail] of byHost) {
      if (host === this.options.self()) this.deliver(runId, step, mail);
      else this.options.peers.mail(host, { type: 'mail', run: runId, step, mail });
    }
    this.options.report({ type: 'stepped', run: runId, step, outcomes });
  }

  /**
   * A run that was only waiting for the thread goes on with its successor. Otherwise, on slow machines, each rollback
   * would stop a thread, and each stopped thread would cause a rollback.
   */
  threadDied(thread: number, failure: Failure): void {
    for (const [id, run] of this.runs) if (run.statefulThreads.has(thread)) this.fail(id, failure);
    for (const run of [...this.runs.values(), ...this.ending.values()]) run.busyThreads.delete(thread);
  }

  peerBroken(peer: string, reason: string): void {
    const failure: Failure = { kind: 'unavailable', blocks: [], message: `the link to ${peer} closed: ${reason}` };
    for (const [id, run] of this.runs) if (run.hosts.includes(peer)) this.fail(id, failure);
  }

  end(runId: number): void {
    const run = this.runs.get(runId);
    if (!run) return;
    const { pool } = this.options;
    this.runs.delete(runId);
    pool.broadcast({ type: 'endRun', run: runId });
    if (run.busyThreads.size > 0) this.ending.set(runId, run);
    for (const thread of run.busyThreads) {
      pool.stopUnlessDone(thread, () => {
        const wasBusy = run.busyThreads.delete(thread);
        if (run.busyThreads.size === 0) this.ending.delete(runId);
        return !wasBusy;
      });
    }
  }

  private fail(run: number, failure: Failure): void {
    this.options.report({ type: 'runFailed', run, failure });
  }

  private startReadyThreads(run: Run): void {
    if (!run.order) return;
    const { run: runId, step, command, redraws, snapshot } = run.order;
    const byReceiver = run.mail.get(step - 1);
    for (const [thread, shares] of run.waiting) {
      if (shares.some(([partition, senders]) => (byReceiver?.get(partition)?.size ?? 0) < senders)) continue;
      run.waiting.delete(thread);
      run.busyThreads.add(thread);
      const inboxes = shares.map(([partition]): [number, Mail[]] => [
        partition,
        [...(byReceiver?.get(partition)?.values() ?? [])],
      ]);
      this.options.pool.send(thread, { type: 'superstep', run: runId, step, command, redraws, snapshot, inboxes });
    }
    if (run.waiting.size === 0) run.mail.delete(step - 1);
  }
}
