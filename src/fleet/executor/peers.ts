import { readSegment } from '../../storage/block.js';
import type { BlockStore } from '../../storage/block-store.js';
import type { Disk } from '../../storage/disk.js';
import { frameBytes, type Frame } from '../../wire/frame.js';
import type { Clock } from '../clock.js';
import type { Cursor, PeerLink, PeerMessage } from '../messages.js';

/** A fetch asks for one page at a time, so a slow reader never makes a server hold more than this. */
const PAGE_BYTES = 4 << 20;

/** How long a peer may stay silent when something is expected of it. */
export const PEER_TIMEOUT_MS = 30_000;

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
  cancelTimer: () => void;
}

interface PeersOptions {
  clock: Clock;
  disk: Disk;
  store: BlockStore;
  dial(address: string): PeerLink;
  onMail(message: MailMessage): void;
  /** Mail sent on the link to this peer may not have arrived. */
  onBroken(peer: string, reason: string): void;
}

/** An executor's links to the others. It asks and mails on links that it dials, and answers on those it accepts. */
export class Peers {
  private readonly addresses = new Map<string, string>();
  private readonly dialled = new Map<string, PeerLink>();
  private readonly accepted = new Set<PeerLink>();
  private readonly requests = new Map<number, Request>();
  private nextRequest = 0;

  constructor(private readonly options: PeersOptions) {}

  /** A peer has joined the fleet, or with no address, left it. */
  update(peer: string, address: string | undefined): void {
    if (address !== undefined) return void this.addresses.set(peer, address);
    this.addresses.delete(peer);
    this.dialled.get(peer)?.close('it has left the fleet');
  }

  accept(link: PeerLink): void {
    this.accepted.add(link);
    link.onClose = () => this.accepted.delete(link);
    link.onMessage = message => {
      if (message.type === 'fetch') link.send(this.page(message));
      else if (message.type === 'mail') this.options.onMail(message);
    };
  }

  mail(peer: string, message: MailMessage): void {
    const link = this.linkTo(peer);
    if (link) link.send(message);
    else this.options.onBroken(peer, 'it has left the fleet');
  }

  fetch(peer: string, blocks: number[], bucket: number, receiver: Receiver): void {
    this.ask(peer, { type: 'fetch', request: 0, blocks, bucket, cursor: [0, 0] }, receiver);
  }

  close(): void {
    for (const link of [...this.dialled.values(), ...this.accepted]) link.close('the executor is closing');
  }

  private ask(peer: string, question: Fetch, receiver: Receiver): void {
    const link = this.linkTo(peer);
    if (!link) return receiver.end({ missing: question.blocks, reason: `${peer} has left the fleet` });
    const fetch = { ...question, request: this.nextRequest++ };
    const cancelTimer = this.options.clock.after(PEER_TIMEOUT_MS, () => link.close('it does not answer'));
    this.requests.set(fetch.request, { peer, fetch, receiver, cancelTimer });
    link.send(fetch);
  }

  private receive({ request: id, frames, next, missing }: Page): void {
    const request = this.requests.get(id);
    if (!request) return;
    this.requests.delete(id);
    const { peer, fetch, receiver, cancelTimer } = request;
    cancelTimer();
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

  private linkTo(peer: string): PeerLink | undefined {
    const address = this.addresses.get(peer);
    if (address === undefined || this.dialled.has(peer)) return this.dialled.get(peer);
    const link = this.options.dial(address);
    this.dialled.set(peer, link);
    link.onMessage = message => message.type === 'page' && this.receive(message);
    link.onClose = reason => {
      this.dialled.delete(peer);
      for (const [id, request] of [...this.requests]) {
        if (request.peer !== peer) continue;
        this.requests.delete(id);
        request.cancelTimer();
        request.receiver.end({ missing: request.fetch.blocks, reason: `the link to ${peer} closed: ${reason}` });
      }
      this.options.onBroken(peer, reason);
    };
    return link;
  }
}
