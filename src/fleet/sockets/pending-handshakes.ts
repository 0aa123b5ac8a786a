import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';

const MOST_STRANGERS = 512;
const STAY_MS = 10_000;
/** A handshake is two messages of 32 bytes. */
const MOST_BYTES = 256;

/**
 * The connections that have not proved the secret yet. Their number, their time and their bytes are bounded. When the
 * lobby is full the oldest goes, so that silent ones cannot keep out a caller who proves itself at once.
 */
export class Lobby {
  /** By the caller's address, which a TLS socket shares with the socket under it. */
  private readonly strangers = new Map<string, { socket: Socket; timer: NodeJS.Timeout }>();

  enter(socket: Socket): void {
    const caller = callerOf(socket);
    this.expel(caller);
    if (this.strangers.size >= MOST_STRANGERS) this.expel(this.strangers.keys().next().value!);
    this.strangers.set(caller, { socket, timer: setTimeout(() => this.expel(caller), STAY_MS).unref() });
    socket.once('close', () => this.strangers.get(caller)?.socket === socket && this.expel(caller));
  }

  /** Limits what an upgraded connection may send. Returns the function that lets it out of the lobby. */
  ration(stream: Duplex): () => void {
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
    clearTimeout(this.strangers.get(callerOf(socket))?.timer);
    this.strangers.delete(callerOf(socket));
  }

  close(): void {
    for (const caller of this.strangers.keys()) this.expel(caller);
  }

  private expel(caller: string): void {
    const stranger = this.strangers.get(caller);
    this.strangers.delete(caller);
    clearTimeout(stranger?.timer);
    stranger?.socket.destroy();
  }
}

function callerOf({ remoteAddress, remotePort }: Socket): string {
  return `${remoteAddress} ${remotePort}`;
}
