// Solves sub-problems on one thread: cheap tests on the rows first, then the kernel on a matrix of bits.
import type { Best } from '../../../core.js';
import type { Neighbourhoods } from '../partitioning/neighbourhoods.js';
import { Incumbent, type WeightedSet } from './incumbent.js';
import { blankProblem, SUSPEND, type SearchListener, type Searches } from './wasm-search.js';

/** A piece of the search: the cliques that extend `path`. Vertices are ranks. */
export interface Branch {
  path: number[];
  /** What may join the path. By default the higher-order neighbours of its only vertex, or everyone if it has none. */
  candidates?: Int32Array;
  /** No clique here has more units. */
  bound: number;
}

/** What every task of one search is told. */
export interface SearchRules {
  best: Best<WeightedSet>;
  /** Raised when the driver wants unfinished work back. Infinite once the search is to stop. */
  interrupt: Best<undefined>;
  isLive: boolean;
  /** Whether the whole graph is one sub-problem, numbered 0. Otherwise a sub-problem has the number of its root. */
  isWhole: boolean;
  heuristic: boolean;
  seed: number;
  splitAfter: number;
}

/** The sub-problem that a branch is part of. */
export function originOf({ path }: Branch, { isWhole }: SearchRules): number {
  return isWhole ? 0 : path[0];
}

/** Above this many candidates, a sparse problem is taken apart before it is worth a matrix. */
const MATRIX_VERTICES = 4096;
const SPARSE_DENSITY = 1 / 64;

export class BranchSolver implements SearchListener {
  readonly incumbent: Incumbent;
  /** What suspended searches have left undone. */
  readonly open: Branch[] = [];
  /** A bound on the cliques that the heuristic may have missed. */
  unproved = 0;
  /** Asked now and then whether to suspend. */
  isDue = (): boolean => false;

  private readonly units: Float64Array;
  /** One more than a vertex's position among the marked candidates, or 0. */
  private readonly slots: Int32Array;
  private unitsBySlot = new Float64Array(0);
  private hits = new Int32Array(0);
  /** The problem that the kernel has. */
  private loaded = { path: [] as number[], pathUnits: 0, candidates: new Int32Array(0) as Int32Array, bound: 0 };

  constructor(
    private readonly graph: Neighbourhoods,
    private readonly rules: SearchRules,
  ) {
    this.units = graph.table.units;
    this.slots = new Int32Array(this.units.length);
    // What the heuristic finds depends on its floor, so that must not depend on when others' cliques arrive.
    this.incumbent = new Incumbent(graph.table, rules.best, rules.isLive && !rules.heuristic);
  }

  /** The units of a vertex together with its higher-order neighbours. */
  boundOf(root: number): number {
    const { units } = this;
    const { offsets, targets } = this.graph;
    let bound = units[root];
    for (let arc = offsets[root], end = offsets[root + 1]; arc < end; arc++) bound += units[targets[arc]];
    return bound;
  }

  /** Searches a branch until it is done or due. Returns false if it was pruned without a search. */
  solve(branch: Branch): boolean {
    const { incumbent, rules } = this;
    const { path, bound } = branch;
    if (bound <= incumbent.floor) return false;
    const pathUnits = this.sum(path);
    const isBetter = pathUnits > incumbent.floor;
    if (isBetter) incumbent.offer(path);

    const candidates = this.screen(this.candidatesOf(branch), incumbent.floor - pathUnits);
    if (candidates.length === 0) return isBetter;
    if (this.isLargeAndSparse(candidates)) return this.takeApart({ ...branch, candidates });
    const searches = this.load(path, candidates, bound);
    if (!rules.heuristic) return searches.solve(this.gap) !== 0;

    const floor = incumbent.floor;
    const missed = searches.construct(this.gap, rules.seed + (path[0] ?? 0));
    if (missed > 0) this.unproved = Math.max(this.unproved, pathUnits + missed);
    return missed > 0 || incumbent.floor > floor;
  }

  /** Local search among the `most` highest candidates of a branch. `effort` is moves times vertices. */
  improve(branch: Pick<Branch, 'path' | 'candidates'>, most: number, effort: number, seed: number): void {
    const candidates = this.candidatesOf(branch).slice(-most);
    if (candidates.length === 0) return;
    const moves = Math.min(effort / candidates.length, 20 * candidates.length);
    this.load(branch.path, candidates, Infinity).improve(this.gap, moves, seed);
  }

  found(clique: Int32Array): number {
    this.incumbent.offer(this.extendPath(clique));
    return this.gap;
  }

  poll(): number {
    return this.isDue() ? SUSPEND : this.gap;
  }

  defer(clique: Int32Array, candidates: Int32Array, bound: number): void {
    const { loaded } = this;
    this.open.push({
      path: this.extendPath(clique),
      candidates: candidates.map(position => loaded.candidates[position]).sort(),
      bound: Math.min(loaded.bound, loaded.pathUnits + bound),
    });
  }

