import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { ClientOptions, WebSocket } from 'ws';
import { messageOf } from '../../errors.js';
import { Queue } from '../../scheduler/tasks/queue.js';
import { BaseLink, type Link } from '../links/link.js';
import { Reassembler, SLICE_BYTES, toSlices } from './framing.js';
import { shakeHands, type Side } from './handshake.js';
import { clientTls } from './tls.js';

// Required, because importing it makes Node parse every file of it twice.
export const ws = createRequire(import.meta.url)('ws') as typeof import('ws');

/** Slices wait in the link, uncopied, while the socket has this much unsent. */
const HIGH_WATER_BYTES = 4 * SLICE_BYTES;
const KEEP_ALIVE_MS = 10_000;
export const SOCKET_OPTIONS = { perMessageDeflate: false, maxPayload: 2 * SLICE_BYTES };

/** A link over WebSocket. Messages sent in one turn of the event loop travel together. */
export class SocketLink<In, Out> extends BaseLink<In, Out> {
  private unsent: Out[] = [];
  private readonly slices = new Queue<Uint8Array>();
  private readonly reassembler = new Reassembler();
  private trusted = false;

  constructor(private readonly socket: WebSocket) {
    super();
    socket.on('error', error => this.close(explained(error)));
  }

  /** Nothing is sent or decoded until both sides have proved the secret. */
  authenticate(secret: string, side: Side, onTrusted: () => void): void {
    shakeHands(this.socket, secret, side, failure => {
      if (failure) return this.close(failure);
      this.trusted = true;
      this.socket.on('message', (slice: Buffer) => this.receive(slice));
      this.socket.on('close', () => this.close('the connection closed'));
      onTrusted();
      this.pump();
    });
  }

  protected transmit(message: Out): void {
    if (this.unsent.push(message) > 1) return;
    queueMicrotask(() => {
      for (const slice of toSlices(this.unsent.splice(0))) this.slices.push(slice);
      this.pump();
    });
  }

  protected disconnect(): void {
    this.socket.terminate();
  }

  private readonly pump = (): void => {
    while (this.trusted && !this.closed && this.slices.length > 0 && this.socket.bufferedAmount < HIGH_WATER_BYTES) {
      this.socket.send(this.slices.shift()!, this.pump);
    }
  };

  private receive(slice: Buffer): void {
    this.received++;
    try {
      for (const message of this.reassembler.add(slice)) this.deliver(message as In);
    } catch (error) {
      this.close(`it sent a malformed frame: ${messageOf(error)}`);
    }
  }
}

/** A socket never keeps its process alive. Whoever waits for it does that. */
export function tune(socket: Socket): Socket {
  return socket.setKeepAlive(true, KEEP_ALIVE_MS).unref();
}

function explained({ message }: Error): string {
  if (/wrong version number|packet length too long/.test(message))
    return 'it does not use TLS, so its URL begins ws://';
  if (/SSL routines/.test(message)) return 'the TLS handshake failed; is the secret the same on both?';
  return message === 'socket hang up' ? 'it hung up; if it uses TLS, its URL begins wss://' : message;
}

/** Connects to a listener. The link can be used at once, and closes if the connection or the handshake fails. */
export function dial<In, Out>(url: string, secret: string, onTrusted: () => void = () => {}): Link<In, Out> {
  // Masking guards web proxies against pages. A mask of zeros lets large slices go out without a copy.
  const socket = new ws.WebSocket(url, {
    ...SOCKET_OPTIONS,
    ...(url.startsWith('wss:') && (clientTls(secret) as ClientOptions)),
    handshakeTimeout: KEEP_ALIVE_MS,
    generateMask: mask => mask.fill(0),
  });
  const link = new SocketLink<In, Out>(socket);
  socket.on('upgrade', response => tune(response.socket));
  socket.on('open', () => link.authenticate(secret, 'caller', onTrusted));
  return link;
}
