// PS-MWC (Qian Qiu, "PS-MWC: a scalable, distributed maximum weight clique algorithm using Apache Spark", 2018), made
// exact: order the vertices, find a clique quickly, solve one sub-problem per vertex, share out the hard ones, verify.
//
//   best(G) = max over v of  w(v) + best(G[N+(v)]),   where N+(v) are the neighbours that come after v in the order
import { InputError, type Graph, type RDD } from '../../core.js';
import { nearestDouble } from '../decimals.js';
import { fetchNeighbourhoods } from './partitioning/neighbourhoods.js';
import {
  mostPromising,
  orientation,
  type OrientedPartition,
  type DegreeStatistics,
} from './partitioning/orientation.js';
import { boundReporter, Deadline, Search, type AnytimeOptions } from './search.js';
import type { Branch } from './solving/branch-solver.js';
import type { WeightedSet } from './solving/incumbent.js';
import { Progress } from './solving/progress.js';
import { findQuickClique } from './solving/quick-clique.js';
import { sweep } from './solving/sweep.js';
import { breakTie } from './solving/tie-break.js';
import { highestBound, shareOut, type OpenWork } from './solving/work-sharing.js';
import { verify, type BoundedSet } from './verify.js';
import { measureWeights } from './weights.js';

/** The strategies of the thesis's table 5.2, in its order. */
export const CLIQUE_STRATEGIES = ['degree', 'whole', 'id', 'fixed-bound'] as const;

export interface CliqueOptions extends AnytimeOptions {
  /**
   * `degree` orders the vertices by degree and shares the best clique live. The others are for study: `whole` makes
   * no sub-problems, `id` orders by id, and `fixed-bound` prunes by the first clique only.
   */
  strategy?: (typeof CLIQUE_STRATEGIES)[number];
  /** Solves the sub-problems by FastWClq, as the thesis does. The result is then seldom proved. */
  heuristic?: boolean;
}

/** The thesis's tables 5.3 and 5.5. `total` is `pruned + solved + open`. */
export interface SubproblemCounts {
  total: number;
  pruned: number;
  solved: number;
  /** Left unfinished by a search that was stopped. */
  open: number;
  /** Of those pruned: by the first clique, before their neighbourhoods were fetched; and afterwards. */
  prunedBefore: number;
  prunedDuring: number;
  /** Found to be hard, and split among the threads. */
  split: number;
  /** The greatest and the mean number of vertices in a sub-problem, not counting its own. */
  maxSize: number;
  meanSize: number;
}

export interface CliqueResult extends BoundedSet {
  subproblems: SubproblemCounts;
  /** Without loops and repeated edges. Absent if the search was stopped before they were counted. */
  graph?: { vertices: number; edges: number; maxDegree: number; meanDegree: number };
}

/** What the solving phase works with. It fills in `counts`. */
interface Solving {
  oriented: RDD<OrientedPartition>;
  search: Search;
  counts: SubproblemCounts;
  progress: Progress;
}

/** Every thread holds the neighbourhoods of this many hard sub-problems at a time. */
const HARD_PER_BATCH = 4096;

/**
 * The heaviest set of mutually adjacent vertices, where a vertex's attribute is its weight. Direction, loops and
 * repeated edges are ignored, and so are vertices whose weight is not positive. The time is exponential at worst, and
 * near that of counting triangles on sparse graphs. Of equally heavy cliques, the same one is returned in every run
 * that is not stopped.
 * @example const { weight, vertices, optimal } = await maximumWeightClique(graph, { timeLimit: 60 });
 */
export async function maximumWeightClique<E>(
  weighted: Graph<number, E>,
  options: CliqueOptions = {},
): Promise<CliqueResult> {
  const graph = weighted as Graph<number, unknown>;
  const { strategy = 'degree', heuristic, onImproved } = options;
  if (!CLIQUE_STRATEGIES.includes(strategy)) {
    throw new InputError(`there is no strategy "${strategy}"; choose from ${CLIQUE_STRATEGIES.join(', ')}`);
  }
  const deadline = new Deadline(graph.context, options);
  try {
    const { vertices, scale, heaviest, ceiling } = await measureWeights(graph);
    const show = ({ exact }: WeightedSet): void => onImproved?.(nearestDouble(exact, scale.decimals));
    const rules = { heuristic, isLive: strategy !== 'fixed-bound', isWhole: strategy === 'whole' };
    const search = new Search(graph.context, deadline, scale, heaviest, rules, show);
    show(heaviest);
    search.onBound = boundReporter(options, scale.decimals);
    search.onBound(ceiling);

    const oriented = graph.program('orient', orientation, { by: strategy === 'id' ? 'id' : 'degree', scale });
    const summaries = await deadline.attempt(attempt => oriented.result(attempt));
    const counts = countSubproblems(vertices, strategy === 'whole', summaries);
    let bound = ceiling;
    if (summaries) {
      const promising = mostPromising(summaries);
      const roots = promising.map(({ root }) => root);
      const highest = Math.max(0, ...promising.map(subproblem => subproblem.bound));
      search.boundBy(highest);
      const progress = new Progress(oriented, search, strategy === 'whole');
      await progress.adoptIncumbent(graph);
      await findQuickClique(oriented, vertices, roots, search);
      const solve = strategy === 'whole' ? solveWhole : solveSubproblems;
      const solving = { oriented, search, counts, progress };
      bound = search.boundBy(await solve(solving, highest));
      if (!heuristic) await settleTies(solving);
      progress.close();
    }
    counts.pruned = counts.prunedBefore + counts.prunedDuring;
    counts.open = counts.total - counts.pruned - counts.solved;

    const ending = { find: search.incumbent, bound, decimals: scale.decimals, isPassed: deadline.isPassed };
    return {
      ...(await verify(graph, 'clique', ending)),
      subproblems: counts,
      graph: summaries && describeGraph(vertices, summaries),
    };
  } finally {
    deadline.close();
  }
}

