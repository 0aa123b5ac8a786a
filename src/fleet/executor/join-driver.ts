import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, JobError } from '../../errors.js';
import { Scratch } from '../host/scratch.js';
import type { FromExecutor, PeerMessage, ToExecutor } from '../links/messages.js';
import { isWildcard, listen, type Listener, type ListenOptions } from '../sockets/listener.js';
import { probe } from '../sockets/probe.js';
import { dial } from '../sockets/socket-link.js';
import { isLoopback } from '../sockets/tls.js';
import type { Executor } from './executor.js';
import { startExecutor, type Resources } from './machine.js';

export interface JoinOptions extends Resources {
  url: string;
  secret: string;
  /** Where to listen for other executors. By default, on the address from which the driver is reached. */
  peers?: Pick<ListenOptions, 'host' | 'port' | 'advertise'>;
  /** `false` allows links without TLS beyond loopback. */
  tls?: boolean;
  /** Milliseconds to wait for a driver that has not started yet. */
  wait?: number;
  /** Milliseconds for which to try to join again after the link has broken. */
  patience?: number;
}

export const DEFAULT_PATIENCE_MS = 60_000;
const RETRY_MS = 250;
/** Failures of a handshake that a busy driver or a passing fault of the network can cause. */
const PASSING = /timed out|ETIMEDOUT|ECONNRESET|UNREACH/;

/** One process's service of a driver. It outlasts its links: each joining makes a new, empty executor. */
class Service {
  private executor: Executor | undefined;
  private listener: Listener | undefined;
  private hasJoined = false;

  constructor(private readonly options: JoinOptions) {}

  async run(): Promise<void> {
    const { url, wait = 0, patience = 0 } = this.options;
    for (let giveUpAt = performance.now() + wait; ; await sleep(RETRY_MS)) {
      const answer = await probe(url);
      if (answer.state === 'closed' && this.hasJoined) return;
      const { joined, reason } =
        answer.state === 'open' ? await this.serve(answer.localAddress) : { ...answer, joined: false };
      if (joined && (patience === 0 || (await probe(url)).state === 'closed')) return;
      if (joined) giveUpAt = performance.now() + patience;
      const isRefusal = answer.state === 'open' && !this.hasJoined && !PASSING.test(reason);
      if (!isRefusal && performance.now() < giveUpAt) continue;
      throw new JobError(`cannot ${this.hasJoined ? 'rejoin' : 'join'} the driver at ${url}: ${reason}`);
    }
  }

  close(): void {
    this.listener?.close();
  }

  /** Works as an executor until the link closes. */
  private async serve(localAddress: string): Promise<{ joined: boolean; reason: string }> {
    const { url, secret } = this.options;
    this.listener ??= await this.listenForPeers(localAddress);
    const network = {
      address: this.listener.url,
      dial: (address: string) => dial<PeerMessage, PeerMessage>(address, secret),
    };
    const scratch = new Scratch();
    let joined = false;
    const driver = dial<ToExecutor, FromExecutor>(url, secret, () => (joined = this.hasJoined = true));
    const executor = (this.executor = startExecutor(driver, this.options, scratch.folder, network));
    executor.onSilence = () =>
      void probe(url).then(answer => answer.state !== 'open' && driver.close(`it is out of reach: ${answer.reason}`));
    const { reason, refused } = await new Promise<Parameters<Executor['onStop']>[0]>(stop => (executor.onStop = stop));
    this.executor = undefined;
    scratch.remove();
    if (refused) throw new JobError(`cannot join the driver at ${url}: ${reason}`);
    return { joined, reason };
  }

  private listenForPeers(localAddress: string): Promise<Listener> {
    const { url, secret, peers = {} } = this.options;
    const { port, host = localAddress, advertise = isWildcard(host) ? localAddress : host } = peers;
    return listen<PeerMessage, PeerMessage>({ host, port, advertise, tls: url.startsWith('wss:') }, secret, link =>
      this.executor ? this.executor.acceptPeer(link) : link.close('it is between drivers'),
    );
  }
}

/** Serves a driver as an executor, until the driver is gone. Rejects if it cannot join. */
export async function joinDriver(options: JoinOptions): Promise<void> {
  const { url, peers, tls } = options;
  if (!/^wss?:\/\/\S+$/.test(url) || !URL.canParse(url)) {
    throw new InputError(`"${url}" is not a driver's address, which looks like wss://driver.example:7077`);
  }
  const staysLocal = isLoopback(new URL(url).hostname) && isLoopback(peers?.host ?? 'localhost');
  if (url.startsWith('ws:') && (tls ?? !staysLocal)) {
    throw new InputError(`${url} has no TLS, which links beyond loopback need; use wss://, or waive it with --no-tls`);
  }
  const service = new Service(options);
  const keepAlive = setInterval(() => {}, 1 << 30);
  try {
    await service.run();
  } finally {
    clearInterval(keepAlive);
    service.close();
  }
}
