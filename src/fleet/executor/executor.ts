import { sideBlockIds, type BlockRef, type Failure, type Report, type TaskSpec } from '../../scheduler/protocol.js';
import { BlockStore } from '../../storage/block-store.js';
import { CheckpointStore } from '../../storage/checkpoint-store.js';
import type { Disk } from '../../storage/disk.js';
import { Reclaimer } from '../../wire/shared-memory.js';
import { failureOf } from '../failures.js';
import { FileRelay } from '../files/file-relay.js';
import { every, type Clock } from '../host/clock.js';
import { CHECKS_PER_TIMEOUT, HeartbeatMonitor } from '../links/heartbeat.js';
import type { DriverLink, FromThread, Hello, PeerLink, ThreadLink, ToExecutor } from '../links/messages.js';
import { reclaimThreshold } from '../thread/workspace.js';
import { InputFetch } from './input-fetch.js';
import { Peers } from './peers.js';
import { SuperstepRouter } from './superstep-router.js';
import { ThreadPool } from './thread-pool.js';

/** The machine under an executor: real, or simulated. */
export interface Machine {
  clock: Clock;
  disk: Disk;
  /** A folder of this executor's own. */
  scratchFolder: string;
  /** The executor's byte budget. Half is for stored blocks, and half is divided among running tasks. */
  memory: number;
  spawnThread(): ThreadLink;
  dial(address: string): PeerLink;
}

interface ActiveTask {
  spec: TaskSpec;
  inputFetch: InputFetch;
  cancelled: boolean;
}

/**
 * An executor's I/O thread. It keeps the blocks, talks to the driver and to peers, and feeds the compute threads.
 * It runs no user code, so it answers even while every task spins.
 */
export class Executor {
  /** Called when the link to the driver has closed, which ends the executor. */
  onStop: (end: { reason: string; refused: boolean }) => void = () => {};
  /** Called for each heartbeat timeout that passes without a word from the driver, which may only be busy. */
  onSilence: () => void = () => {};
  readonly store: BlockStore;
  private readonly pool: ThreadPool;
  private readonly peers: Peers;
  private readonly reclaimer: Reclaimer;
  private readonly tasks = new Map<number, ActiveTask>();
  private readonly router: SuperstepRouter;
  private readonly files: FileRelay;
  /** The blocks of each shuffle that tasks here have read. */
  private readonly listings = new Map<number, BlockRef[]>();
  private checkpoints!: CheckpointStore;
  private id = '';
  private lastAttempt = -1;
  private refused = false;
  private stopHeartbeat = (): void => {};

  constructor(
    private readonly driver: DriverLink,
    private readonly machine: Machine,
    hello: Omit<Hello, 'type'>,
  ) {
    const { clock, disk, scratchFolder: folder, memory } = machine;
    this.files = new FileRelay(question => driver.send(question), folder);
    this.reclaimer = new Reclaimer(reclaimThreshold(memory / 2));
    this.store = new BlockStore({
      disk,
      folder,
      memory: memory / 2,
      onRelease: (id, bytes) => {
        this.pool.forget([], [id]);
        this.reclaimer.released(bytes);
      },
    });
    this.pool = new ThreadPool(hello.threads, () => machine.spawnThread(), clock, {
      message: (thread, message) => this.hearThread(thread, message),
      died: (thread, tasks, reason, stopped) => this.threadDied(thread, tasks, reason, stopped),
      holdsState: thread => this.router.holdsState(thread),
      broken: reason => this.giveUp(`its compute threads keep dying: ${reason}`),
    });
    this.peers = new Peers({
      disk,
      store: this.store,
      dial: address => machine.dial(address),
      onMail: ({ run, step, mail }) => this.router.deliver(run, step, mail),
      onBroken: (peer, reason) => this.router.peerBroken(peer, reason),
      onUnreachable: peer => driver.send({ type: 'unreachable', peer }),
    });
    const { pool, peers } = this;
    this.router = new SuperstepRouter({ self: () => this.id, pool, peers, report: report => driver.send(report) });
    driver.onMessage = message => this.hearDriver(message);
    driver.onClose = reason => this.stop(reason);
    driver.send({ type: 'hello', ...hello });
  }

  acceptPeer(link: PeerLink): void {
    this.peers.accept(link);
  }

  private get taskMemory(): number {
    return this.machine.memory / 2 / this.pool.size;
  }

  private hearDriver(message: ToExecutor): void {
    switch (message.type) {
      case 'welcome':
        return this.id ? undefined : this.welcome(message);
      case 'heartbeat':
        return;
      case 'measure':
        return this.driver.send({ type: 'memory', stored: this.store.memoryUsed, resident: process.memoryUsage.rss() });
      case 'refused':
        return this.giveUp(message.reason);
      case 'peer':
        return this.peers.update(message.id, message.address);
      case 'modules':
        return this.pool.load(message.modules);
      case 'raise':
        return this.pool.raise(message.variable, message.value);
      case 'file':
        return this.files.answer(message);
      case 'task':
        if (message.task.attempt <= this.lastAttempt) return;
        this.lastAttempt = message.task.attempt;
        this.pool.define(message.definitions);
        return this.accept(message.task);
      case 'cancel':
        this.removeSideOutputs(message);
        return this.cancel(message.attempt);
      case 'superstep':
        return this.router.begin(message.superstep);
      case 'endRun':
        return this.router.end(message.run);
      case 'forget':
        for (const node of message.nodes) this.listings.delete(node);
        this.pool.forget(message.nodes, message.blocks);
        return message.blocks.forEach(id => this.store.remove(id));
    }
  }

