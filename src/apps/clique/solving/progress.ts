// What a search saves as it goes, so that it can go on after its driver has been killed.
import { ArcflowError, InputError, savedState, type Graph, type SavedState, type RDD } from '../../../core.js';
import type { OrientedPartition } from '../partitioning/orientation.js';
import type { Search } from '../search.js';
import { verify } from '../verify.js';
import type { Branch } from './branch-solver.js';
import type { WeightedSet } from './incumbent.js';

/** A stored format: these names, and those of the types within, are in released checkpoints. */
interface Saved {
  /** Whatever has been pruned was pruned by this clique or a lighter one. */
  champion: WeightedSet;
  sweep?: SweepProgress;
  /** How many hard sub-problems have been taken up, and what is left of them. */
  sharing?: { taken: number; open: Branch[]; unproved: number };
}

/** How the sub-problems were dealt out, and the outcomes of the shares that are done. */
interface SweepProgress {
  floor: number;
  stride: number;
  done: (SweepOutcome[] | undefined)[];
}

export interface SweepOutcome {
  /** The sub-problems that were not pruned before solving. */
  fetched: number;
  pruned: number;
  solved: number;
  hard: Branch[];
  /** A bound on what was neither settled nor set aside. */
  unproved: number;
}

export class Progress {
  private readonly state: SavedState<Saved>;
  private sweep: SweepProgress | undefined;

  constructor(
    oriented: RDD<OrientedPartition>,
    private readonly search: Search,
    isWhole: boolean,
  ) {
    const { heuristic, isLive, seed, best } = search.rules;
    this.state = savedState('clique', oriented, { heuristic, isLive, seed, isWhole });
    this.sweep = this.restored?.sweep;
    search.consider(this.restored?.champion);
    if (this.restored) best.offer(search.floor, search.incumbent);
  }

  /** Another release may have ordered the vertices and numbered its branches otherwise, so those are never adopted. */
  get restored(): Saved | undefined {
    return this.state.adopted ? undefined : this.state.restored;
  }

  /** Starts from the best clique that another release has saved, if there is one, after checking it against the graph. */
  async adoptIncumbent(graph: Graph<number, unknown>): Promise<void> {
    const { search, state } = this;
    if (!state.adopted) return;
    const { ids, exact } = state.restored!.champion;
    const find = { ids, exact };
    try {
      await verify(graph, 'clique', { find, bound: exact, decimals: search.scale.decimals, isPassed: false });
    } catch (error) {
      if ((error as object).constructor !== ArcflowError) throw error;
      throw new InputError(
        'the adopted checkpoint belongs to another job: its best clique is not a clique of that weight in this graph; ' +
          'run that job again, or choose another folder',
      );
    }
    const notice = 'the best clique of another release is taken over, and the rest of its search is recomputed';
    process.emitWarning(notice, 'ArcflowWarning');
    search.consider(find);
    search.rules.best.offer(search.floor, search.incumbent);
  }

  noteSweep(sweep: SweepProgress): void {
    this.sweep = sweep;
    this.noteSharing(() => this.restored?.sharing);
  }

  /** Tasks that were told to stop report gaps, which a later run must not take for settled. */
  noteSharing(take: () => Saved['sharing']): void {
    const { search, sweep } = this;
    if (!search.deadline.isPassed) this.state.update(() => ({ champion: search.incumbent, sweep, sharing: take() }));
  }

  /** A search that ran out of time leaves its progress for the next run. */
  close(): void {
    if (!this.search.deadline.isPassed) this.state.finish();
  }
}
