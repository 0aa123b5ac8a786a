import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { WebSocket } from 'ws';

const NONCE_BYTES = 32;
const TIMEOUT_MS = 10_000;

export type Side = 'caller' | 'listener';

function proof(secret: string, side: Side, callerNonce: Buffer, listenerNonce: Buffer): Buffer {
  return createHmac('sha256', secret).update(`arcflow ${side}`).update(callerNonce).update(listenerNonce).digest();
}

/**
 * Both sides prove that they know the secret, without sending it. Each sends a fresh nonce, then an HMAC of both
 * nonces and its own role, so a proof can be neither replayed nor reflected. The listener proves itself only to
 * a caller that has done so. `done` is called within the last message's event, so that no later message is missed.
 */
export function shakeHands(socket: WebSocket, secret: string, side: Side, done: (failure?: string) => void): void {
  const ownNonce = randomBytes(NONCE_BYTES);
  let nonces: [caller: Buffer, listener: Buffer] | undefined;

  const finish = (failure?: string): void => {
    clearTimeout(timer);
    socket.off('message', receive).off('close', hangUp);
    if (failure) socket.terminate();
    done(failure);
  };
  const hangUp = (): void => finish('the other side hung up during the handshake; is the secret the same on both?');
  const receive = (data: Buffer): void => {
    if (data.length !== NONCE_BYTES) return finish('the other side does not speak this protocol');
    if (!nonces) {
      nonces = side === 'caller' ? [ownNonce, data] : [data, ownNonce];
      return socket.send(side === 'caller' ? proof(secret, side, ...nonces) : ownNonce);
    }
    const expected = proof(secret, side === 'caller' ? 'listener' : 'caller', ...nonces);
    if (!timingSafeEqual(data, expected)) return finish('the other side does not know the secret');
    if (side === 'listener') socket.send(proof(secret, side, ...nonces));
    finish();
  };

  const timer = setTimeout(() => finish('the handshake timed out'), TIMEOUT_MS).unref();
  socket.on('message', receive).on('close', hangUp);
  if (side === 'caller') socket.send(ownNonce);
}
