// The exact search of a sparse piece: decide on a vertex, reduce again, and solve the components one by one.
import { searchComplement } from './complement.js';
import { solveByFrontier } from './frontier.js';
import { searchLocally } from './local-search.js';
import { cliqueCoverBound, SMALL_PIECE, solutionOf, suitsMatrix, type Piece, type Solution } from './piece.js';
import { lift, Reducer } from './reducer.js';
import { relax } from './relaxation.js';

/** A solution, and a weight that none exceeds. They are equal once it is proved. */
export interface BoundedSolution extends Solution {
  bound: bigint;
}

/** How a node of the search relates to the piece that it started from. */
interface Context {
  /** The weight that has been decided on the way here. */
  secured: bigint;
  /** Completes a set of this node to one of the whole piece. */
  complete(vertices: number[]): number[];
  /** Whether no branching has led here. Only then are the costly methods tried: the relaxation and the frontier. */
  isForced: boolean;
}

/** Every level of the search holds a copy of its graph, and a proof for a larger piece is out of reach anyway. */
const MOST_TO_BRANCH_ON = 2000;
const NOTHING_LEFT = -1n;

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** A solution and a bound in about linear time. A small piece is solved. */
export function estimate(piece: Piece, seed: number): BoundedSolution {
  const size = piece.rows.length;
  if (size <= SMALL_PIECE) return solvePiece(piece, { vertices: [], exact: 0n, bound: cliqueCoverBound(piece) });
  return { ...searchLocally(piece, size, seed), bound: cliqueCoverBound(piece) };
}

/** Improves on a bounded solution until it is proved or due. `onBetter` hears of each better solution. */
export function solvePiece(
  piece: Piece,
  start: BoundedSolution,
  isDue = (): boolean => false,
  onBetter?: (solution: Solution) => void,
): BoundedSolution {
  const search = new BranchAndReduce(piece, start, isDue, onBetter);
  const left = search.branch(piece, start.bound, { secured: 0n, complete: vertices => vertices, isForced: true });
  return { ...search.best, bound: greatest(search.best.exact, left) };
}

/** Its methods return a bound on the sets that they have not ruled out. */
class BranchAndReduce {
  constructor(
    private readonly whole: Piece,
    public best: Solution,
    private readonly isDue: () => boolean,
    private readonly onBetter?: (solution: Solution) => void,
  ) {}

  /** Searches a connected piece to which no reduction applies. `bound` includes what is secured. */
  branch(piece: Piece, bound: bigint, context: Context): bigint {
    if (bound <= this.best.exact) return NOTHING_LEFT;
    if (this.isDue()) return bound;
    if (suitsMatrix(piece)) return least(bound, this.searchMatrix(piece, context));

    const { rows } = piece;
    if (context.isForced) {
      const relaxation = relax(piece, this.isDue);
      bound = least(bound, context.secured + relaxation.bound);
      const { certain } = relaxation;
      if (certain.length > 0) return least(bound, this.descend(new Reducer(piece).take(certain), context));
      if (bound <= this.best.exact) return NOTHING_LEFT;
      const optimum = solveByFrontier(piece, this.isDue);
      if (optimum) {
        this.offer(optimum, context);
        return NOTHING_LEFT;
      }
      if (rows.length > MOST_TO_BRANCH_ON) return bound;
    }
    const pivot = rows.reduce((most, row, vertex) => (row.length > rows[most].length ? vertex : most), 0);
    const chosen = { ...context, isForced: false };
    const left = this.descend(new Reducer(piece).remove(pivot), chosen);
    if (this.isDue()) return bound;
    return least(bound, greatest(left, this.descend(new Reducer(piece).take([pivot]), chosen)));
  }

  /** Reduces, solves all components but the largest by themselves, and goes on with that. */
  private descend(reducer: Reducer, context: Context): bigint {
    const reduced = reducer.reduce();
    const { pieces } = reduced;
    const bounds = pieces.map(cliqueCoverBound);
    const sets: number[][] = [];
    let secured = context.secured + reduced.secured;
    let bound = bounds.reduce((sum, part) => sum + part, secured);
    let openGap = 0n;
    for (const [index, piece] of pieces.slice(0, -1).entries()) {
      if (bound + openGap <= this.best.exact) return NOTHING_LEFT;
      const solution = solvePiece(piece, estimate(piece, index), this.isDue);
      sets.push(solution.vertices);
      secured += solution.exact;
      bound += solution.exact - bounds[index];
      openGap += solution.bound - solution.exact;
    }

    const complete = (vertices: number[]): number[] => context.complete(lift(reduced, [...sets, vertices]));
    const inner = { secured, complete, isForced: context.isForced };
    const last = pieces.at(-1);
    this.offer(last && context.isForced ? estimate(last, 0) : { vertices: [], exact: 0n }, inner);
    const left = last ? this.branch(last, bound, inner) : NOTHING_LEFT;
    // What the other components may still hide could tip any set of this one over the best.
    return openGap > 0n ? least(bound, greatest(left, this.best.exact)) + openGap : left;
  }

  private searchMatrix(piece: Piece, context: Context): bigint {
    const left = searchComplement(piece, {
      floor: () => this.best.exact - context.secured,
      found: vertices => this.offer(solutionOf(piece, vertices), context),
      isDue: this.isDue,
    });
    return left < 0n ? NOTHING_LEFT : context.secured + left;
  }

  private offer({ vertices, exact }: Solution, { secured, complete }: Context): void {
    if (secured + exact <= this.best.exact) return;
    this.best = solutionOf(this.whole, complete(vertices));
    this.onBetter?.(this.best);
  }
}
