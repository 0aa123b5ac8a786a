import { readFileSync } from 'node:fs';
import { InputError } from '../errors.js';
import { entryPoint } from '../fleet/entry-points.js';

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

const PAGE_BYTES = 1 << 16;
const CACHE_LINE_BYTES = 64;
/** The kernels keep their own constants below this address. */
const FIRST_ADDRESS = 1024;
const MEMORY_LIMIT_BYTES = 2 ** 32 - PAGE_BYTES;
/** Memory cannot shrink, so a scratch instance that has grown past this is dropped after use. */
const KEPT_SCRATCH_BYTES = 256 << 20;

const modules = new Map<string, object>();
const idle = new Map<string, Kernel<unknown>>();

/** An instance of one of the WebAssembly modules, with a stack allocator over its memory. */
export class Kernel<Exports> {
  readonly exports: Exports;
  /** The next free address. Setting it back frees everything allocated since. */
  top = FIRST_ADDRESS;
  private readonly memory: Memory;

  constructor(name: string) {
    if (!modules.has(name)) modules.set(name, new WebAssembly.Module(readFileSync(entryPoint(`kernels/${name}.wasm`))));
    const exports = new WebAssembly.Instance(modules.get(name)!).exports as Exports & { memory: Memory };
    this.exports = exports;
    this.memory = exports.memory;
  }

  /** Lends an instance for one computation. It is reused, since touching fresh memory costs more than small jobs do. */
  static borrow<Exports, Result>(name: string, work: (kernel: Kernel<Exports>) => Result): Result {
    const kernel = (idle.get(name) as Kernel<Exports> | undefined) ?? new Kernel<Exports>(name);
    idle.delete(name);
    try {
      return work(kernel);
    } finally {
      kernel.top = FIRST_ADDRESS;
      if (kernel.buffer.byteLength <= KEPT_SCRATCH_BYTES) idle.set(name, kernel);
    }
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

  /** Copies an array in, and gives its address. */
  load(array: ArrayBufferView): number {
    const address = this.allocate(array.byteLength);
    new Uint8Array(this.buffer, address).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    return address;
  }

  floats(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }
}
