// The JavaScript side of kernels/clique.ts.
import { Kernel } from '../../linalg/kernel.js';

/** Who a running search talks to. Vertices are positions in the loaded problem, and a list is valid for one call. */
export interface KernelListener {
  /** Returns the weight that is now to be beaten. */
  found(clique: Int32Array): number;
  /** The same, or `SUSPEND`. */
  poll(): number;
  /** A piece of a suspended search. */
  defer(clique: Int32Array, candidates: Int32Array, bound: number): void;
}

export const SUSPEND = -1;

export interface Searches {
  solve(floor: number): number;
  construct(floor: number, seed: number): number;
  improve(floor: number, moves: number, seed: number): void;
}

interface Exports extends Searches {
  memory: { buffer: ArrayBuffer };
  rows: { value: number };
  givenWeights: { value: number };
  listing: { value: number };
  begin(vertices: number): void;
}

/** A problem to be filled in, and then given to one of the searches. */
export interface BlankProblem {
  /** Bit `u` of row `v` says that the two are adjacent. Only bits with `u` above `v` are to be set. */
  matrix: Int32Array;
  rowLength: number;
  weights: Float64Array;
  searches: Searches;
}

let kernel: Exports | undefined;
let listener: KernelListener;

function listed(start: number, count: number): Int32Array {
  return new Int32Array(kernel!.memory.buffer, (kernel!.listing.value >>> 0) + 4 * start, count);
}

function instantiate(): Exports {
  const host = {
    found: (size: number) => listener.found(listed(0, size)),
    poll: () => listener.poll(),
    defer: (size: number, count: number, bound: number) => listener.defer(listed(0, size), listed(size, count), bound),
  };
  return new Kernel<Exports>('clique', { host }).exports;
}

/** Replaces this thread's problem by one of `vertices` vertices and no edges. */
export function blankProblem(vertices: number, newListener: KernelListener): BlankProblem {
  kernel ??= instantiate();
  listener = newListener;
  kernel.begin(vertices);
  const { buffer } = kernel.memory;
  const rowLength = 2 * Math.ceil(vertices / 64);
  return {
    matrix: new Int32Array(buffer, kernel.rows.value >>> 0, vertices * rowLength),
    rowLength,
    weights: new Float64Array(buffer, kernel.givenWeights.value >>> 0, vertices),
    searches: kernel,
  };
}
