import type { IncomingMessage } from 'node:http';
import { createServer } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { createRequire } from 'node:module';
import type { WebSocket } from 'ws';
import { InputError, messageOf } from '../../errors.js';
import { Queue } from '../../scheduler/queue.js';
import { BaseLink, type Link } from '../link.js';
import { Reassembler, SLICE_BYTES, toSlices } from './framing.js';
import { shakeHands, type Side } from './handshake.js';

// Required, because importing it makes Node parse every file of it twice.
const ws = createRequire(import.meta.url)('ws') as typeof import('ws');

/** Slices wait in the link, uncopied, while the socket has this much unsent. */
const HIGH_WATER_BYTES = 4 * SLICE_BYTES;
const KEEP_ALIVE_MS = 10_000;
const OPTIONS = { perMessageDeflate: false, maxPayload: 2 * SLICE_BYTES };

/** A link over WebSocket. Messages sent in one turn of the event loop travel together. */
class SocketLink<In, Out> extends BaseLink<In, Out> {
  private unsent: Out[] = [];
  private readonly slices = new Queue<Uint8Array>();
  private readonly reassembler = new Reassembler();
  private trusted = false;

  constructor(private readonly socket: WebSocket) {
    super();
    socket.on('error', error => this.close(error.message));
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
    let messages: unknown[];
    try {
      messages = [...this.reassembler.add(slice)];
    } catch (error) {
      return this.close(`it sent a malformed frame: ${messageOf(error)}`);
    }
    for (const message of messages) this.deliver(message as In);
  }
}

/** A socket never keeps its process alive. Whoever waits for it does that. */
function tune(socket: Socket): void {
  socket.setKeepAlive(true, KEEP_ALIVE_MS).unref();
}

/** Connects to a listener. The link can be used at once, and closes if the connection or the handshake fails. */
export function dial<In, Out>(url: string, secret: string, onTrusted: () => void = () => {}): Link<In, Out> {
  // Masking guards web proxies against pages. A mask of zeros lets large slices go out without a copy.
  const socket = new ws.WebSocket(url, {
    ...OPTIONS,
    handshakeTimeout: KEEP_ALIVE_MS,
    generateMask: mask => mask.fill(0),
  });
  const link = new SocketLink<In, Out>(socket);
  socket.on('upgrade', response => tune(response.socket));
  socket.on('open', () => link.authenticate(secret, 'caller', onTrusted));
  return link;
}

export interface Listener {
  url: string;
  close(): void;
}

export interface ListenOptions {
  /** Loopback unless given. */
  host?: string;
  /** Any free port unless given. */
  port?: number;
}

/** Accepts connections, and hands over those that prove the secret. */
export async function listen<In, Out>(
  { host = '127.0.0.1', port = 0 }: ListenOptions,
  secret: string,
  onLink: (link: Link<In, Out>) => void,
): Promise<Listener> {
  const server = createServer((_request, response) => response.writeHead(426).end());
  // Browsers always send an Origin, and no page has any business here.
  const verifyClient = ({ req }: { req: IncomingMessage }): boolean => req.headers.origin === undefined;
  const sockets = new ws.WebSocketServer({ ...OPTIONS, noServer: true, verifyClient });
  server.on('connection', tune);
  server.on('upgrade', (request, stream, head) => {
    sockets.handleUpgrade(request, stream, head, socket => {
      const link = new SocketLink<In, Out>(socket);
      link.authenticate(secret, 'listener', () => onLink(link));
    });
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', error => reject(new InputError(`cannot listen on ${host}:${port}: ${error.message}`)));
    server.listen(port, host, resolve);
  });
  server.unref();
  return {
    url: `ws://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
