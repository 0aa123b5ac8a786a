import { connect } from 'node:net';

/** `closed` means that the machine answered, and nothing listens on the port. */
export type Answer = { state: 'open'; localAddress: string } | { state: 'closed' | 'unreachable'; reason: string };

const PROBE_MS = 3000;

/** Asks whether anything listens at a URL. The kernel answers, so a process that is merely busy counts as there. */
export function probe(url: string): Promise<Answer> {
  const { hostname, port, protocol } = new URL(url);
  const socket = connect({
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port) || (protocol === 'wss:' ? 443 : 80),
    timeout: PROBE_MS,
  });
  return new Promise<Answer>(resolve => {
    socket.on('connect', () => resolve({ state: 'open', localAddress: socket.localAddress! }));
    socket.on('timeout', () => resolve({ state: 'unreachable', reason: 'it does not answer' }));
    socket.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      resolve({ state: code === 'ECONNREFUSED' ? 'closed' : 'unreachable', reason: message || String(code) });
    });
  }).finally(() => socket.destroy());
}
