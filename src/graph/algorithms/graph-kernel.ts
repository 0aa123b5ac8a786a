import { InputError } from '../../errors.js';
import type { Kernel } from '../../linalg/kernel.js';

type Address = number;

/** The functions of kernels/graph.ts. */
export interface GraphLoops {
  linkEdges(offsets: Address, targets: Address, inflow: Address, cells: Address, first: number, end: number): void;
  addAt(totals: Address, vertices: Address, addends: Address, count: number): void;
  settleRanks(
    offsets: Address,
    rank: Address,
    inflow: Address,
    isLanding: Address,
    shares: Address,
    sums: Address,
    damping: number,
    jump: number,
    first: number,
    end: number,
  ): void;
  spreadShares(offsets: Address, links: Address, shares: Address, first: number, end: number): void;
  relaxEdges(
    offsets: Address,
    targets: Address,
    weights: Address,
    distance: Address,
    vertices: Address,
    count: number,
    fallen: Address,
  ): number;
  makeSingletons(parent: Address, count: number): void;
  uniteEnds(parent: Address, offsets: Address, window: Address, source: number, first: number, end: number): number;
  pointAtRoots(parent: Address, count: number): void;
  fileOwnEdges(
    cursors: Address,
    entries: Address,
    offsets: Address,
    targets: Address,
    rank: Address,
    owned: number,
    first: number,
    stop: number,
  ): void;
  fileRankedEdges(cursors: Address, entries: Address, ends: Address, first: number, stop: number): void;
  accumulate(counts: Address, first: number, stop: number): void;
  mergeParallel(
    start: Address,
    end: Address,
    entries: Address,
    after: Address,
    keepsWays: boolean,
    kept: number,
    first: number,
    stop: number,
  ): number;
  countTriangles(
    start: Address,
    end: Address,
    higher: Address,
    marks: Address,
    closed: Address,
    first: number,
    stop: number,
  ): void;
}

export type GraphKernel = Kernel<GraphLoops>;

/** Calls a kernel for a few vertices at a time, since V8 swaps in optimised code only between calls. */
export function inCalls(first: number, end: number, call: (first: number, end: number) => void, size = 2048): void {
  for (let next = first; next < end; next += size) call(next, Math.min(end, next + size));
}

const MOST_BYTES = 2 ** 32 - 2 ** 20;

export function requireRoom(algorithm: string, bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  const size = `${(bytes / 2 ** 30).toFixed(1)} GiB`;
  throw new InputError(`${algorithm}(): one partition needs ${size}, and can have 4 GiB; use more partitions`);
}
