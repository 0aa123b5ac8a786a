import { createHash, randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from '../../errors.js';

export interface PageServerOptions {
  /** Any free port unless given. */
  port?: number;
  /** The fleet's secret, if the user knows one. Typed into the page, it does what a ticket does. */
  secret?: string;
  /** Anyone on this machine can fetch it, so it must hold no data. */
  page: string;
  /** The answer to `GET /data`, for a browser that has been let in. */
  data(query: URLSearchParams): object;
  /** Tells the user of a link that lets one browser in. */
  onLink(link: string): void;
}

type Answer = [status: number, body?: string, type?: string];

const TICKET_LIFE_MS = 10 * 60_000;
/** Anyone here can ask for a link to be printed, so this keeps them from flooding the terminal. */
const INVITATION_GAP_MS = 2000;
const MOST_PROOF_BYTES = 4096;
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

/** Proofs are compared by digest, so the time that it takes says nothing of them. */
function digest(proof: string): string {
  return createHash('sha256').update(proof).digest('hex');
}

/**
 * Serves one page and its data on loopback. A link carries a ticket in place of the secret, since links end up in logs
 * and histories. The first browser to show it gets a session key, and the ticket is then worth nothing.
 */
export class PageServer {
  private readonly server: Server;
  private readonly sessions = new Set<string>();
  private ticket: { text: string; expiresAt: number } | undefined;
  private invitedAt = -Infinity;
  private isHeld = false;

  static async start(options: PageServerOptions): Promise<PageServer> {
    const pages = new PageServer(options);
    const { port = 0 } = options;
    if (!Number.isInteger(port) || port < 0 || port > 65535) {
      throw new InputError(`the dashboard's port must be a whole number up to 65535, not ${port}`);
    }
    await new Promise<void>((resolve, reject) => {
      pages.server.once('error', error =>
        reject(new InputError(`cannot serve the dashboard on port ${port}: ${error.message}`)),
      );
      pages.server.listen(port, '127.0.0.1', resolve).unref();
    });
    pages.invite();
    return pages;
  }

  private constructor(private readonly options: PageServerOptions) {
    this.server = createServer(async (request, response) => {
      const [status, body = '', type = 'text/plain'] = await this.answer(request).catch((): Answer => [500]);
      response.writeHead(status, {
        'content-type': `${type}; charset=utf-8`,
        'cache-control': 'no-store',
        'x-content-type-options': 'nosniff',
        'x-frame-options': 'DENY',
      });
      response.end(body);
    });
    this.server.on('connection', socket => this.isHeld || socket.unref());
  }

  /** From now on the server keeps the process alive. */
  hold(): void {
    this.isHeld = true;
    this.server.ref();
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private invite(): void {
    const now = Date.now();
    // A ticket that still holds is kept, or a stranger could spoil the user's link by asking for another.
    if (!this.ticket || this.ticket.expiresAt < now) {
      this.ticket = { text: randomBytes(16).toString('hex'), expiresAt: now + TICKET_LIFE_MS };
    } else if (now - this.invitedAt < INVITATION_GAP_MS) {
      return;
    }
    this.invitedAt = now;
    this.options.onLink(`http://127.0.0.1:${(this.server.address() as AddressInfo).port}/#ticket=${this.ticket.text}`);
  }

  private async answer(request: IncomingMessage): Promise<Answer> {
    const { host = '', origin = `http://${host}`, authorization = '' } = request.headers;
    // The first test stops a site whose name has been pointed at loopback, and the second any other site's script.
    if (!LOOPBACK.test(host) || origin !== `http://${host}`) return [403];
    const { pathname, searchParams } = new URL(request.url!, origin);
    switch (`${request.method} ${pathname}`) {
      case 'GET /':
        return [200, this.options.page, 'text/html'];
      case 'GET /data':
        if (!this.sessions.has(digest(authorization))) return [401];
        return [200, JSON.stringify(this.options.data(searchParams)), 'application/json'];
      case 'POST /enter':
        return this.admit(request);
      case 'POST /invite':
        this.invite();
        return [204];
      default:
        return [404];
    }
  }

  private async admit(request: IncomingMessage): Promise<Answer> {
    if (!(Number(request.headers['content-length']) <= MOST_PROOF_BYTES)) return [413];
    const proof = digest(Buffer.concat(await request.toArray()).toString());
    const { ticket, options } = this;
    if (ticket && ticket.expiresAt >= Date.now() && proof === digest(ticket.text)) this.ticket = undefined;
    else if (!options.secret || proof !== digest(options.secret)) return [401];
    const key = randomBytes(32).toString('hex');
    this.sessions.add(digest(`Bearer ${key}`));
    return [200, key];
  }
}
