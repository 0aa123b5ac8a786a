// Searches the pieces that the first estimate left open: each in a task, and the hard dense ones on the whole fleet.
import { onlyRecord, type Batches } from '../../../advanced.js';
import type { RDD, Best } from '../../../core.js';
import type { Neighbourhoods } from '../partitioning/neighbourhoods.js';
import { floorOf, type Scale } from '../scale.js';
import { Search, type Deadline } from '../search.js';
import { breakTie } from '../solving/tie-break.js';
import { shareOut } from '../solving/work-sharing.js';
import { solvePiece, type BoundedSolution } from './branch-and-reduce.js';
import { orderedComplementOf, scaleOf } from './complement.js';
import type { ReducedPart } from './components.js';
import { searchLocally } from './local-search.js';
import { suitsMatrix, type Solution } from './piece.js';

export interface OpenPiece extends BoundedSolution {
  partition: number;
  index: number;
}

interface PieceTask {
  index: number;
  best: Best<Solution>;
  interrupt: Best<undefined>;
  splitAfter: number;
  seed: number;
}

/** What it takes to share out a dense piece. */
interface DensePiece {
  scale: Scale;
  size: number;
}

const ROUNDS_PER_VERTEX = 30;
const MOST_ROUNDS_IF_DENSE = 6000;
/** A dense piece is shared out once it has taken about this many times `splitAfter`. */
const PATIENCE = 8;
/** Time is counted in the kernel's polls, so that the clock does not decide which of equally heavy sets is kept. */
const POLLS_PER_MS = 32;

/** A dense piece should be shared out if it is still open. */
function searchPiece({ reduced, solutions }: ReducedPart, task: PieceTask): BoundedSolution & { dense?: DensePiece } {
  const { index, best, interrupt, splitAfter, seed } = task;
  const piece = reduced.pieces[index];
  const scale = scaleOf(piece);
  const isDense = suitsMatrix(piece);
  const size = piece.rows.length;
  let pollsLeft = isDense ? PATIENCE * splitAfter * POLLS_PER_MS : Infinity;
  const isDue = (): boolean => interrupt.value === Infinity || --pollsLeft < 0;
  const publish = ({ vertices, exact }: Solution): void => void best.offer(floorOf(exact, scale), { vertices, exact });

  const rounds = Math.min(ROUNDS_PER_VERTEX * size, isDense ? MOST_ROUNDS_IF_DENSE : Infinity);
  const improved = searchLocally(piece, rounds, seed, isDue);
  const start = improved.exact > solutions[index].exact ? { ...solutions[index], ...improved } : solutions[index];
  publish(start);
  return { ...solvePiece(piece, start, isDue, publish), dense: isDense ? { scale, size } : undefined };
}

function buildComplement([parts]: [Batches<ReducedPart>], index: number): Batches<Neighbourhoods> {
  return [[orderedComplementOf(onlyRecord(parts).reduced.pieces[index])]];
}

/** Improves the solutions and bounds of `pieces` in place, and tells `progress` by how much. */
export async function searchPieces(
  parts: RDD<ReducedPart>,
  pieces: OpenPiece[],
  deadline: Deadline,
  progress: { gain(amount: bigint): void; tighten(amount: bigint): void },
): Promise<void> {
  const { context } = parts;
  const { interrupt, splitAfter, seed } = deadline;
  const consider = (piece: OpenPiece, { vertices, exact }: Solution): void => {
    if (exact <= piece.exact) return;
    progress.gain(exact - piece.exact);
    Object.assign(piece, { vertices, exact });
  };

  const tighten = (piece: OpenPiece, bound: bigint): void => {
    if (bound >= piece.bound) return;
    progress.tighten(piece.bound - bound);
    piece.bound = bound;
  };

  const searchAlone = async (piece: OpenPiece): Promise<DensePiece | undefined> => {
    const best = context.best<Solution>(0, (_, solution) => {
      if (!deadline.isCancelled) consider(piece, solution);
    });
    const task = { index: piece.index, best, interrupt, splitAfter, seed };
    const [solution] = (await deadline.run('searchPiece', parts, searchPiece, task, [piece.partition])) ?? [];
    if (!solution) return undefined;
    consider(piece, solution);
    tighten(piece, solution.bound);
    return piece.bound > piece.exact ? solution.dense : undefined;
  };

  const searchTogether = async (piece: OpenPiece, { scale, size }: DensePiece): Promise<void> => {
    const reads = Array.from({ length: context.parallelism }, () => [piece.partition]);
    const declaration = { name: 'complement', operation: buildComplement, args: piece.index, readOnly: true };
    const copies = context.derive({ ...declaration, inputs: [{ dataset: parts, reads }] }).cache();
    const start = { ids: piece.vertices, exact: piece.exact };
    const search = new Search(context, deadline, scale, start, {}, ({ ids, exact }) =>
      consider(piece, { vertices: ids as number[], exact }),
    );
    search.onBound = bound => tighten(piece, bound);
    const bound = floorOf(piece.bound, scale) + 1;
    const subproblems = Array.from({ length: size }, (_, root) => ({ path: [root], bound }));
    await shareOut(copies, subproblems, search);
    const root = search.winningSubproblem;
    if (root === undefined) return;
    await breakTie(copies, [root], search);
    piece.vertices = search.incumbent.ids as number[];
  };

  const toShare = await Promise.all(pieces.map(searchAlone));
  for (const [index, dense] of toShare.entries()) {
    if (dense && !deadline.isPassed) await searchTogether(pieces[index], dense);
  }
}
