import { randomBytes } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { InputError, JobError } from '../errors.js';
import type { PlanNode } from '../scheduler/plan.js';
import type { Policy } from '../scheduler/policy.js';
import { localDisk } from '../storage/disk.js';
import { systemClock } from './clock.js';
import { Driver } from './driver.js';
import { localLinks } from './link.js';
import { LocalProcesses, type Launcher } from './local-processes.js';
import { defaultMemory, startExecutor, type Resources } from './machine.js';
import type { FromExecutor, ToExecutor } from './messages.js';
import { Scratch } from './scratch.js';
import type { Listener } from './sockets/socket-link.js';
import { Sweeper } from './sweeper.js';

/** A driver with executors to work for it: real ones, or a simulation's. */
export interface Fleet {
  driver: Driver;
  /** Where executors can join, if they can. */
  url?: string;
  /** A temporary folder that every executor can reach. A simulation has none. */
  sharedFolder?: string;
  /** Releases `node` once the program can no longer reach `handle`. */
  watch(handle: object, node: PlanNode): void;
  close(): Promise<void>;
}

export interface FleetOptions {
  /** Executor processes to start on this machine. With none, and no `listen`, one executor is embedded. */
  executors?: number;
  /** Compute threads an executor. By default the executors share this machine's cores. */
  threads?: number;
  /** An executor's budget in bytes, beyond which it spills to disk. By default they share half the machine's memory. */
  memory?: number;
  /** The limit in bytes of each compute thread's JavaScript heap. By default it is Node's. */
  heap?: number;
  /** Where executors started by hand can join. The defaults are loopback and any free port. */
  listen?: { host?: string; port?: number };
  /** The secret that executors must prove. By default `ARCFLOW_TOKEN`, or a random one if none joins by hand. */
  token?: string;
  /** How many executors must have joined before the context is ready. By default, those that it starts. */
  waitFor?: number;
  /** Called with the driver's address before it waits for executors. */
  onListening?: (url: string) => void;
  /** A folder for checkpoints that every executor can reach by this path. By default the temporary folder. */
  checkpointDir?: string;
  /** Milliseconds of silence after which an executor is given up. */
  heartbeatTimeout?: number;
}

const HEARTBEAT_TIMEOUT_MS = 10_000;

/** The fleet on this machine: one embedded executor, or a listener with local processes and whoever else joins. */
export class RealFleet implements Fleet {
  readonly driver: Driver;
  private readonly scratch: Scratch;
  private readonly resources: Resources;
  private readonly sweeper: Sweeper;
  private listener: Listener | undefined;
  private launcher: Launcher | undefined;
  /** All else is unreferenced, so the process lives exactly as long as something is being waited for. */
  private readonly keepAlive = setInterval(() => {}, 1 << 30);

  static async start(options: FleetOptions, policy: Policy): Promise<RealFleet> {
    const fleet = new RealFleet(options, policy);
    try {
      await fleet.recruit(options, policy);
    } catch (error) {
      await fleet.close();
      throw error;
    }
    fleet.keepAlive.unref();
    return fleet;
  }

  private constructor(options: FleetOptions, policy: Policy) {
    const sharers = options.executors || 1;
    const { threads = Math.max(1, Math.floor(availableParallelism() / sharers)), heap } = options;
    this.resources = { threads, memory: options.memory ?? defaultMemory(sharers), heap };
    try {
      this.scratch = new Scratch(options.checkpointDir);
    } catch (error) {
      clearInterval(this.keepAlive);
      throw new InputError(`cannot make a folder for checkpoints: ${(error as Error).message}`);
    }
    this.driver = new Driver({
      clock: systemClock,
      disk: localDisk,
      policy,
      checkpointFolder: this.scratch.folder,
      heartbeatTimeout: options.heartbeatTimeout ?? HEARTBEAT_TIMEOUT_MS,
      onLost: executor => this.launcher?.dismiss(executor),
    });
    this.sweeper = new Sweeper(this.driver, Math.min(this.resources.memory / 8, 256 << 20));
    let jobs = 0;
    this.driver.subscribe(({ type }) => {
      if (type === 'jobStarted' && jobs++ === 0) this.keepAlive.ref();
      if (type === 'jobEnded' && --jobs === 0) this.keepAlive.unref();
    });
  }

  get sharedFolder(): string {
    return this.scratch.folder;
  }

  get url(): string | undefined {
    return this.listener?.url;
  }

  watch(handle: object, node: PlanNode): void {
    this.sweeper.watch(handle, node);
  }

  async close(): Promise<void> {
    const stopped = this.launcher?.stop();
    this.driver.close();
    this.listener?.close();
    await stopped;
    this.scratch.remove();
    clearInterval(this.keepAlive);
  }

  private async recruit(options: FleetOptions, policy: Policy): Promise<void> {
    const { driver, resources } = this;
    const { executors: count = 0 } = options;
    const joined = new Set<number>();
    let giveUp: (error: Error) => void = () => {};
    const wanted = options.waitFor ?? Math.max(count, options.listen ? 0 : 1);
    const ready = new Promise<void>((resolve, reject) => {
      giveUp = reject;
      if (wanted === 0) resolve();
      driver.subscribe(event => {
        if (event.type !== 'executorJoined') return;
        joined.add(driver.roster.members.get(event.executor)?.pid ?? -1);
        if (driver.roster.members.size >= wanted) resolve();
      });
    });

    if (count === 0 && !options.listen) {
      const [toExecutor, toDriver] = localLinks<FromExecutor, ToExecutor>();
      driver.roster.admit(toExecutor);
      startExecutor(toDriver, resources, this.scratch.folder);
      return ready;
    }

    const given = options.token ?? process.env.ARCFLOW_TOKEN;
    if (options.listen && !given) {
      throw new InputError('executors that join by hand need a secret; set ARCFLOW_TOKEN here and for each of them');
    }
    const secret = given || randomBytes(32).toString('hex');
    const { listen } = await import('./sockets/socket-link.js');
    this.listener = await listen<FromExecutor, ToExecutor>(options.listen ?? {}, secret, link =>
      driver.roster.admit(link),
    );
    const { url } = this.listener;
    options.onListening?.(url);
    const onFailure = (reason: string): void => giveUp(new JobError(reason));
    this.launcher = new LocalProcesses({
      ...resources,
      url,
      secret,
      count,
      onFailure,
      hasJoined: pid => joined.has(pid),
    });
    const cancelTimer = systemClock.after(policy.executorWait, () => {
      onFailure(
        `only ${driver.roster.members.size} of ${wanted} executors joined ${url} in ${policy.executorWait / 1000} s`,
      );
    });
    await ready.finally(cancelTimer);
  }
}
