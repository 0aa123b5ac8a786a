import { readFileSync } from 'node:fs';
import { InputError } from '../errors.js';
import { entryPoint } from '../package-files.js';

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: unknown };
};

const PAGE_BYTES = 1 << 16;
const CACHE_LINE_BYTES = 64;
const MEMORY_LIMIT_BYTES = 2 ** 32 - PAGE_BYTES;
/** Memory cannot shrink, so a scratch instance that has grown past this is dropped after use. */
const KEPT_SCRATCH_BYTES = 256 << 20;

const modules = new Map<string, object>();
const idle = new Map<string, Kernel<unknown>>();

/**
 * An instance of a WebAssembly module, with a stack allocator over its memory. The module must export its `memory`,
 * and not grow it if the allocator is used. It is compiled once a thread.
 * @example const kernel = new WasmKernel<Sums>(new URL('sums.wasm', import.meta.url)); kernel.exports.sum(kernel.load(x), x.length);
 */
export class Kernel<Exports> {
  readonly exports: Exports;
  /** The next free address. Setting it back frees everything allocated since. */
  top: number;
  private readonly bottom: number;
  private readonly memory: Memory;

  /** `source` is a file, or the name of one of Arcflow's own modules. */
  constructor(
    private readonly source: URL | string,
    imports?: object,
  ) {
    const url = typeof source === 'string' ? entryPoint(`kernels/${source}.wasm`) : source;
    if (!modules.has(url.href)) modules.set(url.href, new WebAssembly.Module(readFileSync(url)));
    const exports = new WebAssembly.Instance(modules.get(url.href)!, imports).exports as Exports & { memory: Memory };
    this.exports = exports;
    this.memory = exports.memory;
    // Whatever the module starts with is its own. Address 0 is never given out, so that it can stand for none.
    this.top = this.bottom = Math.max(CACHE_LINE_BYTES, this.buffer.byteLength);
  }

  /** An instance that was released, if there is one, since touching fresh memory costs more than small jobs do. */
  static acquire<Exports>(name: string): Kernel<Exports> {
    const kernel = (idle.get(name) as Kernel<Exports> | undefined) ?? new Kernel<Exports>(name);
    idle.delete(name);
    return kernel;
  }

  /** Lends an instance for one computation. */
  static borrow<Exports, Result>(name: string, work: (kernel: Kernel<Exports>) => Result): Result {
    const kernel = Kernel.acquire<Exports>(name);
    try {
      return work(kernel);
    } finally {
      kernel.release();
    }
  }

  /** Hands the instance to the next `acquire`. Neither it nor any view of its memory may be used again. */
  release(): void {
    this.top = this.bottom;
    if (typeof this.source === 'string' && this.buffer.byteLength <= KEPT_SCRATCH_BYTES) idle.set(this.source, this);
  }

  /** Views of it are void after the next `allocate`. */
  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  /** Gives the address of memory that may hold anything. */
  allocate(bytes: number): number {
    const address = this.top;
    const top = address + Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    if (top > MEMORY_LIMIT_BYTES) {
      throw new InputError('the matrix needs more than the 4 GiB of one WebAssembly memory; use a distributed matrix');
    }
    const { byteLength } = this.buffer;
    if (top > byteLength) {
      const wanted = Math.min(Math.max(top, 1.5 * byteLength), MEMORY_LIMIT_BYTES);
      this.memory.grow(Math.ceil((wanted - byteLength) / PAGE_BYTES));
    }
    this.top = top;
    return address;
  }

  /** The same, filled with zeros. */
  allocateZeros(bytes: number): number {
    const address = this.allocate(bytes);
    new Uint8Array(this.buffer, address, bytes).fill(0);
    return address;
  }

  /** Copies an array in, and gives its address. */
  load(array: ArrayBufferView): number {
    const address = this.allocate(array.byteLength);
    new Uint8Array(this.buffer, address).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    return address;
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length);
  }

  floats(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }
}
