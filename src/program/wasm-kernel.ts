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

/** The words of the error when the memory runs out. */
export interface MemoryUse {
  /** What the memory holds, such as `the matrix`. */
  subject: string;
  /** What to do if that is too large, such as `use a distributed matrix`. */
  remedy: string;
}

const UNNAMED_USE: MemoryUse = { subject: "a WasmKernel's data", remedy: 'split it, or use more partitions' };

const modules = new Map<string, object>();
const idle = new Map<string, WasmKernel<unknown>>();
/** Kept beside their owners and not in them, so that no snapshot meets an instance. */
const residents = new WeakMap<object, { kernel: WasmKernel<unknown> }>();

/**
 * An instance of a WebAssembly module, with a stack allocator over its memory. The module must export its `memory`,
 * and not grow it if the allocator is used. It is compiled once per thread. The state of a partition program keeps
 * an instance with {@link WasmKernel.resident}.
 * @example const kernel = new WasmKernel<Sums>(new URL('sums.wasm', import.meta.url)); kernel.exports.sum(kernel.load(x), x.length);
 */
export class WasmKernel<Exports> {
  readonly exports: Exports;
  /** The next free address. Setting it back frees everything allocated since. */
  top: number;
  private readonly bottom: number;
  private readonly memory: Memory;

  /** `source` is a file, which every executor must have at that path, or the name of one of Arcflow's own modules. */
  constructor(
    private readonly source: URL | string,
    imports?: object,
    private use = UNNAMED_USE,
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
  static acquire<Exports>(name: string, use = UNNAMED_USE): WasmKernel<Exports> {
    const kernel = (idle.get(name) as WasmKernel<Exports> | undefined) ?? new WasmKernel<Exports>(name);
    idle.delete(name);
    kernel.use = use;
    return kernel;
  }

  /** Lends an instance for one computation. */
  static borrow<Exports, Result>(name: string, work: (kernel: WasmKernel<Exports>) => Result, use?: MemoryUse): Result {
    const kernel = WasmKernel.acquire<Exports>(name, use);
    try {
      return work(kernel);
    } finally {
      kernel.release();
    }
  }

  /**
   * The one instance that `owner` keeps, with whatever else `build` returns beside it, such as addresses.
   *
   * An instance cannot be snapshotted, so a program's state has it here and not in a field. `build` runs at the first
   * call, and again for a state that was restored from a snapshot. What the kernel changes survives if the state has
   * a view of it in a field: a snapshot holds the view's contents, and `build` copies them back in. Allocating voids
   * views, so make them last.
   * @example
   * const wasm = new URL('halve.wasm', import.meta.url);
   * class Decay {
   *   values = new Float64Array(1000).fill(1);
   *   halve() {
   *     const { kernel, address } = WasmKernel.resident(this, () => {
   *       const kernel = new WasmKernel<{ halve(address: number, count: number): void }>(wasm);
   *       const address = kernel.load(this.values);
   *       this.values = kernel.floats(address, this.values.length);
   *       return { kernel, address };
   *     });
   *     kernel.exports.halve(address, this.values.length);
   *   }
   * }
   */
  static resident<Resident extends { kernel: WasmKernel<unknown> }>(owner: object, build: () => Resident): Resident {
    if (!residents.has(owner)) residents.set(owner, build());
    return residents.get(owner) as Resident;
  }

  /** Releases the instance that `owner` keeps, if any. Otherwise it is collected with its owner. */
  static releaseResident(owner: object): void {
    residents.get(owner)?.kernel.release();
    residents.delete(owner);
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

  /** Throws unless so many more bytes can be allocated. Asked in advance, it fails early and names the whole need. */
  requireRoom(bytes: number): void {
    if (this.top + bytes <= MEMORY_LIMIT_BYTES) return;
    const { subject, remedy } = this.use;
    const size = ((this.top + bytes) / 2 ** 30).toFixed(1);
    throw new InputError(`${subject} needs at least ${size} GiB, and one WebAssembly memory holds 4 GiB; ${remedy}`);
  }

  /** Gives the address of memory that may hold anything. */
  allocate(bytes: number): number {
    this.requireRoom(bytes);
    const address = this.top;
    const top = address + Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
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
