import { WasmKernel } from '../../program/wasm-kernel.js';
import type { GraphExports } from './graph.exports.js';

export type GraphKernel = WasmKernel<GraphExports>;

/** The same as in edges.as.ts. */
export const HEAD_EDGES = 4;

/** For rounding each array up to a cache line, and for small buffers. */
const SLACK_BYTES = 1 << 16;

/** An instance of graph.as.ts with room for the `bytes` that an algorithm needs for one partition. */
export function graphKernel(algorithm: string, bytes: number): GraphKernel {
  const use = { subject: `${algorithm}(): one partition`, remedy: 'use more partitions' };
  const kernel = WasmKernel.acquire<GraphExports>('graph', use);
  // Growing once leaves the memory no larger than it has to be.
  kernel.top = kernel.allocate(bytes + SLACK_BYTES);
  return kernel;
}

/** Calls a kernel for a few vertices at a time, since V8 swaps in optimised code only between calls. */
export function inCalls(first: number, end: number, call: (first: number, end: number) => void, size = 2048): void {
  for (let next = first; next < end; next += size) call(next, Math.min(end, next + size));
}
