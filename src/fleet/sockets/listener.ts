import { timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { InputError } from '../../errors.js';
import type { Link } from '../links/link.js';
import { PendingHandshakes } from './pending-handshakes.js';
import { SOCKET_OPTIONS, SocketLink, tune, ws } from './socket-link.js';
import { isLoopback, keyFor, requireStrongSecret, serverTls } from './tls.js';

export interface Listener {
  url: string;
  close(): void;
}

export interface ListenOptions {
  /** Loopback unless given. */
  host?: string;
  /** Any free port unless given. */
  port?: number;
  /** The name or address by which others reach it. By default `host`, or this machine's name if that is a wildcard. */
  advertise?: string;
  /** By default on beyond loopback. */
  tls?: boolean;
  /** What a launcher's nodes download from `/package`. */
  archive?: Uint8Array;
}

export function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

/** Accepts connections, and hands over those that prove the secret. */
export async function listen<In, Out>(
  { host = '127.0.0.1', port = 0, advertise, tls = !isLoopback(host), archive }: ListenOptions,
  secret: string,
  onLink: (link: Link<In, Out>) => void,
): Promise<Listener> {
  requireStrongSecret(secret, host);
  const handshakes = new PendingHandshakes();
  const answer: RequestListener = (request, response) => {
    if (!archive || !mayDownload(request, secret)) return void response.writeHead(426, { connection: 'close' }).end();
    handshakes.release(request.socket);
    response.writeHead(200, { connection: 'close' }).end(archive);
  };
  const server = tls ? (await import('node:https')).createServer(serverTls(secret), answer) : createServer(answer);
  // Browsers always send an Origin, and no page has any business here.
  const verifyClient = ({ req }: { req: IncomingMessage }): boolean => req.headers.origin === undefined;
  const sockets = new ws.WebSocketServer({ ...SOCKET_OPTIONS, noServer: true, verifyClient });
  server.on('connection', socket => handshakes.add(tune(socket)));
  server.on('upgrade', (request, stream, head) => {
    sockets.handleUpgrade(request, stream, head, socket => {
      const admit = handshakes.limitBytes(stream);
      const link = new SocketLink<In, Out>(socket);
      link.authenticate(secret, 'listener', () => {
        admit();
        onLink(link);
      });
    });
  });
  await new Promise<void>((resolve, reject) => {
    // The listener stays, since a flood that uses up the file descriptors shows as an error too.
    server.on('error', error => reject(new InputError(`cannot listen on ${host}:${port}: ${error.message}`)));
    server.listen(port, host, resolve);
  });
  server.unref();
  const name = advertise ?? (isWildcard(host) ? hostname() : host);
  return {
    url: `${tls ? 'wss' : 'ws'}://${name.includes(':') ? `[${name}]` : name}:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      handshakes.close();
    },
  };
}

function mayDownload({ url, headers }: IncomingMessage, secret: string): boolean {
  const given = Buffer.from(headers.authorization ?? '', 'hex');
  const expected = keyFor('package', secret);
  return url === '/package' && given.length === expected.length && timingSafeEqual(given, expected);
}
