import type { IdColumn, VertexId } from '../../graph/ids.js';
import type { Best } from '../../rdd/variables.js';
import { exactWeight, floorOf, type Scale } from './scale.js';

/** A set of vertices that someone has found, and its exact weight. */
export interface Find {
  ids: VertexId[];
  exact: bigint;
}

/** The vertices by rank, which is their place in the order that defines the sub-problems. */
export interface VertexTable {
  ids: IdColumn;
  weights: Float64Array | bigint[];
  units: Float64Array;
  scale: Scale;
}

/** What a task knows of the best clique. */
export class Incumbent {
  /**
   * The task's own best, which goes back with its result. The shared best cannot tell it from a clique of the same
   * number of units; if the task is lost, its retry finds it again, since rounding keeps it above the floor.
   */
  champion: Find | undefined;
  private own = 0;

  /** Unless `isLive`, improvements are published but those of others are not used. */
  constructor(
    private readonly table: VertexTable,
    private readonly shared: Best<Find>,
    private readonly isLive: boolean,
  ) {}

  /** Only a clique of more units than this can be an improvement. */
  get floor(): number {
    return this.isLive ? Math.max(this.own, this.shared.value) : this.own;
  }

  /** Forgets the floor of the last sub-problem, and starts on the next with that of the first clique. */
  restart(floor: number): void {
    this.own = floor;
  }

  offer(ranks: number[]): void {
    const { ids, weights, scale } = this.table;
    const exact = ranks.reduce((sum, rank) => sum + exactWeight(weights[rank], scale.decimals), 0n);
    const floor = floorOf(exact, scale);
    this.own = Math.max(this.own, floor);
    if (this.champion && exact <= this.champion.exact) return;
    this.champion = { ids: ranks.map(rank => ids[rank]), exact };
    // The clique is the witness of its weight. A bare weight could outlive its finder, and prune the only optimum.
    this.shared.offer(floor, this.champion);
  }
}
