import { Driver } from '../fleet/driver/driver.js';
import { Executor } from '../fleet/executor/executor.js';
import { machineDisk, routedDisk } from '../fleet/files/routed-disk.js';
import type { Fleet } from '../fleet/fleet.js';
import type { FromExecutor, PeerLink, PeerMessage, ThreadLink, ToExecutor } from '../fleet/links/messages.js';
import type { JobRecord } from '../fleet/resume/job-record.js';
import { VERSION } from '../package-files.js';
import type { Random } from '../random.js';
import type { PlanNode } from '../scheduler/lineage/plan.js';
import type { Policy } from '../scheduler/policy.js';
import type { Disk } from '../storage/disk.js';
import { Audit } from './audit.js';
import type { Fault, FaultKind } from './faults.js';
import { MemoryDisk } from './memory-disk.js';
import { overTheWire, throughAPort } from './message-copies.js';
import { SimulatedLink, type Medium, type Passage } from './simulated-link.js';
import { simulatedThread } from './simulated-thread.js';
import { VirtualTime } from './virtual-time.js';

const HEARTBEAT_TIMEOUT_MS = 2000;
const CHECKPOINTS = '/checkpoints';

export interface Shape {
  threads: number;
  memory: number;
  diskCapacity?: number;
  /** Progress in a real folder, where checkpoints then go too. */
  record?: JobRecord;
}

interface Host {
  name: string;
  executor: Executor;
  links: SimulatedLink<never, never>[];
  threads: ThreadLink[];
  slowUntil?: number;
  isolated?: boolean;
}

/** The real driver, executors and compute threads, on a made-up network, disk and clock. */
export class SimulatedFleet implements Fleet {
  readonly time = new VirtualTime();
  readonly disk: MemoryDisk;
  readonly driver: Driver;
  readonly audit = new Audit();
  /** The faults that have found something to strike. */
  readonly struck: FaultKind[] = [];
  /** Every node that was ever given a handle and has not been released. */
  readonly held = new Set<PlanNode>();
  /** Tasks and supersteps that have begun on a thread, and are waiting for something real. */
  working = 0;
  /** The network messages sent since the faults were scheduled, without heartbeats. */
  messages = 0;

  private readonly hosts = new Map<string, Host>();
  private faults: Fault[] = [];
  private sinceLastFault = 0;
  private hostsStarted = 0;
  private closed = false;
  /** The disk in memory, and the real one for what lies in the record's folder. */
  private readonly disks: Disk;
  private readonly network: Medium;
  private readonly threadPorts: Medium;

  constructor(
    private readonly shape: Shape,
    policy: Policy,
    private readonly random: Random,
  ) {
    const { time } = this;
    this.disk = new MemoryDisk(shape.diskCapacity);
    const { record } = shape;
    this.disks = routedDisk(path => (record && path.startsWith(record.folder.root) ? machineDisk : this.disk));
    this.network = { time, copy: overTheWire, passage: (link, message) => this.passage(link, message) };
    this.threadPorts = {
      time,
      copy: throughAPort,
      passage: ({ owner }, message) => {
        if (namesModules(message)) return { delay: 0 };
        const isSlow = time.now() < (this.hosts.get(owner)?.slowUntil ?? 0);
        return { delay: isSlow ? random.scale(100, 5000) : random.scale(0.01, 3) };
      },
    };
    this.driver = new Driver({
      clock: time,
      disk: this.disks,
      policy,
      checkpointFolder: record?.folder.pathOf(record.folder.run) ?? CHECKPOINTS,
      record,
      heartbeatTimeout: HEARTBEAT_TIMEOUT_MS,
      randomness: { seed: random.below(2 ** 48), redrawsLost: true },
      // A launcher ends an executor that has been given up, but not at once.
      onLost: ({ host }) => time.after(random.scale(1, 1000), () => this.kill(host, false)),
    });
    this.driver.subscribe(event => this.audit.observe(event));
  }

  watch(_handle: object, node: PlanNode): void {
    this.held.add(node);
  }

  async close(): Promise<void> {
    this.closed = true;
    this.driver.close();
    this.driver.resumption?.close(this.driver.endedWell);
  }

  schedule(faults: readonly Fault[]): void {
    this.faults = [...faults];
    this.messages = 0;
  }

  /** The files in the executors' scratch folders. */
  scratchFiles(): string[] {
    return this.disk.paths('/host-');
  }

  startHost(): void {
    if (this.closed) return;
    const { time: clock, disks: disk, shape } = this;
    const name = `host-${++this.hostsStarted}`;
    const [toDriver, toExecutor] = SimulatedLink.pair<ToExecutor, FromExecutor>(this.network, name, 'driver');
    const links = [toDriver] as Host['links'];
    const threads: ThreadLink[] = [];
    this.driver.registry.admit(toExecutor);
    const executor = new Executor(
      toDriver,
      {
        clock,
        disk,
        scratchFolder: `/${name}`,
        memory: shape.memory,
        spawnThread: () => threads[threads.push(this.spawnThread(name)) - 1],
        dial: address => this.dial(name, address),
      },
      { version: VERSION, host: name, pid: this.hostsStarted, threads: shape.threads, address: name },
    );
    executor.onStop = () => this.replaceHost(name);
    this.hosts.set(name, { name, executor, links, threads });
    // An executor whose hello is lost is known to nobody but its launcher.
    clock.after(2 * HEARTBEAT_TIMEOUT_MS, () => this.idOf(name) === undefined && this.kill(name, false));
  }

