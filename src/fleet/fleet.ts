import { randomBytes } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { InputError, JobError } from '../errors.js';
import { requireNode } from '../installation.js';
import type { PlanNode } from '../scheduler/lineage/plan.js';
import type { Policy } from '../scheduler/policy.js';
import { ContextCleaner } from './driver/context-cleaner.js';
import { Driver } from './driver/driver.js';
import { defaultMemory, startExecutor, type Resources } from './executor/machine.js';
import { machineDisk } from './files/routed-disk.js';
import type { FleetOptions } from './fleet-options.js';
import { systemClock } from './host/clock.js';
import { Scratch } from './host/scratch.js';
import type { ClusterOptions, Launcher, PreparedCluster } from './launchers/launcher.js';
import { localLinks } from './links/link.js';
import type { FromExecutor, ToExecutor } from './links/messages.js';
import type { JobRecord } from './resume/job-record.js';
import type { Listener } from './sockets/listener.js';

/** A driver with executors to work for it: real ones, or a simulation's. */
export interface Fleet {
  driver: Driver;
  /** Where executors can join, if they can. */
  url?: string;
  /** A temporary folder on the driver, whose files executors can read. A simulation has none. */
  sharedFolder?: string;
  /** Releases `node` once the program can no longer reach `handle`. */
  watch(handle: object, node: PlanNode): void;
  close(): Promise<void>;
}

export type { FleetOptions };

const HEARTBEAT_TIMEOUT_MS = 10_000;
/** A cluster may keep a job in its queue for a while. */
const CLUSTER_WAIT_MS = 600_000;

/** One embedded executor, or a listener with the executors that a launcher starts and whoever else joins. */
export class RealFleet implements Fleet {
  readonly driver: Driver;
  private readonly scratch: Scratch;
  private readonly resources: Resources;
  private readonly cleaner: ContextCleaner;
  private listener: Listener | undefined;
  private launcher: Launcher | undefined;
  /** All else is unreferenced, so the process lives exactly as long as something is being waited for. */
  private readonly keepAlive = setInterval(() => {}, 1 << 30);

  static async start(options: FleetOptions, given: Policy): Promise<RealFleet> {
    requireNode();
    const policy = withClusterDefaults(given, options);
    const { checkpointDir, adoptCheckpoint } = options;
    const record =
      checkpointDir === undefined
        ? undefined
        : (await import('./resume/job-record.js')).JobRecord.at(checkpointDir, adoptCheckpoint);
    const fleet = new RealFleet(options, policy, record);
    try {
      await fleet.startExecutors(options, policy);
    } catch (error) {
      await fleet.close();
      throw error;
    }
    fleet.keepAlive.unref();
    return fleet;
  }

  private constructor(options: FleetOptions, policy: Policy, record: JobRecord | undefined) {
    const sharers = options.executors || 1;
    const { threads = Math.max(1, Math.floor(availableParallelism() / sharers)), heap } = options;
    this.resources = { threads, memory: options.memory ?? defaultMemory(sharers), heap };
    try {
      this.scratch = new Scratch();
    } catch (error) {
      clearInterval(this.keepAlive);
      throw new InputError(`cannot make a temporary folder: ${(error as Error).message}`);
    }
    this.driver = new Driver({
      clock: systemClock,
      disk: machineDisk,
      policy,
      checkpointFolder: record?.folder.pathOf(record.folder.run) ?? this.scratch.folder,
      record,
      heartbeatTimeout: options.heartbeatTimeout ?? HEARTBEAT_TIMEOUT_MS,
      randomness: { seed: randomBytes(6).readUIntLE(0, 6) },
      onLost: executor => this.launcher?.dismiss?.(executor),
    });
    this.cleaner = new ContextCleaner(this.driver, Math.min(this.resources.memory / 8, 256 << 20));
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
    this.cleaner.watch(handle, node);
  }

