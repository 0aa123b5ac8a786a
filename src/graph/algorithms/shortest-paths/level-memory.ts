import type { Fragment } from '../../storage/fragment.js';
import { graphKernel, HEAD_EDGES, inCalls, type GraphKernel } from '../graph-kernel.js';

/** The depth of a vertex that no path has led to. */
export const UNREACHED = 2 ** 31 - 1;

const VERTICES_PER_CALL = 512;
const EDGES_PER_CALL = 1 << 16;

/** One partition's edges in both directions, and the state of a breadth-first search, in WebAssembly memory. */
export class LevelMemory {
  readonly kernel: GraphKernel;
  readonly depth: Int32Array;
  /** The first `frontierSize` are the owned vertices that are to be expanded next. */
  readonly frontier: Int32Array;
  frontierSize = 0;
  private readonly mirrors: Int32Array;
  private mirrorCount = 0;
  private readonly at: Record<
    'offsets' | 'targets' | 'inOffsets' | 'sources' | 'firstSources' | 'isInFrontier' | 'reached' | 'scratch' | 'hits',
    number
  >;
  private readonly owned: number;
  private readonly edges: number;
  private isTransposed = false;

  constructor({ layout: { owned, ids }, adjacency: { offsets, targets } }: Fragment<unknown, unknown>) {
    const kernel = (this.kernel = graphKernel('breadthFirstSearch', 8 * targets.length + 25 * ids.length));
    this.owned = owned;
    this.edges = targets.length;
    // A list has room for one more, since the kernels write an entry before they know whether to keep it.
    const list = (length: number): number => kernel.allocate(4 * (length + 1));
    this.at = {
      offsets: kernel.load(offsets),
      targets: kernel.load(targets),
      inOffsets: list(ids.length + 1),
      sources: list(targets.length),
      firstSources: list(ids.length),
      isInFrontier: kernel.allocate(owned),
      reached: list(ids.length),
      scratch: list(HEAD_EDGES * VERTICES_PER_CALL),
      hits: kernel.allocate(VERTICES_PER_CALL),
    };
    const [depth, frontier, mirrors] = [ids.length, owned, ids.length - owned].map(list);
    this.depth = kernel.integers(depth, ids.length);
    this.frontier = kernel.integers(frontier, owned);
    this.mirrors = kernel.integers(mirrors, ids.length - owned);
  }

  countFrontierEdges(): number {
    return this.kernel.exports.countEdges(this.at.offsets, this.frontier.byteOffset, this.frontierSize);
  }

  /** Replaces the frontier with the vertices to which its edges give the depth `next`. */
  expandTopDown(next: number): void {
    const { kernel, at, depth, frontier, frontierSize } = this;
    let found = 0;
    for (let first = 0; first < frontierSize; first += VERTICES_PER_CALL) {
      found = kernel.exports.expandTopDown(
        at.offsets,
        at.targets,
        frontier.byteOffset + 4 * first,
        Math.min(VERTICES_PER_CALL, frontierSize - first),
        at.scratch,
        depth.byteOffset,
        next,
        at.reached,
        found,
      );
    }
    this.moveOn(found);
  }

  /** The same, by a pass over all vertices that stops at each one's first edge from the frontier. */
  expandBottomUp(next: number): void {
    const { kernel, at, depth } = this;
    if (!this.isTransposed) this.transpose();
    new Uint8Array(kernel.buffer, at.isInFrontier, this.owned).fill(0);
    kernel.exports.markVertices(at.isInFrontier, this.frontier.byteOffset, this.frontierSize);
    let found = 0;
    const visit = (first: number, end: number): void => {
      found = kernel.exports.expandBottomUp(
        at.inOffsets,
        at.sources,
        at.firstSources,
        at.isInFrontier,
        first,
        end,
        at.scratch,
        at.hits,
        depth.byteOffset,
        next,
        at.reached,
        found,
      );
    };
    inCalls(0, depth.length, visit, VERTICES_PER_CALL);
    this.moveOn(found);
  }

  /** The mirrors that were reached since the last call. Levels must have risen meanwhile, so that none is there twice. */
  takeMirrors(): Int32Array {
    const mirrors = this.mirrors.subarray(0, this.mirrorCount);
    this.mirrorCount = 0;
    return mirrors;
  }

  private moveOn(found: number): void {
    const { kernel, at, owned, frontier } = this;
    const mirrors = this.mirrors.byteOffset + 4 * this.mirrorCount;
    this.frontierSize = kernel.exports.splitOffMirrors(at.reached, found, owned, frontier.byteOffset, mirrors);
    this.mirrorCount += found - this.frontierSize;
  }

  /** A counting sort. The counts stand two places on, so that filling leaves each list's start in its own place. */
  private transpose(): void {
    const { countTargets, accumulate, placeSources, copyFirstSources } = this.kernel.exports;
    const { offsets, targets, inOffsets, sources, firstSources } = this.at;
    this.kernel.integers(inOffsets, this.depth.length + 2).fill(0);
    inCalls(0, this.edges, (first, end) => countTargets(inOffsets + 8, targets, first, end), EDGES_PER_CALL);
    inCalls(0, this.depth.length, (first, end) => accumulate(inOffsets, first, end));
    inCalls(0, this.owned, (first, end) => placeSources(inOffsets + 4, sources, offsets, targets, first, end));
    inCalls(0, this.depth.length, (first, end) => copyFirstSources(inOffsets, sources, firstSources, first, end));
    this.isTransposed = true;
  }
}
