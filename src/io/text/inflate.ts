import { constants, crc32, createGunzip, createInflateRaw } from 'node:zlib';
import { InputError } from '../../errors.js';

/** Bytes that are pulled synchronously, as the iteration of a task needs them. */
export interface ByteSource extends Disposable {
  /** Fills the start of `into`, and gives the count, which is 0 only at the end. */
  read(into: Uint8Array): number;
}

/** Gzip carries its own checksum. That of a zip entry stands in the archive's directory. */
export type Packing = { kind: 'gzip' } | { kind: 'deflate'; crc: number };

/**
 * What Node's own `gunzipSync` drives. The public calls are either asynchronous or need the whole file in memory,
 * and this is the only door to a stream that is neither.
 */
interface ZlibEngine {
  _handle: {
    writeSync(flush: number, ...inputThenOutput: [Uint8Array, number, number, Uint8Array, number, number]): void;
    onerror(message: string): void;
  };
  /** After a write: the room left in the output, and the bytes left in the input. */
  _writeState: Uint32Array;
  close(): void;
}

const INPUT_BYTES = 1 << 16;

export function inflating(packed: ByteSource, packing: Packing, name: string): ByteSource {
  const engine = (packing.kind === 'gzip' ? createGunzip() : createInflateRaw()) as unknown as ZlibEngine;
  const damaged = (cause: string): InputError =>
    new InputError(`${name}: the compressed data is damaged or cut short (${cause}); fetch the file again`);
  let failure: string | undefined;
  engine._handle.onerror = message => void (failure = message);

  const input = new Uint8Array(INPUT_BYTES);
  let position = 0;
  let filled = 0;
  let drained = false;
  let crc = 0;

  return {
    read(into) {
      for (;;) {
        if (position === filled && !drained) {
          filled = packed.read(input);
          position = 0;
          drained = filled === 0;
        }
        const offered = filled - position;
        const flush = drained ? constants.Z_FINISH : constants.Z_NO_FLUSH;
        engine._handle.writeSync(flush, input, position, offered, into, 0, into.length);
        if (failure !== undefined) throw damaged(failure);
        const [room, left] = engine._writeState;
        position = filled - left;
        const count = into.length - room;
        if (count > 0) {
          if (packing.kind === 'deflate') crc = crc32(into.subarray(0, count), crc);
          return count;
        }
        if (!drained && left < offered) continue;
        if (packing.kind === 'deflate' && crc !== packing.crc) throw damaged('wrong checksum');
        return 0;
      }
    },
    [Symbol.dispose]() {
      engine.close();
      packed[Symbol.dispose]();
    },
  };
}