  async close(): Promise<void> {
    this.keepAlive.ref();
    const stopped = this.launcher?.stop();
    this.driver.close();
    this.listener?.close();
    await stopped;
    clearInterval(this.keepAlive);
    this.scratch.remove();
    this.driver.resumption?.close(this.driver.endedWell);
  }

  private async startExecutors(options: FleetOptions, policy: Policy): Promise<void> {
    const { driver, resources } = this;
    const isAlone = !options.executors && !options.cluster && !options.listen;
    // A task that overruns its heap can abort its whole process, so an executor with a limit is not embedded.
    const isIsolated = isAlone && options.heap !== undefined;
    const count = options.executors || (options.cluster || isIsolated ? 1 : 0);
    const joined = new Set<number>();
    let giveUp: (error: Error) => void = () => {};
    const wanted = options.waitFor ?? Math.max(count, options.listen ? 0 : 1);
    const ready = new Promise<void>((resolve, reject) => {
      giveUp = reject;
      if (wanted === 0) resolve();
      driver.subscribe(event => {
        if (event.type !== 'executorJoined') return;
        joined.add(driver.registry.executors.get(event.executor)?.pid ?? -1);
        if (driver.registry.executors.size >= wanted) resolve();
      });
    });

    if (isAlone && wanted > 1) {
      throw new InputError(`cannot wait for ${wanted} executors, since none can join; set --executors or --listen`);
    }
    if (isAlone && !isIsolated) {
      const [toExecutor, toDriver] = localLinks<FromExecutor, ToExecutor>();
      driver.registry.admit(toExecutor);
      startExecutor(toDriver, resources, this.scratch.folder);
      return ready;
    }

    const given = options.token ?? process.env.ARCFLOW_TOKEN;
    if (options.listen && !options.cluster && !given) {
      throw new InputError('executors that join by hand need a secret; set ARCFLOW_TOKEN here and for each of them');
    }
    const secret = given || randomBytes(32).toString('hex');
    const cluster = options.cluster ? await prepareCluster(options.cluster) : undefined;
    const { advertise, tls = cluster && true } = options;
    const { port, host = cluster && '0.0.0.0' } = options.listen ?? {};
    const { LocalProcesses } = await import('./launchers/local-processes.js');
    const { listen } = await import('./sockets/listener.js');
    const place = { host, port, advertise, tls, archive: cluster?.archive };
    this.listener = await listen<FromExecutor, ToExecutor>(place, secret, link => driver.registry.admit(link));
    const { url } = this.listener;
    options.onListening?.(url);

    const request = { url, secret, count, onFailure: (reason: string) => giveUp(new JobError(reason)) };
    const { threads, memory, heap } = options;
    this.launcher =
      cluster?.launch({ ...request, threads, memory, heap }) ??
      new LocalProcesses({ ...request, ...resources }, pid => joined.has(pid));
    driver.registry.diagnose = executor => this.launcher?.diagnose?.(executor);
    const cancelTimer = systemClock.after(policy.executorWait, () => {
      const { size } = driver.registry.executors;
      request.onFailure(`only ${size} of ${wanted} executors joined ${url} in ${policy.executorWait / 1000} s`);
    });
    await ready.finally(cancelTimer);
    giveUp = error => process.emitWarning(error.message);
  }
}

async function prepareCluster(cluster: string | ClusterOptions): Promise<PreparedCluster> {
  const launchers = await import('./launchers/cluster.js');
  return launchers.prepareCluster(typeof cluster === 'string' ? { manager: cluster } : cluster);
}

/** The scheduler's defaults for executors on other machines. */
function withClusterDefaults(policy: Policy, options: FleetOptions & Partial<Policy>): Policy {
  const { cluster, listen, speculation = Boolean(cluster ?? listen), executorWait } = options;
  return { ...policy, speculation, executorWait: executorWait ?? (cluster ? CLUSTER_WAIT_MS : policy.executorWait) };
}