  /** What the loaded candidates must add to the path to beat the floor. */
  private get gap(): number {
    return Math.max(0, this.incumbent.floor - this.loaded.pathUnits);
  }

  private extendPath(clique: Int32Array): number[] {
    return [...this.loaded.path, ...Array.from(clique, position => this.loaded.candidates[position])];
  }

  private sum(ranks: ArrayLike<number>): number {
    let sum = 0;
    for (let index = 0; index < ranks.length; index++) sum += this.units[ranks[index]];
    return sum;
  }

  private rowOf(rank: number): Int32Array {
    return this.graph.targets.subarray(this.graph.offsets[rank], this.graph.offsets[rank + 1]);
  }

  /** In ascending order. */
  private candidatesOf({ path, candidates }: Pick<Branch, 'path' | 'candidates'>): Int32Array {
    return candidates ?? (path.length === 0 ? this.graph.roots.toReversed() : this.rowOf(path[0]).toSorted());
  }

  private mark(candidates: Int32Array): void {
    if (this.unitsBySlot.length <= candidates.length) {
      this.unitsBySlot = new Float64Array(2 * candidates.length + 1);
      this.hits = new Int32Array(this.unitsBySlot.length);
    }
    const { slots, units, unitsBySlot } = this;
    for (let position = 0; position < candidates.length; position++) {
      slots[candidates[position]] = position + 1;
      unitsBySlot[position + 1] = units[candidates[position]];
    }
  }

  private unmark(candidates: Int32Array): void {
    for (let position = 0; position < candidates.length; position++) this.slots[candidates[position]] = 0;
  }

  /**
   * Drops the lowest candidate for as long as it and its neighbours cannot add more than `gap`. In a sparse graph
   * this disposes of most sub-problems after reading a few rows.
   */
  private screen(candidates: Int32Array, gap: number): Int32Array {
    this.mark(candidates);
    const { slots, unitsBySlot } = this;
    const { offsets, targets } = this.graph;
    let rest = this.sum(candidates);
    let first = 0;
    for (; first < candidates.length && rest > gap; first++) {
      const lowest = candidates[first];
      let reach = unitsBySlot[first + 1];
      for (let arc = offsets[lowest], end = offsets[lowest + 1]; arc < end; arc++) {
        reach += unitsBySlot[slots[targets[arc]]];
      }
      if (reach > gap) break;
      rest -= unitsBySlot[first + 1];
    }
    this.unmark(candidates);
    return candidates.subarray(rest > gap ? first : candidates.length);
  }

  private isLargeAndSparse(candidates: Int32Array): boolean {
    if (candidates.length <= MATRIX_VERTICES) return false;
    const { offsets } = this.graph;
    const arcs = candidates.reduce((count, rank) => count + offsets[rank + 1] - offsets[rank], 0);
    return arcs < SPARSE_DENSITY * candidates.length ** 2;
  }

  /** Branches on each candidate in turn as the lowest of the clique. */
  private takeApart({ path, candidates, bound }: Required<Branch>): true {
    const isCandidate = new Uint8Array(this.units.length);
    for (const rank of candidates) isCandidate[rank] = 1;
    for (const [position, lowest] of candidates.entries()) {
      if (position > 0 && this.isDue()) {
        this.open.push({ path, candidates: candidates.slice(position), bound });
        break;
      }
      if (this.sum(path) + this.boundOf(lowest) <= this.incumbent.floor) continue;
      const higher = this.rowOf(lowest).filter(rank => isCandidate[rank]);
      this.solve({ path: [...path, lowest], candidates: higher.sort(), bound });
    }
    return true;
  }

  private load(path: number[], candidates: Int32Array, bound: number): Searches {
    this.loaded = { path, pathUnits: this.sum(path), candidates, bound };
    const { matrix, rowLength, weights, searches } = blankProblem(candidates.length, this);
    const { slots, units } = this;
    const { offsets, targets } = this.graph;
    this.mark(candidates);
    const { hits } = this;
    // Touches every row at once, so that the waits for memory overlap. The values are not used.
    for (let position = 0; position < candidates.length; position++)
      hits[position] = targets[offsets[candidates[position]]];
    for (let position = 0; position < candidates.length; position++) {
      const rank = candidates[position];
      weights[position] = units[rank];
      // Whether a neighbour is a candidate cannot be predicted, so the candidates are picked out without a branch.
      let count = 0;
      for (let arc = offsets[rank], end = offsets[rank + 1]; arc < end; arc++) {
        const slot = slots[targets[arc]];
        hits[count] = slot - 1;
        count -= (0 - slot) >> 31;
      }
      const row = position * rowLength;
      for (let hit = 0; hit < count; hit++) matrix[row + (hits[hit] >> 5)] |= 1 << hits[hit];
    }
    this.unmark(candidates);
    return searches;
  }
}
