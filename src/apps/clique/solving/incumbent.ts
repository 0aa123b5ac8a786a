import type { IdColumn } from '../../../advanced.js';
import type { VertexId, Best } from '../../../core.js';
import { exactWeight, floorOf, type Scale } from '../scale.js';

/** A set of vertices that someone has found, and its exact weight. */
export interface WeightedSet {
  ids: VertexId[];
  exact: bigint;
  /**
   * Of two equally heavy sets, that with the lower origin is better. It is the number of the sub-problem that holds the
   * set, or is negative for a set that was found before those were searched. A set without one loses every tie.
   */
  origin?: number;
}

/** A set's score without its vertices, which is enough to prune by. */
export type Score = Omit<WeightedSet, 'ids'>;

/** The origin of the set that a search starts with. */
export const FIRST_ORIGIN = -(2 ** 31);

export function beats(find: Score, rival: Score): boolean {
  if (find.exact !== rival.exact) return find.exact > rival.exact;
  return (find.origin ?? Infinity) < (rival.origin ?? Infinity);
}

/** Only a clique of more units than this can beat the rival, if it has the given origin. */
export function floorAgainst(rival: Score, origin: number, scale: Scale): number {
  const winsTie = rival.exact > 0n && origin < (rival.origin ?? Infinity);
  return floorOf(winsTie ? rival.exact - 1n : rival.exact, scale);
}

/** The vertices by rank, which is their position in the order that defines the sub-problems. */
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
   * number of units; if the task is lost, its retry finds it again, since the floor allows ties with the shared best.
   */
  clique: WeightedSet | undefined;
  private own = 0;
  private origin = 0;

  /** Unless `isLive`, improvements are published but those of others are not used. */
  constructor(
    private readonly table: VertexTable,
    private readonly shared: Best<WeightedSet>,
    private readonly isLive: boolean,
  ) {}

  /** Only a clique of more units than this can be an improvement. The shared best has no origin, so it allows ties. */
  get floor(): number {
    return this.isLive ? Math.max(this.own, this.shared.value - 1) : this.own;
  }

  /** Forgets the floor of the last sub-problem, and starts on the next. */
  restart(origin: number, floor: number): void {
    this.origin = origin;
    this.own = floor;
  }

  offer(ranks: number[]): void {
    const { ids, weights, scale } = this.table;
    const exact = ranks.reduce((sum, rank) => sum + exactWeight(weights[rank], scale.decimals), 0n);
    const floor = floorOf(exact, scale);
    this.own = Math.max(this.own, floor);
    const { origin } = this;
    if (this.clique && !beats({ exact, origin }, this.clique)) return;
    this.clique = { ids: ranks.map(rank => ids[rank]), exact, origin };
    // The clique is the witness of its weight. A bare weight could outlive its finder, and prune the only optimum.
    this.shared.offer(floor, this.clique);
  }
}
