// The JavaScript side of wasm/clique.as.ts.
import { WasmKernel } from '../../../advanced.js';
import type { CliqueExports } from './wasm/clique.exports.js';

/** Who a running search talks to. Vertices are positions in the loaded problem, and a list is valid for one call. */
export interface SearchListener {
  /** Returns the weight that is now to be beaten. */
  found(clique: Int32Array): number;
  /** The same, or `SUSPEND`. */
  poll(): number;
  /** A piece of a suspended search. */
  defer(clique: Int32Array, candidates: Int32Array, bound: number): void;
}

export const SUSPEND = -1;

export type Searches = Pick<CliqueExports, 'solve' | 'construct' | 'improve'>;

/** A problem to be filled in, and then given to one of the searches. */
export interface BlankProblem {
  /** Bit `u` of row `v` says that the two are adjacent. Only bits with `u` above `v` are to be set. */
  matrix: Int32Array;
  rowLength: number;
  weights: Float64Array;
  searches: Searches;
}

let kernel: WasmKernel<CliqueExports> | undefined;
let listener: SearchListener;

function listed(start: number, count: number): Int32Array {
  return kernel!.integers((kernel!.exports.listing.value >>> 0) + 4 * start, count);
}

function instantiate(): WasmKernel<CliqueExports> {
  const host = {
    found: (size: number) => listener.found(listed(0, size)),
    poll: () => listener.poll(),
    defer: (size: number, count: number, bound: number) => listener.defer(listed(0, size), listed(size, count), bound),
  };
  return new WasmKernel('clique', { 'host.as': host });
}

/** Replaces this thread's problem by one of `vertices` vertices and no edges. */
export function blankProblem(vertices: number, newListener: SearchListener): BlankProblem {
  kernel ??= instantiate();
  listener = newListener;
  const { exports } = kernel;
  exports.begin(vertices);
  const rowLength = 2 * Math.ceil(vertices / 64);
  return {
    matrix: kernel.integers(exports.rows.value >>> 0, vertices * rowLength),
    rowLength,
    weights: kernel.floats(exports.givenWeights.value >>> 0, vertices),
    searches: exports,
  };
}
