import type { Fragment } from '../../storage/fragment.js';
import { graphKernel, inCalls, type GraphKernel } from '../graph-kernel.js';
import { tileEdges, type Tile } from './tiles.js';

const EDGES_PER_CALL = 1 << 16;

/** One partition's edges and ranks in WebAssembly memory, where the loops of PageRank run at native speed. */
export class RankMemory {
  readonly rank: Float64Array;
  /** What each local vertex has been sent along its edges. */
  readonly inflow: Float64Array;
  /** 1 for each vertex that jumps go to. */
  readonly isTeleportTarget: Uint8Array;
  readonly kernel: GraphKernel;
  private readonly at: Record<'offsets' | 'edges' | 'shares' | 'sums', number>;
  private readonly tiles: Tile[];

  constructor({ layout: { owned, ids }, adjacency }: Fragment<unknown, unknown>) {
    const { offsets, targets } = adjacency;
    const kernel = (this.kernel = graphKernel('pageRank', 4 * targets.length + 12 * ids.length + 17 * owned));
    const [rank, inflow, isTeleportTarget] = [8 * owned, 8 * ids.length, owned].map(bytes => kernel.allocate(bytes));
    this.at = {
      offsets: kernel.load(offsets),
      edges: kernel.allocate(targets.byteLength),
      shares: kernel.allocate(8 * owned),
      sums: kernel.allocate(16),
    };
    this.tiles = tileEdges(kernel, this.at, adjacency);
    this.rank = kernel.floats(rank, owned);
    this.inflow = kernel.floats(inflow, ids.length);
    this.isTeleportTarget = new Uint8Array(kernel.buffer, isTeleportTarget, owned);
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
        this.isTeleportTarget.byteOffset,
        at.shares,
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
    const { spreadShares } = this.kernel.exports;
    this.inflow.fill(0, this.rank.length);
    for (const tile of this.tiles) {
      const shares = this.at.shares + 8 * tile.source;
      const inflow = this.inflow.byteOffset + 8 * tile.target;
      const spread = (first: number, end: number): void => spreadShares(this.at.edges, shares, inflow, first, end);
      inCalls(tile.first, tile.end, spread, EDGES_PER_CALL);
    }
  }
}
