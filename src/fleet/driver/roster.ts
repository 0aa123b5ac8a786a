import { VERSION } from '../../package-files.js';
import type { Report } from '../../scheduler/protocol.js';
import { modulesInUse } from '../../wire/closures/references.js';
import type { FileQuestion } from '../files/file-protocol.js';
import { CHECKS_PER_TIMEOUT, Pulse } from '../links/heartbeat.js';
import type { ExecutorLink, Hello, MemoryUse, Offer, ToExecutor } from '../links/messages.js';
import { Complaints } from './failure-detector.js';

export interface ExecutorInfo {
  id: string;
  host: string;
  pid: number;
}

export interface Member extends ExecutorInfo {
  threads: number;
  address: string | undefined;
  link: ExecutorLink;
  modulesSent: number;
  pulse: Pulse;
}

export interface RosterOptions {
  checkpointFolder: string;
  /** How long an executor may be silent before it is given up. */
  heartbeatTimeout: number;
  joined(member: Member): void;
  /** `crashed` says that its process aborted, which is the doing of a task and not of the machine. */
  lost(member: Member, reason: string, crashed: boolean): void;
  heard(member: Member, message: Report | Offer | MemoryUse | FileQuestion): void;
}

/** The executors that a driver has now. */
export class Roster {
  readonly members = new Map<string, Member>();
  /** Finds out why an executor whose link has closed crashed, where that can be known. Its loss waits for the answer. */
  diagnose: (executor: ExecutorInfo) => Promise<string | undefined> | undefined = () => undefined;
  private readonly complaints = new Complaints<Member>();
  /** Executors that were put out for being cut off from their peers, and have come back too soon. */
  private readonly quarantined = new Map<ExecutorLink, Hello>();
  private joinedSoFar = 0;

  constructor(private readonly options: RosterOptions) {}

  /** Takes a new, authenticated link, on which an executor is about to introduce itself. */
  admit(link: ExecutorLink): void {
    link.onMessage = message => {
      if (message.type !== 'hello' || !isThreadCount(message.threads)) return link.close('it did not introduce itself');
      if (message.version !== VERSION) {
        const reason = `the driver runs Arcflow ${VERSION}, and this is ${message.version}; install the same release`;
        return link.send({ type: 'refused', reason });
      }
      if (!this.complaints.isBarred(message.address)) return this.enrol(link, message);
      this.quarantined.set(link, message);
      link.onClose = () => this.quarantined.delete(link);
    };
  }

  send(id: string, message: ToExecutor): void {
    const member = this.members.get(id);
    if (!member) return;
    if (member.modulesSent < modulesInUse.length) {
      member.link.send({ type: 'modules', modules: modulesInUse.slice(member.modulesSent) });
      member.modulesSent = modulesInUse.length;
    }
    member.link.send(message);
  }

  broadcast(message: ToExecutor): void {
    for (const { link } of this.members.values()) link.send(message);
  }

  /** An executor beats only while it hears the driver, so silence in either direction shows here. */
  checkPulses(): void {
    const reason = `it was silent for ${this.options.heartbeatTimeout / 1000} s`;
    for (const { link, pulse } of this.members.values()) {
      if (pulse.check() >= CHECKS_PER_TIMEOUT) link.close(reason);
      else link.send({ type: 'heartbeat' });
    }
    this.complaints.judge()?.link.close('it is cut off from other executors');
    for (const [link, hello] of this.quarantined) {
      if (this.complaints.isBarred(hello.address) && this.members.size > 0) continue;
      this.quarantined.delete(link);
      this.enrol(link, hello);
    }
  }

  close(): void {
    for (const { link } of this.members.values()) {
      link.onClose = () => {};
      link.close('the driver is closing');
    }
    this.members.clear();
  }

  private complain(plaintiff: Member, peer: string): void {
    const accused = this.members.get(peer);
    if (accused) this.complaints.file(plaintiff, accused);
  }

  private enrol(link: ExecutorLink, { host, pid, threads, address }: Hello): void {
    const { checkpointFolder, heartbeatTimeout } = this.options;
    const id = `executor-${++this.joinedSoFar}`;
    const member: Member = { id, host, pid, threads, address, link, modulesSent: 0, pulse: new Pulse(link) };
    link.send({ type: 'welcome', id, checkpointFolder, heartbeatMs: heartbeatTimeout / CHECKS_PER_TIMEOUT });
    for (const other of this.members.values()) link.send({ type: 'peer', id: other.id, address: other.address });
    this.broadcast({ type: 'peer', id, address });
    this.members.set(id, member);

    link.onMessage = message => {
      if (message.type === 'unreachable') this.complain(member, message.peer);
      else if (message.type !== 'heartbeat' && message.type !== 'hello') this.options.heard(member, message);
    };
    link.onClose = reason => {
      const diagnosis = this.diagnose(member);
      if (diagnosis) void diagnosis.then(crash => this.remove(member, crash ?? reason, crash !== undefined));
      else this.remove(member, reason, false);
    };
    this.options.joined(member);
  }

  private remove(member: Member, reason: string, crashed: boolean): void {
    if (!this.members.delete(member.id)) return;
    this.complaints.withdraw(member);
    this.broadcast({ type: 'peer', id: member.id, address: undefined });
    this.options.lost(member, reason, crashed);
  }
}

function isThreadCount(threads: number): boolean {
  return Number.isInteger(threads) && threads >= 1 && threads <= 1 << 16;
}
