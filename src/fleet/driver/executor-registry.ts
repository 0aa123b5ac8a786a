import { VERSION } from '../../package-files.js';
import type { Report } from '../../scheduler/protocol.js';
import { modulesInUse } from '../../wire/closures/references.js';
import type { FileQuestion } from '../files/file-protocol.js';
import { CHECKS_PER_TIMEOUT, HeartbeatMonitor } from '../links/heartbeat.js';
import type { ExecutorLink, Hello, MemoryUse, Offer, ToExecutor } from '../links/messages.js';
import { FailureDetector } from './failure-detector.js';

export interface ExecutorInfo {
  id: string;
  host: string;
  pid: number;
}

export interface RegisteredExecutor extends ExecutorInfo {
  threads: number;
  address: string | undefined;
  link: ExecutorLink;
  modulesSent: number;
  monitor: HeartbeatMonitor;
}

export interface RegistryOptions {
  checkpointFolder: string;
  /** How long an executor may be silent before it is given up. */
  heartbeatTimeout: number;
  joined(executor: RegisteredExecutor): void;
  /** `crashed` says that its process aborted, which is the doing of a task and not of the machine. */
  lost(executor: RegisteredExecutor, reason: string, crashed: boolean): void;
  heard(executor: RegisteredExecutor, message: Report | Offer | MemoryUse | FileQuestion): void;
}

/** The executors that a driver has now. */
export class ExecutorRegistry {
  readonly executors = new Map<string, RegisteredExecutor>();
  /** Finds out why an executor whose link has closed crashed, where that can be known. Its loss waits for the answer. */
  diagnose: (executor: ExecutorInfo) => Promise<string | undefined> | undefined = () => undefined;
  private readonly detector = new FailureDetector<RegisteredExecutor>();
  /** Executors that were put out for being cut off from their peers, and have come back too soon. */
  private readonly quarantined = new Map<ExecutorLink, Hello>();
  private joinedSoFar = 0;

  constructor(private readonly options: RegistryOptions) {}

  /** Takes a new, authenticated link, on which an executor is about to introduce itself. */
  admit(link: ExecutorLink): void {
    link.onMessage = message => {
      if (message.type !== 'hello' || !isThreadCount(message.threads)) return link.close('it did not introduce itself');
      if (message.version !== VERSION) {
        const reason = `the driver runs Arcflow ${VERSION}, and this is ${message.version}; install the same release`;
        return link.send({ type: 'refused', reason });
      }
      if (!this.detector.isBanned(message.address)) return this.register(link, message);
      this.quarantined.set(link, message);
      link.onClose = () => this.quarantined.delete(link);
    };
  }

  send(id: string, message: ToExecutor): void {
    const executor = this.executors.get(id);
    if (!executor) return;
    if (executor.modulesSent < modulesInUse.length) {
      executor.link.send({ type: 'modules', modules: modulesInUse.slice(executor.modulesSent) });
      executor.modulesSent = modulesInUse.length;
    }
    executor.link.send(message);
  }

  broadcast(message: ToExecutor): void {
    for (const { link } of this.executors.values()) link.send(message);
  }

  /** An executor beats only while it hears the driver, so silence in either direction shows here. */
  checkHeartbeats(): void {
    const reason = `it was silent for ${this.options.heartbeatTimeout / 1000} s`;
    for (const { link, monitor } of this.executors.values()) {
      if (monitor.check() >= CHECKS_PER_TIMEOUT) link.close(reason);
      else link.send({ type: 'heartbeat' });
    }
    this.detector.findCulprit()?.link.close('it is cut off from other executors');
    for (const [link, hello] of this.quarantined) {
      if (this.detector.isBanned(hello.address) && this.executors.size > 0) continue;
      this.quarantined.delete(link);
      this.register(link, hello);
    }
  }

  close(): void {
    for (const { link } of this.executors.values()) {
      link.onClose = () => {};
      link.close('the driver is closing');
    }
    this.executors.clear();
  }

  private reportUnreachable(reporter: RegisteredExecutor, peer: string): void {
    const suspect = this.executors.get(peer);
    if (suspect) this.detector.report(reporter, suspect);
  }

  private register(link: ExecutorLink, { host, pid, threads, address }: Hello): void {
    const { checkpointFolder, heartbeatTimeout } = this.options;
    const id = `executor-${++this.joinedSoFar}`;
    const executor: RegisteredExecutor = {
      id,
      host,
      pid,
      threads,
      address,
      link,
      modulesSent: 0,
      monitor: new HeartbeatMonitor(link),
    };
    link.send({ type: 'welcome', id, checkpointFolder, heartbeatMs: heartbeatTimeout / CHECKS_PER_TIMEOUT });
    for (const other of this.executors.values()) link.send({ type: 'peer', id: other.id, address: other.address });
    this.broadcast({ type: 'peer', id, address });
    this.executors.set(id, executor);

    link.onMessage = message => {
      if (message.type === 'unreachable') this.reportUnreachable(executor, message.peer);
      else if (message.type !== 'heartbeat' && message.type !== 'hello') this.options.heard(executor, message);
    };
    link.onClose = reason => {
      const diagnosis = this.diagnose(executor);
      if (diagnosis) void diagnosis.then(crash => this.remove(executor, crash ?? reason, crash !== undefined));
      else this.remove(executor, reason, false);
    };
    this.options.joined(executor);
  }

  private remove(executor: RegisteredExecutor, reason: string, crashed: boolean): void {
    if (!this.executors.delete(executor.id)) return;
    this.detector.forget(executor);
    this.broadcast({ type: 'peer', id: executor.id, address: undefined });
    this.options.lost(executor, reason, crashed);
  }
}

function isThreadCount(threads: number): boolean {
  return Number.isInteger(threads) && threads >= 1 && threads <= 1 << 16;
}