/** Returns a bound in units on the cliques that have not been ruled out. `highest` is one on all of them. */
async function solveSubproblems({ oriented, search, counts, progress }: Solving, highest: number): Promise<number> {
  const swept = await sweep(oriented, search, progress);
  if (!swept) return highest;
  const waiting = swept.hard.sort((a, b) => b.bound - a.bound);
  const takeUp = (count: number): Branch[] => {
    counts.split += Math.min(count, waiting.length);
    return waiting.splice(0, count);
  };
  takeUp(progress.restored?.sharing?.taken ?? 0);
  let open = progress.restored?.sharing?.open ?? [];
  while (open.length + waiting.length > 0 && !search.deadline.isPassed) {
    const hard = open.length > 0 ? open : takeUp(HARD_PER_BATCH);
    const elsewhere = highestBound(waiting.slice(0, 1), swept.unproved);
    search.boundBy(highestBound(hard, elsewhere));
    const selection = { roots: [...new Set(hard.map(({ path }) => path[0]))], copies: oriented.context.parallelism };
    ({ open } = await shareOut(fetchNeighbourhoods(oriented, selection), hard, search, elsewhere, left =>
      progress.noteSharing(() => ({ ...left(), taken: counts.split })),
    ));
  }
  counts.prunedBefore = counts.total - swept.fetched;
  counts.prunedDuring = swept.pruned;
  counts.solved = swept.solved + counts.split - new Set(open.map(({ path }) => path[0])).size;
  return highestBound(open.concat(waiting), swept.unproved);
}

/** The same without the partitioning phase: one thread has the whole graph. */
async function solveWhole({ oriented, search, counts, progress }: Solving, highest: number): Promise<number> {
  const graph = fetchNeighbourhoods(oriented, { roots: 'all', copies: 1 });
  const start = progress.restored?.sharing ?? { open: [{ path: [], bound: highest }], unproved: 0 };
  const withEarlier = (left: OpenWork): OpenWork => ({ ...left, unproved: Math.max(left.unproved, start.unproved) });
  const { open, unproved } = withEarlier(
    await shareOut(graph, start.open, search, start.unproved, left =>
      progress.noteSharing(() => ({ ...withEarlier(left()), taken: 1 })),
    ),
  );
  counts.solved = open.length === 0 ? 1 : 0;
  return Math.min(highest, highestBound(open, unproved));
}

/** Makes the answer the same in every run. */
async function settleTies({ oriented, search, counts }: Solving): Promise<void> {
  const root = search.winningSubproblem;
  if (root === undefined) return;
  if (search.rules.isWhole) return breakTie(fetchNeighbourhoods(oriented, { roots: 'all', copies: 1 }), [], search);
  const copies = counts.split > 0 ? oriented.context.parallelism : 1;
  return breakTie(fetchNeighbourhoods(oriented, { roots: [root], copies }), [root], search);
}

function countSubproblems(vertices: number, isWhole: boolean, summaries: DegreeStatistics[] = []): SubproblemCounts {
  const sizeSum = summaries.reduce((sum, summary) => sum + summary.sizeSum, 0);
  return {
    total: isWhole ? 1 : vertices,
    ...{ pruned: 0, solved: 0, open: 0, prunedBefore: 0, prunedDuring: 0, split: 0 },
    maxSize: isWhole ? vertices : Math.max(0, ...summaries.map(summary => summary.largest)),
    meanSize: isWhole ? vertices : sizeSum / Math.max(1, vertices),
  };
}

function describeGraph(vertices: number, summaries: DegreeStatistics[]): CliqueResult['graph'] {
  const degreeSum = summaries.reduce((sum, summary) => sum + summary.degreeSum, 0);
  const maxDegree = Math.max(...summaries.map(summary => summary.maxDegree));
  return { vertices, edges: degreeSum / 2, maxDegree, meanDegree: degreeSum / Math.max(1, vertices) };
}
