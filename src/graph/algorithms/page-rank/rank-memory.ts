import type { Fragment } from '../../storage/fragment.js';
import { graphKernel, inCalls, type GraphKernel } from '../graph-kernel.js';

/** One edge in so many is looked at to find the hubs. */
const SAMPLE_STRIDE = 16;
const HUB_SAMPLES = 2;

/** One partition's edges and ranks in WebAssembly memory, where the loops of PageRank run at native speed. */
export class RankMemory {
  readonly rank: Float64Array;
  /** What each local vertex has been sent along its edges. */
  readonly inflow: Float64Array;
  readonly kernel: GraphKernel;
  private readonly at: Record<
    'offsets' | 'links' | 'isTeleportTarget' | 'shares' | 'sums' | 'hubs' | 'hubInflow',
    number
  >;
  private readonly hubCount: number;

  /** @param isTeleportTarget 1 for each vertex that jumps go to */
  constructor({ layout, adjacency }: Fragment<unknown, unknown>, isTeleportTarget: Uint8Array) {
    const { owned, ids } = layout;
    const { offsets, targets } = adjacency;
    const kernel = (this.kernel = graphKernel('pageRank', 4 * targets.length + 45 * ids.length));
    const [rank, inflow] = [kernel.allocateZeros(8 * owned), kernel.allocateZeros(8 * ids.length)];
    const hubs = hubsAmong(targets, ids.length);
    this.hubCount = hubs.length;
    this.at = {
      hubs: kernel.load(hubs),
      hubInflow: kernel.allocateZeros(8 * hubs.length),
      offsets: kernel.load(offsets),
      links: kernel.load(targets),
      isTeleportTarget: kernel.load(isTeleportTarget),
      shares: kernel.allocate(8 * (owned + 1)),
      sums: kernel.allocate(16),
    };
    const cells = hubs.length > 0 ? this.tableOfCells(hubs, inflow, ids.length) : 0;
    this.rank = kernel.floats(rank, owned);
    this.inflow = kernel.floats(inflow, ids.length);
    inCalls(0, this.rank.length, (first, end) =>
      kernel.exports.linkEdges(this.at.offsets, this.at.links, inflow, cells, first, end),
    );
  }

  /** Turns the inflow into ranks. `dangling` is the rank of the vertices without edges out. */
  settle(damping: number, jump: number): { change: number; dangling: number } {
    const { kernel, at } = this;
    const [rank, inflow] = [this.rank.byteOffset, this.inflow.byteOffset];
    const sums = kernel.floats(at.sums, 2).fill(0);
    inCalls(0, this.rank.length, (first, end) => {
      kernel.exports.settleRanks(
        at.offsets,
        rank,
        inflow,
        at.isTeleportTarget,
        at.shares + 8 * first,
        at.sums,
        damping,
        jump,
        first,
        end,
      );
    });
    return { change: sums[0], dangling: sums[1] };
  }

  /** Sends the ranks that were just settled along the edges. */
  spread(): void {
    const { kernel, at } = this;
    this.inflow.fill(0, this.rank.length);
    inCalls(0, this.rank.length, (first, end) =>
      kernel.exports.spreadShares(at.offsets, at.links, at.shares + 8 * first, first, end),
    );
    kernel.exports.addAt(this.inflow.byteOffset, at.hubs, at.hubInflow, this.hubCount);
    kernel.floats(at.hubInflow, this.hubCount).fill(0);
  }

  private tableOfCells(hubs: Int32Array, inflow: number, vertices: number): number {
    const address = this.kernel.allocate(4 * vertices);
    const cells = this.kernel.integers(address, vertices);
    for (let vertex = 0; vertex < vertices; vertex++) cells[vertex] = inflow + 8 * vertex;
    for (let hub = 0; hub < hubs.length; hub++) cells[hubs[hub]] = this.at.hubInflow + 8 * hub;
    return address;
  }
}

/**
 * The vertices that many edges lead to. Their inflow is added up side by side, where it stays in the processor's
 * cache. There are none unless they have most of the edges.
 */
function hubsAmong(targets: Int32Array, vertices: number): Int32Array {
  if (targets.length < 8 * vertices) return new Int32Array(0);
  const seen = new Int32Array(vertices);
  for (let edge = 0; edge < targets.length; edge += SAMPLE_STRIDE) seen[targets[edge]]++;
  let count = 0;
  let samples = 0;
  for (let vertex = 0; vertex < vertices; vertex++) {
    if (seen[vertex] < HUB_SAMPLES) continue;
    samples += seen[vertex];
    seen[count++] = vertex;
  }
  return seen.subarray(0, 2 * samples * SAMPLE_STRIDE > targets.length ? count : 0);
}
