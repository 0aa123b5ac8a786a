import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';

const MOST_PENDING = 512;
const HANDSHAKE_MS = 10_000;
/** A handshake is two messages of 32 bytes. */
const MOST_BYTES = 256;

/**
 * The connections that have not proved the secret yet. Their number, their time and their bytes are bounded. When there
 * are too many the oldest goes, so that silent ones cannot keep out a caller who proves itself at once.
 */
export class PendingHandshakes {
  /** By the caller's address, which a TLS socket shares with the socket under it. */
  private readonly pending = new Map<string, { socket: Socket; timer: NodeJS.Timeout }>();

  add(socket: Socket): void {
    const caller = callerOf(socket);
    this.drop(caller);
    if (this.pending.size >= MOST_PENDING) this.drop(this.pending.keys().next().value!);
    this.pending.set(caller, { socket, timer: setTimeout(() => this.drop(caller), HANDSHAKE_MS).unref() });
    socket.once('close', () => this.pending.get(caller)?.socket === socket && this.drop(caller));
  }

  /** Limits what an upgraded connection may send. Returns the function that ends its limits. */
  limitBytes(stream: Duplex): () => void {
    let bytes = 0;
    const count = (chunk: Buffer): void => {
      if ((bytes += chunk.length) > MOST_BYTES) stream.destroy();
    };
    stream.on('data', count);
    return () => {
      stream.off('data', count);
      this.release(stream as Socket);
    };
  }

  release(socket: Socket): void {
    clearTimeout(this.pending.get(callerOf(socket))?.timer);
    this.pending.delete(callerOf(socket));
  }

  close(): void {
    for (const caller of this.pending.keys()) this.drop(caller);
  }

  private drop(caller: string): void {
    const connection = this.pending.get(caller);
    this.pending.delete(caller);
    clearTimeout(connection?.timer);
    connection?.socket.destroy();
  }
}

function callerOf({ remoteAddress, remotePort }: Socket): string {
  return `${remoteAddress} ${remotePort}`;
}
