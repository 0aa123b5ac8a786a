// The bridge to laplacian.as.ts. A graph or a factor is copied into an instance of its own when it is first used,
// so it must not change afterwards. The copy is no part of a snapshot, and is made again after a rollback.
import { WasmKernel } from '../../../advanced.js';
import { BLOCK_WIDTH, interleave, separate, type Block } from '../core/block.js';
import type { EdgeRows } from '../core/edges.js';
import type { Factor } from './cholesky.js';
import type { LaplacianExports } from './laplacian.exports.js';

const USE = { subject: 'sparsify(): one partition', remedy: 'use more partitions' };

interface Resident<Arrays> {
  kernel: WasmKernel<LaplacianExports>;
  addresses: { [Index in keyof Arrays]: number };
  /** Everything from here up is scratch. */
  top: number;
}

function residentFor<Arrays extends ArrayBufferView[]>(owner: object, ...arrays: Arrays): Resident<Arrays> {
  const resident = WasmKernel.resident(owner, () => {
    const kernel = WasmKernel.acquire<LaplacianExports>('laplacian', USE);
    return { kernel, addresses: arrays.map(array => kernel.load(array)), top: kernel.top } as Resident<Arrays>;
  });
  resident.kernel.top = resident.top;
  return resident;
}

/** Sets each column of `products` to the Laplacian times that column of `block`. */
export function multiply(edges: EdgeRows, block: Block, products: Block): void {
  const size = edges.offsets.length - 1;
  for (let first = 0, width; first < block.length; first += width) {
    width = block.length - first > 2 ? BLOCK_WIDTH : 1;
    const { kernel, addresses } = residentFor(edges, edges.offsets, edges.targets, edges.weights);
    const [x, y] = [kernel.allocate(8 * width * size), kernel.allocate(8 * width * size)];
    interleave(block.slice(first, first + width), kernel.floats(x, width * size), width);
    const flows = kernel.floats(y, width * size).fill(0);
    kernel.exports[width === 1 ? 'multiplyOne' : 'multiplyEight'](size, ...addresses, x, y);
    separate(flows, width, products.slice(first, first + width));
  }
}

/**
 * Works on `values` in place. Forward, flows go in, and end up gathered at the kept vertices. Backward, given the
 * potentials of the kept vertices and the swept flows of the others, all potentials come out.
 */
export function sweep(direction: 'sweepForward' | 'sweepBackward', factor: Factor, values: Float64Array): void {
  const { inversePivots, order, starts, neighbours, shares } = factor;
  if (order.length === 0) return;
  const { kernel, addresses } = residentFor(factor, inversePivots, order, starts, neighbours, shares);
  const [pivots, ...structure] = addresses;
  const address = kernel.load(values);
  kernel.exports[direction](order.length, ...structure, address, pivots);
  values.set(kernel.floats(address, values.length));
}