  private spawnThread(owner: string): ThreadLink {
    const { threadPorts: ports, disk, disks: checkpointDisk, random } = this;
    const onWork = (change: number): void => void (this.working += change);
    return simulatedThread({ ports, disk, checkpointDisk, random, owner, scratchFolder: `/${owner}/`, onWork });
  }

  private dial(from: string, to: string): PeerLink {
    const [near, far] = SimulatedLink.pair<PeerMessage, PeerMessage>(this.network, from, to);
    const peer = this.hosts.get(to);
    this.hosts.get(from)?.links.push(near as Host['links'][0]);
    peer?.links.push(far as Host['links'][0]);
    if (peer?.isolated || this.hosts.get(from)?.isolated) near.sever();
    else if (peer) peer.executor.acceptPeer(far);
    else far.close('nobody listens');
    return near;
  }

  private kill(name: string, silently: boolean): void {
    const host = this.hosts.get(name);
    if (!host) return;
    if (silently) for (const link of host.links) link.sever();
    host.links[0].close('killed');
  }

  private isolate(host: Host): void {
    host.isolated = true;
    for (const link of host.links.slice(1)) for (const end of [link, link.other]) end.sever();
    this.audit.distrustAll();
  }

  private replaceHost(name: string): void {
    this.audit.distrust(this.idOf(name));
    this.hosts.delete(name);
    for (const path of this.disk.paths(`/${name}/`)) this.disk.remove(path);
    this.time.after(this.random.scale(1, 3000), () => this.startHost());
  }

  private idOf(name: string): string | undefined {
    for (const member of this.driver.registry.executors.values()) if (member.host === name) return member.id;
    return undefined;
  }

  private passage(link: SimulatedLink<unknown, unknown>, message: unknown): Passage {
    const { random } = this;
    if (namesModules(message)) return { delay: 0 };
    const passage: Passage = { delay: random.scale(0.05, 5) };
    // Heartbeats come with time and not with work, so a wait would use up the faults.
    if ((message as { type: string }).type === 'heartbeat') return passage;
    this.messages++;
    if (this.faults.length === 0 || this.sinceLastFault++ < this.faults[0].after) return passage;
    this.sinceLastFault = 0;
    const { kind } = this.faults.shift()!;
    if (kind === 'delay') passage.delay = random.scale(10, 3 * HEARTBEAT_TIMEOUT_MS);
    else if (kind === 'duplicate') passage.echo = random.scale(0.01, 100);
    else if (kind === 'lose') passage.lostUntil = random.next() < 0.2 ? Infinity : random.scale(1, 1000);
    else {
      this.time.after(random.scale(0.01, 5), () => this.inject(kind) && this.struck.push(kind));
      return passage;
    }
    const breaksLink = kind === 'lose' || passage.delay > HEARTBEAT_TIMEOUT_MS;
    if (breaksLink) for (const end of [link, link.other]) this.audit.distrust(this.idOf(end.owner));
    this.struck.push(kind);
    return passage;
  }

  private inject(kind: FaultKind): boolean {
    const { random, disk } = this;
    const pick = <T>(items: T[]): T | undefined => items[random.below(items.length)];
    if (kind === 'damageCheckpoint') {
      // Always the copy that is read first, and never both.
      const path = pick(disk.paths(CHECKPOINTS).filter(path => path.endsWith('.a') && disk.size(path)));
      if (!path) return false;
      const damages = [
        () => disk.flipBit(path, random.below(8 * disk.size(path)!)),
        () => disk.truncate(path, random.below(disk.size(path)!)),
        () => disk.remove(path),
      ];
      pick(damages)!();
      return true;
    }

    const host = pick([...this.hosts.values()]);
    if (!host) return false;
    if (kind === 'crashThread') pick(host.threads.slice(-this.shape.threads))!.close('its thread crashed');
    else if (kind === 'slow') host.slowUntil = this.time.now() + random.scale(1000, 30_000);
    else if (kind === 'isolate') this.isolate(host);
    else if (kind !== 'evict') this.kill(host.name, kind === 'vanish');
    else {
      const victim = pick(this.audit.outputs().filter(task => task.executor === this.idOf(host.name)));
      if (!victim) return false;
      host.executor.store.remove(victim.attempt);
      this.audit.excuse(task => task === victim);
    }
    return true;
  }
}

/** When modules are named depends on what the process ran before. It must not use up a draw, or a seed would not repeat. */
function namesModules(message: unknown): boolean {
  return (message as { type: string }).type === 'modules';
}
