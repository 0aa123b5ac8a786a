import { readSegment } from '../../storage/block.js';
import type { BlockStore } from '../../storage/block-store.js';
import type { Disk } from '../../storage/disk.js';
import { frameBytes, type Frame } from '../../wire/frame.js';
import { CHECKS_PER_TIMEOUT, HeartbeatMonitor } from '../links/heartbeat.js';
import type { Cursor, PeerLink, PeerMessage } from '../links/messages.js';

/** A fetch asks for one page at a time, so a slow reader never makes a server hold more than this. */
const PAGE_BYTES = 4 << 20;

/** Longer than the driver waits, so that a dead peer is reported as dead and not as unreachable. */
const SILENT_CHECKS_ALLOWED = 1.5 * CHECKS_PER_TIMEOUT;

type Fetch = Extract<PeerMessage, { type: 'fetch' }>;
type Page = Extract<PeerMessage, { type: 'page' }>;
type MailMessage = Extract<PeerMessage, { type: 'mail' }>;

export interface Receiver {
  frame(block: number, frame: Frame): void;
  /** Called once. On failure it has the ids of the blocks that could not be had, and why. */
  end(failure?: { missing: number[]; reason: string }): void;
}

interface Request {
  peer: string;
  fetch: Fetch;
  receiver: Receiver;
}

interface Connection {
  link: PeerLink;
  monitor: HeartbeatMonitor;
  /** How many fetches and mails have gone out, and how many of them the peer has confirmed. */
  sent: number;
  confirmed: number;
}

interface PeersOptions {
  disk: Disk;
  store: BlockStore;
  dial(address: string): PeerLink;
  onMail(message: MailMessage): void;
  /** Mail sent on the link to this peer may not have arrived. */
  onBroken(peer: string, reason: string): void;
  /** A link has failed under load, though its peer is still in the fleet. */
  onUnreachable(peer: string): void;
}

/** An executor's links to the others. It asks and mails on links that it dials, and answers on those it accepts. */
export class Peers {
  private readonly addresses = new Map<string, string>();
  private readonly dialled = new Map<string, Connection>();
  private readonly accepted = new Map<PeerLink, HeartbeatMonitor>();
  private readonly requests = new Map<number, Request>();
  private nextRequest = 0;

  constructor(private readonly options: PeersOptions) {}

  /** A peer has joined the fleet, or with no address, left it. */
  update(peer: string, address: string | undefined): void {
    if (address !== undefined) return void this.addresses.set(peer, address);
    this.addresses.delete(peer);
    this.dialled.get(peer)?.link.close('it has left the fleet');
  }

  accept(link: PeerLink): void {
    this.accepted.set(link, new HeartbeatMonitor(link));
    link.onClose = () => this.accepted.delete(link);
    link.onMessage = message => {
      if (message.type === 'fetch') link.send(this.page(message));
      else if (message.type === 'mail') this.options.onMail(message);
      else if (message.type === 'ping') link.send({ type: 'pong', sent: message.sent });
    };
  }

  mail(peer: string, message: MailMessage): void {
    if (!this.send(peer, message)) this.options.onBroken(peer, 'it has left the fleet');
  }

  fetch(peer: string, blocks: number[], bucket: number, receiver: Receiver): void {
    this.ask(peer, { type: 'fetch', request: 0, blocks, bucket, cursor: [0, 0] }, receiver);
  }

  /** Closes the links that have gone silent with something unconfirmed. Idle links cost nothing. */
  checkHeartbeats(): void {
    for (const [link, monitor] of this.accepted) if (monitor.check() === 0) link.send({ type: 'pong', sent: 0 });
    for (const connection of this.dialled.values()) {
      if (connection.confirmed === connection.sent) connection.monitor = new HeartbeatMonitor(connection.link);
      else if (connection.monitor.check() >= SILENT_CHECKS_ALLOWED) connection.link.close('it does not answer');
      else connection.link.send({ type: 'ping', sent: connection.sent });
    }
  }

  close(): void {
    for (const { link } of this.dialled.values()) link.close('the executor is closing');
    for (const link of this.accepted.keys()) link.close('the executor is closing');
  }

  private ask(peer: string, question: Fetch, receiver: Receiver): void {
    const fetch = { ...question, request: this.nextRequest++ };
    if (this.send(peer, fetch)) this.requests.set(fetch.request, { peer, fetch, receiver });
    else receiver.end({ missing: fetch.blocks, reason: `${peer} has left the fleet` });
  }

  private send(peer: string, message: Fetch | MailMessage): boolean {
    const address = this.addresses.get(peer);
    if (address === undefined) return false;
    const connection = this.dialled.get(peer) ?? this.dial(peer, address);
    connection.sent++;
    connection.link.send(message);
    return true;
  }

  private receive({ request: id, frames, next, missing }: Page): void {
    const request = this.requests.get(id);
    if (!request) return;
    this.requests.delete(id);
    const { peer, fetch, receiver } = request;
    if (missing.length > 0) return receiver.end({ missing, reason: `${peer} no longer has them` });
    for (const [block, frame] of frames) receiver.frame(block, frame);
    if (next) this.ask(peer, { ...fetch, cursor: next }, receiver);
    else receiver.end();
  }

  private page({ request, blocks, bucket, cursor }: Fetch): Page {
    const { store, disk } = this.options;
    const page: Page = { type: 'page', request, frames: [], missing: blocks.filter(id => !store.get(id)) };
    if (page.missing.length > 0) return page;
    let bytes = 0;
    for (let [block, segment] = cursor; block < blocks.length; block++, segment = 0) {
      const segments = store.get(blocks[block])!.buckets[bucket];
      for (; segment < segments.length; segment++) {
        if (bytes >= PAGE_BYTES) return { ...page, next: [block, segment] satisfies Cursor };
        try {
          const frame = readSegment(disk, segments[segment]);
          page.frames.push([block, frame]);
          bytes += frameBytes(frame);
        } catch {
          return { ...page, frames: [], missing: [blocks[block]] };
        }
      }
    }
    return page;
  }

  private dial(peer: string, address: string): Connection {
    const link = this.options.dial(address);
    const connection = { link, monitor: new HeartbeatMonitor(link), sent: 0, confirmed: 0 };
    this.dialled.set(peer, connection);
    link.onMessage = message => {
      if (message.type === 'page') this.receive(message);
      else if (message.type === 'pong') connection.confirmed = Math.max(connection.confirmed, message.sent);
    };
    link.onClose = reason => {
      this.dialled.delete(peer);
      if (connection.confirmed < connection.sent && this.addresses.has(peer)) this.options.onUnreachable(peer);
      for (const [id, request] of [...this.requests]) {
        if (request.peer !== peer) continue;
        this.requests.delete(id);
        request.receiver.end({ missing: request.fetch.blocks, reason: `the link to ${peer} closed: ${reason}` });
      }
      this.options.onBroken(peer, reason);
    };
    return connection;
  }
}
