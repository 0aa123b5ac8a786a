// Branch and reduce (Lamm et al., "Exactly solving the maximum weight independent set problem on large real-world
// graphs", 2019): split into components, reduce them, search the pieces that are left, undo the reductions, verify.
//
//   best(G) = max(best(G - v), w(v) + best(G - v - N(v)))
import type { TaskContext } from '../../../advanced.js';
import type { Graph, RDD } from '../../../core.js';
import { nearestDouble } from '../../decimals.js';
import { runTasks } from '../../tasks.js';
import { boundReporter, Deadline, type AnytimeOptions } from '../search.js';
import type { WeightedSet } from '../solving/incumbent.js';
import { verify, type BoundedSet } from '../verify.js';
import { measureWeights } from '../weights.js';
import { reduceComponents, type ReducedPart } from './components.js';
import { searchPieces, type OpenPiece } from './piece-search.js';
import { lift } from './reducer.js';

export interface IndependentSetResult extends BoundedSet {
  /** The pieces that the reductions left: settled by a first look, settled by a search, or left open. */
  subproblems: { total: number; pruned: number; solved: number; open: number };
  /** What the reductions left to search. Absent if the search was stopped before they had finished. */
  kernel?: { vertices: number; largest: number };
}

interface PartSummary {
  /** The weight of the first solution. */
  exact: bigint;
  /** Of the pieces. */
  sizes: number[];
  open: OpenPiece[];
}

function summarise({ reduced, solutions }: ReducedPart, _: undefined, { partition }: TaskContext): PartSummary {
  return {
    exact: solutions.reduce((sum, solution) => sum + solution.exact, reduced.secured),
    sizes: reduced.pieces.map(piece => piece.rows.length),
    open: solutions.flatMap((solution, index) =>
      solution.bound > solution.exact ? [{ ...solution, partition, index }] : [],
    ),
  };
}

function undoReductions(part: ReducedPart, searched: OpenPiece[], { partition }: TaskContext): WeightedSet {
  const { ids, weights, reduced, solutions } = part;
  const sets = solutions.map(solution => solution.vertices);
  for (const piece of searched) if (piece.partition === partition) sets[piece.index] = piece.vertices;
  const chosen = lift(reduced, sets);
  return { ids: chosen.map(vertex => ids[vertex]), exact: chosen.reduce((sum, vertex) => sum + weights[vertex], 0n) };
}

async function assemble(parts: RDD<ReducedPart>, searched: OpenPiece[]): Promise<WeightedSet> {
  const sets = await runTasks('undoReductions', parts, undoReductions, searched);
  return { ids: sets.flatMap(set => set.ids), exact: sets.reduce((sum, set) => sum + set.exact, 0n) };
}

/**
 * The heaviest set of vertices of which no two are adjacent, where a vertex's attribute is its weight. Direction,
 * loops and repeated edges are ignored, and so are vertices whose weight is not positive. Trees, chordal graphs and
 * bipartite graphs take polynomial time, and others time exponential in the largest piece that the reductions leave.
 * Each connected component must fit one executor.
 * @example const { weight, vertices, optimal } = await maximumWeightIndependentSet(graph, { timeLimit: 60 });
 */
export async function maximumWeightIndependentSet<E>(
  weighted: Graph<number, E>,
  options: AnytimeOptions = {},
): Promise<IndependentSetResult> {
  const graph = weighted as Graph<number, unknown>;
  const deadline = new Deadline(graph.context, options);
  try {
    const { scale, heaviest, ceiling } = await measureWeights(graph);
    const { decimals } = scale;
    const conclude = (find: WeightedSet, bound: bigint): Promise<BoundedSet> =>
      verify(graph, 'independent set', { find, bound, decimals, isPassed: deadline.isPassed });
    const reportBound = boundReporter(options, decimals);
    reportBound(ceiling);
    const parts = reduceComponents(graph, decimals, deadline.seed);
    const summaries = await deadline.run('summarise', parts, summarise, undefined);
    if (!summaries)
      return { ...(await conclude(heaviest, ceiling)), subproblems: { total: 1, pruned: 0, solved: 0, open: 1 } };

    let exact = 0n;
    const gain = (amount: bigint): void => {
      exact += amount;
      options.onImproved?.(nearestDouble(exact, decimals));
    };
    gain(summaries.reduce((sum, summary) => sum + summary.exact, 0n));
    const open = summaries.flatMap(summary => summary.open);
    let bound = open.reduce((sum, piece) => sum + piece.bound - piece.exact, exact);
    const tighten = (amount: bigint): void => reportBound((bound -= amount));
    tighten(0n);
    await searchPieces(parts, open, deadline, { gain, tighten });

    // Undoing a reduction can add weight to a set that is not optimal.
    const find = await assemble(parts, open);
    if (find.exact > exact) gain(find.exact - exact);
    const sizes = summaries.flatMap(summary => summary.sizes);
    const solved = open.filter(piece => piece.bound <= piece.exact).length;
    return {
      ...(await conclude(find, bound)),
      subproblems: { total: sizes.length, pruned: sizes.length - open.length, solved, open: open.length - solved },
      kernel: {
        vertices: sizes.reduce((sum, size) => sum + size, 0),
        largest: sizes.reduce((most, size) => Math.max(most, size), 0),
      },
    };
  } finally {
    deadline.close();
  }
}