  private welcome({ id, checkpointFolder, heartbeatMs }: Extract<ToExecutor, { type: 'welcome' }>): void {
    const { clock, disk, scratchFolder, memory } = this.machine;
    const { pool, peers, taskMemory } = this;
    this.id = id;
    this.checkpoints = new CheckpointStore(disk, checkpointFolder);
    pool.configure({ scratchFolder, checkpointFolder, taskMemory, storeMemory: memory / 2 });
    const monitor = new HeartbeatMonitor(this.driver);
    this.stopHeartbeat = every(clock, heartbeatMs, () => {
      const silentChecks = monitor.check();
      if (silentChecks === 0) this.driver.send({ type: 'heartbeat' });
      else if (silentChecks % CHECKS_PER_TIMEOUT === 0) this.onSilence();
      peers.checkHeartbeats();
    });
  }

  private accept(spec: TaskSpec): void {
    const { disk, scratchFolder: folder } = this.machine;
    for (const step of spec.steps) {
      if (step.from !== 'shuffle') continue;
      if (step.blocks.length > 0) this.listings.set(step.node, step.blocks);
      else step.blocks = this.listings.get(step.node)!;
    }
    const [root] = spec.steps;
    const run = spec.goal.kind === 'start' ? spec.goal.run : root.from === 'program' ? root.run : undefined;
    const thread = run === undefined ? undefined : this.router.threadFor(run, root.partition);
    const options = { self: this.id, store: this.store, peers: this.peers, disk, folder, memory: this.taskMemory / 4 };
    const inputFetch = new InputFetch(spec, options, outcome => {
      if ('inputs' in outcome) this.pool.submit({ spec, inputs: outcome.inputs, thread });
      else this.conclude(spec.attempt, { type: 'failed', attempt: spec.attempt, failure: outcome.failure });
    });
    this.tasks.set(spec.attempt, { spec, inputFetch, cancelled: false });
    inputFetch.start();
  }

  private cancel(attempt: number): void {
    const task = this.tasks.get(attempt);
    if (task) task.cancelled = true;
    if (!task || !this.pool.cancel(attempt)) this.conclude(attempt);
  }

  /** Ends an attempt. One that was cancelled, even after it had finished, leaves no block behind. */
  private conclude(attempt: number, report?: Report): void {
    const task = this.tasks.get(attempt);
    this.tasks.delete(attempt);
    task?.inputFetch.discard();
    if (report && task && !task.cancelled) this.driver.send(report);
    if (report?.type === 'done' && !task?.cancelled) return;
    this.store.remove(attempt);
    if (task) this.removeSideOutputs(task.spec);
    if (task?.spec.goal.kind === 'checkpoint') this.checkpoints.remove(task.spec.goal.name);
  }

  private removeSideOutputs(task: Pick<TaskSpec, 'attempt' | 'sideOutputs'>): void {
    const ids = sideBlockIds(task);
    this.pool.forget([], ids);
    for (const id of ids) this.store.remove(id);
  }

  private hearThread(thread: number, message: FromThread): void {
    switch (message.type) {
      case 'done': {
        const { outcome, block, sideBlocks = [] } = message;
        const goal = this.tasks.get(outcome.attempt)?.spec.goal;
        if (goal?.kind === 'start') this.router.started(goal.run, thread);
        try {
          if (block) this.store.put(outcome.attempt, block);
          for (const [id, side] of sideBlocks) this.store.put(id, side);
        } catch (error) {
          return this.conclude(outcome.attempt, {
            type: 'failed',
            attempt: outcome.attempt,
            failure: failureOf(error),
          });
        }
        if (!block) this.reclaimer.released(outcome.bytes);
        return this.conclude(outcome.attempt, { type: 'done', outcome });
      }
      case 'failed':
        return this.conclude(message.attempt, message);
      case 'stepped':
        this.reclaimer.released(message.outcomes.reduce((sum, outcome) => sum + outcome.bytes, 0));
        return this.router.stepped(thread, message);
      case 'runFailed':
        return this.router.stepped(thread, message);
      case 'file':
        return this.files.ask(message.request, message.replyBuffer);
      case 'offer':
        // The witness leaves first. Nothing here may prune by a value whose evidence could still die with us.
        this.driver.send(message);
        return this.pool.raise(message.variable, message.value);
    }
  }

  /** Only what was running can have caused a crash. Tasks that were queued behind it are not to blame. */
  private threadDied(thread: number, tasks: TaskSpec[], message: string, stopped: boolean): void {
    const blameless: Failure = { kind: 'unavailable', blocks: [], message, interrupted: stopped };
    const failure: Failure = stopped ? blameless : { kind: 'crash', message };
    this.router.threadDied(thread, failure);
    tasks.forEach(({ attempt }, place) => {
      this.machine.disk.remove(`${this.machine.scratchFolder}/block-${attempt}`);
      this.conclude(attempt, { type: 'failed', attempt, failure: place === 0 ? failure : blameless });
    });
  }

  /** Joining again would end the same way. */
  private giveUp(reason: string): void {
    this.refused = true;
    this.driver.close(reason);
  }

  private stop(reason: string): void {
    this.stopHeartbeat();
    this.pool.close();
    this.peers.close();
    this.onStop({ reason, refused: this.refused });
  }
}
