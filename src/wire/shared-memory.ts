import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Below this size, copying bytes to another thread is cheaper than sharing them. */
export const SHARE_FROM_BYTES = 64 * 1024;

/** The share of a thread's time that forced collections may take. */
const COLLECTION_SHARE = 0.1;

export interface ColumnType<C> {
  new (buffer: ArrayBufferLike): C;
  BYTES_PER_ELEMENT: number;
}

/**
 * A zeroed typed array that the threads of an executor can share. Read-only datasets store it without a copy.
 * @example const degrees = sharedArray(Int32Array, vertexCount);
 */
export function sharedArray<C>(Type: ColumnType<C>, length: number): C {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  return new Type(bytes >= SHARE_FROM_BYTES ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
}

export function isShared(view: ArrayBufferView): boolean {
  return view.buffer instanceof SharedArrayBuffer;
}

/** A copy that owns its memory, so that posting it to a thread takes nothing else along. */
export function copyBytes(bytes: Uint8Array): Uint8Array {
  const copy = sharedArray<Uint8Array>(Uint8Array, bytes.length);
  copy.set(bytes);
  return copy;
}

let collector: (() => void) | undefined;
let restUntil = 0;

/** Runs the garbage collector on this thread, unless it has had its share of the time. Says whether it ran. */
export function collectGarbage(): boolean {
  const start = performance.now();
  if (start < restUntil) return false;
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
  restUntil = start + (performance.now() - start) / COLLECTION_SHARE;
  return true;
}

/**
 * Shared memory is freed once every thread that saw it has collected its handle, and V8 does not count it
 * towards any thread's heap. So each thread counts what it lets go of, and collects when that adds up.
 */
export class Reclaimer {
  private bytes = 0;

  constructor(private readonly threshold: number) {}

  released(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes >= this.threshold && collectGarbage()) this.bytes = 0;
  }
}
