// What a search saves as it goes, so that it can go on after its driver has been killed.
import type { RDD } from '../../rdd/rdd.js';
import { savedState, type SavedState } from '../../rdd/resumable.js';
import type { Branch } from './explorer.js';
import type { Find } from './incumbent.js';
import type { Shard } from './orientation.js';
import type { Search } from './search.js';
import type { SweepProgress } from './sweep.js';

interface Saved {
  /** Whatever has been pruned was pruned by this clique or a lighter one. */
  champion: Find;
  sweep?: SweepProgress;
  /** How many hard sub-problems have been taken up, and what is left of them. */
  sharing?: { taken: number; open: Branch[]; unproved: number };
}

export class Progress {
  private readonly state: SavedState<Saved>;
  private sweep: SweepProgress | undefined;

  constructor(
    shards: RDD<Shard>,
    private readonly search: Search,
    isWhole: boolean,
  ) {
    const { heuristic, isLive, seed, best } = search.rules;
    this.state = savedState('clique', shards, { heuristic, isLive, seed, isWhole });
    this.sweep = this.state.restored?.sweep;
    search.consider(this.state.restored?.champion);
    if (this.state.restored) best.offer(search.floor, search.champion);
  }

  get restored(): Saved | undefined {
    return this.state.restored;
  }

  noteSweep(sweep: SweepProgress): void {
    this.sweep = sweep;
    this.noteSharing(() => this.restored?.sharing);
  }

  /** Tasks that were told to stop report gaps, which a later run must not take for settled. */
  noteSharing(take: () => Saved['sharing']): void {
    const { search, sweep } = this;
    if (!search.deadline.isPassed) this.state.update(() => ({ champion: search.champion, sweep, sharing: take() }));
  }

  /** A search that ran out of time leaves its progress for the next run. */
  close(): void {
    if (!this.search.deadline.isPassed) this.state.finish();
  }
}
