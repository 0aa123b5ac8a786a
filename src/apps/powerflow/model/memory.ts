import { WasmKernel } from '../../../advanced.js';
import type { SparsePattern } from '../../../core.js';
import type { PowerFlowExports } from './power-flow.exports.js';

const USE = { subject: 'the grid', remedy: 'solve its islands apart, or reduce it to an equivalent with fewer buses' };

/** The type of each array, and its length: so many numbers for each of these. */
const ARRAYS = {
  role: [Uint8Array, 1, 'buses'],
  inService: [Uint8Array, 1, 'branches'],
  rowStart: [Int32Array, 1, 'offsets'],
  columnOf: [Int32Array, 1, 'entries'],
  ends: [Int32Array, 2, 'branches'],
  admittance: [Float64Array, 2, 'entries'],
  ports: [Float64Array, 8, 'branches'],
  flows: [Float64Array, 4, 'branches'],
  injection: [Float64Array, 2, 'buses'],
  vm: [Float64Array, 1, 'buses'],
  va: [Float64Array, 1, 'buses'],
  phasor: [Float64Array, 2, 'buses'],
  power: [Float64Array, 2, 'buses'],
  mismatch: [Float64Array, 2, 'buses'],
  step: [Float64Array, 2, 'buses'],
  jacobian: [Float64Array, 4, 'entries'],
} as const;

type GridArrays = { [Name in keyof typeof ARRAYS]: InstanceType<(typeof ARRAYS)[Name][0]> };
export type GridMemory = GridArrays & { run: PowerFlowExports; release(): void };

/** The arrays that the kernel works on, zeroed but for the pattern. They are all made at once, since memory may move. */
export function gridMemory(pattern: SparsePattern, branches: number): GridMemory {
  const counts = { buses: pattern.rows, offsets: pattern.rows + 1, entries: pattern.columnOf.length, branches };
  const kernel = WasmKernel.acquire<PowerFlowExports>('power-flow', USE);
  const parts = Object.entries(ARRAYS).map(([name, [Type, width, per]]) => {
    const length = width * counts[per];
    return { name, Type, length, address: kernel.allocateZeros(Type.BYTES_PER_ELEMENT * length) };
  });
  // The kernel finds most arrays through globals of the same names, and is given the others as arguments.
  const globals = kernel.exports as object as Record<string, { value: number }>;
  for (const { name, address } of parts) if (name in globals) globals[name].value = address;

  const arrays = parts.map(({ name, Type, length, address }) => [name, new Type(kernel.buffer, address, length)]);
  const memory = { run: kernel.exports, release: () => kernel.release(), ...Object.fromEntries(arrays) } as GridMemory;
  memory.rowStart.set(pattern.rowStart);
  memory.columnOf.set(pattern.columnOf);
  return memory;
}
