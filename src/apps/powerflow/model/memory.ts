import { WasmKernel } from '../../../advanced.js';
import type { SparsePattern } from '../../../core.js';
import type { PowerFlowExports } from './power-flow.exports.js';

const USE = { subject: 'the grid', remedy: 'solve its islands apart, or reduce it to an equivalent with fewer buses' };

export type GridMemory = { run: PowerFlowExports; release(): void } & Record<'role' | 'inService', Uint8Array> &
  Record<'rowStart' | 'columnOf' | 'ends', Int32Array> &
  Record<
    | 'admittance'
    | 'ports'
    | 'flows'
    | 'injection'
    | 'vm'
    | 'va'
    | 'phasor'
    | 'power'
    | 'mismatch'
    | 'step'
    | 'jacobian',
    Float64Array
  >;

/** The arrays that the kernel works on, zeroed but for the pattern. They are all made at once, since memory may move. */
export function gridMemory(pattern: SparsePattern, branches: number): GridMemory {
  const [buses, entries] = [pattern.rows, pattern.columnOf.length];
  const layout = {
    role: [Uint8Array, buses],
    inService: [Uint8Array, branches],
    rowStart: [Int32Array, buses + 1],
    columnOf: [Int32Array, entries],
    ends: [Int32Array, 2 * branches],
    admittance: [Float64Array, 2 * entries],
    ports: [Float64Array, 8 * branches],
    flows: [Float64Array, 4 * branches],
    injection: [Float64Array, 2 * buses],
    vm: [Float64Array, buses],
    va: [Float64Array, buses],
    phasor: [Float64Array, 2 * buses],
    power: [Float64Array, 2 * buses],
    mismatch: [Float64Array, 2 * buses],
    step: [Float64Array, 2 * buses],
    jacobian: [Float64Array, 4 * entries],
  } as const;
  const kernel = WasmKernel.acquire<PowerFlowExports>('power-flow', USE);
  const parts = Object.entries(layout);
  const addresses = parts.map(([, [Type, length]]) => kernel.allocateZeros(Type.BYTES_PER_ELEMENT * length));
  const arrays = parts.map(([name, [Type, length]], place) => [
    name,
    new Type(kernel.buffer, addresses[place], length),
  ]);
  const memory = { run: kernel.exports, release: () => kernel.release(), ...Object.fromEntries(arrays) } as GridMemory;

  const at = (name: keyof typeof layout): number => memory[name].byteOffset;
  memory.rowStart.set(pattern.rowStart);
  memory.columnOf.set(pattern.columnOf);
  memory.run.setNetwork(at('rowStart'), at('columnOf'), at('admittance'));
  memory.run.setSchedule(at('role'), at('injection'));
  memory.run.setState(at('vm'), at('va'), at('phasor'), at('power'), at('mismatch'));
  return memory;
}
