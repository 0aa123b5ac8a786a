// TLS 1.3 with a pre-shared key, so a fleet needs no certificates: whoever knows the secret belongs to it.
// Each connection still makes a fresh key by Diffie-Hellman, so a secret that leaks later opens no recording.
import { createHmac } from 'node:crypto';
import type { ConnectionOptions, TlsOptions } from 'node:tls';
import { InputError } from '../../errors.js';

const PROTOCOL = { minVersion: 'TLSv1.3', ciphers: 'TLS_AES_128_GCM_SHA256' } as const;

/** A recorded handshake lets its holder try secrets at leisure, so a short one is refused. */
const SHORTEST_SECRET = 16;

/** A key for one purpose, from which the secret cannot be had. */
export function keyFor(purpose: 'tls' | 'package', secret: string): Buffer {
  return createHmac('sha256', secret).update(`arcflow ${purpose}`).digest();
}

export function serverTls(secret: string): TlsOptions {
  return { ...PROTOCOL, pskCallback: () => keyFor('tls', secret) };
}

/** No authority is trusted, so a server that shows a certificate in place of the key is refused. */
export function clientTls(secret: string): ConnectionOptions {
  return {
    ...PROTOCOL,
    ca: [],
    rejectUnauthorized: true,
    pskCallback: () => ({ identity: 'arcflow', psk: keyFor('tls', secret) }),
    checkServerIdentity: () => undefined,
  };
}

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

export function requireStrongSecret(secret: string, host: string): void {
  if (isLoopback(host) || secret.length >= SHORTEST_SECRET) return;
  throw new InputError(
    `listening on ${host} needs a secret of at least ${SHORTEST_SECRET} characters; make one with: openssl rand -hex 32`,
  );
}
