// Copying a partition into WebAssembly memory and arranging it there can cost more than an algorithm does. So a thread
// keeps the memories that it used last, for the next call on the same graph. No result may depend on whether it has one.
import type { GraphKernel } from './graph-kernel.js';

/** What one thread may keep, in all. */
const KEPT_BYTES = 256 << 20;
/** Every instance reserves gigabytes of addresses, however little it holds. */
const KEPT_MEMORIES = 32;

interface Memory {
  readonly kernel: GraphKernel;
}

/** What a memory was made from: a part of a graph, and then another part or the memory's class. */
export type MemoryKey = readonly [object, object];

interface Slot {
  memory?: Memory;
}

/** Only the keys hold a slot, so a memory is collected with its graph. */
const slots = new WeakMap<object, WeakMap<object, Slot>>();
/** The slots that were filled, the latest first. */
let recent: WeakRef<Slot>[] = [];

function slotOf([first, second]: MemoryKey): Slot {
  const inner = slots.get(first) ?? new WeakMap<object, Slot>();
  const slot = inner.get(second) ?? {};
  slots.set(first, inner.set(second, slot));
  return slot;
}

/** The memory that was kept under the key, if any. It is the caller's alone until it is kept again. */
export function takeMemory<Kept extends Memory>(key: MemoryKey): Kept | undefined {
  const slot = slotOf(key);
  const { memory } = slot;
  slot.memory = undefined;
  return memory as Kept | undefined;
}

/** Keeps a memory that the caller has done with, and releases the oldest ones that no longer fit. */
export function keepMemory(key: MemoryKey, memory: Memory): void {
  const latest = slotOf(key);
  if (latest.memory || bytesOf(memory) > KEPT_BYTES) return memory.kernel.release();
  latest.memory = memory;

  const older = recent.map(reference => reference.deref()).filter(slot => slot !== latest);
  let bytes = 0;
  recent = [];
  for (const slot of [latest, ...older]) {
    if (!slot?.memory) continue;
    bytes += bytesOf(slot.memory);
    if (bytes <= KEPT_BYTES && recent.length < KEPT_MEMORIES) {
      recent.push(new WeakRef(slot));
    } else {
      slot.memory.kernel.release();
      slot.memory = undefined;
    }
  }
}

function bytesOf({ kernel }: Memory): number {
  return kernel.buffer.byteLength;
}
