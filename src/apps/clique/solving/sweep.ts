// The solving phase: one pass over the sub-problems, each in the partition that owns its vertex. Those that take long
// are set aside, to be shared by the whole fleet.
import type { RDD } from '../../../core.js';
import { fetchNeighbourhoods, type Neighbourhoods } from '../partitioning/neighbourhoods.js';
import type { OrientedPartition } from '../partitioning/orientation.js';
import type { Search } from '../search.js';
import { BranchSolver, type SearchRules } from './branch-solver.js';
import type { WeightedSet } from './incumbent.js';
import type { Progress, SweepOutcome } from './progress.js';

interface Share {
  rules: SearchRules;
  floor: number;
  /** The task takes every `stride`th sub-problem of its partition, from `first` on. */
  first: number;
  stride: number;
}

const TASKS_PER_THREAD = 4;

function sweepShare(graph: Neighbourhoods, share: Share): SweepOutcome & { champion?: WeightedSet } {
  const { rules, floor, first, stride } = share;
  const solver = new BranchSolver(graph, rules);
  const swept: SweepOutcome = { fetched: 0, pruned: 0, solved: 0, hard: [], unproved: 0 };
  const isStopped = (): boolean => rules.interrupt.value === Infinity;
  let patience = rules.splitAfter;
  let dueAt: number | undefined;
  solver.isDue = () => {
    // The pieces of a sub-problem need the live bound to help each other.
    if (rules.heuristic || !rules.isLive) return isStopped();
    const now = performance.now();
    return isStopped() || now >= (dueAt ??= now + patience);
  };

  // From the top of the order, where sub-problems are small and dense, so that the floor rises early.
  for (let index = first; index < graph.roots.length; index += stride) {
    const root = graph.roots[index];
    const branch = { path: [root], bound: solver.boundOf(root) };
    swept.fetched++;
    if (isStopped()) {
      swept.unproved = Math.max(swept.unproved, branch.bound);
      continue;
    }
    dueAt = undefined;
    solver.incumbent.restart(root, floor);
    // The heuristic does not search by the live bound, but it too can pass over what is lighter as a whole.
    const isHopeless = rules.isLive && branch.bound < rules.best.value;
    const wasSearched = !isHopeless && solver.solve(branch);
    const pieces = solver.open.splice(0);
    // The pieces are dropped and the work is done again, so in a run of hard sub-problems less and less is put in.
    patience = pieces.length > 0 ? patience / 4 : Math.min(rules.splitAfter, 2 * patience);
    if (pieces.length > 0) swept.hard.push({ ...branch, bound: Math.max(...pieces.map(piece => piece.bound)) });
    else if (wasSearched) swept.solved++;
    else swept.pruned++;
  }
  swept.unproved = Math.max(swept.unproved, solver.unproved);
  return { ...swept, champion: solver.incumbent.clique };
}

/** Gives undefined if it was cancelled. */
export async function sweep(
  oriented: RDD<OrientedPartition>,
  search: Search,
  progress: Progress,
): Promise<SweepOutcome | undefined> {
  const { rules, deadline } = search;
  const { floor, stride, done } = progress.restored?.sweep ?? {
    floor: search.floorFor(0),
    stride: Math.ceil((TASKS_PER_THREAD * oriented.context.parallelism) / oriented.partitions),
    done: [],
  };
  const graph = fetchNeighbourhoods(oriented, { floor });
  const solve = async (first: number): Promise<SweepOutcome[] | undefined> => {
    const result = await deadline.run('solveSubproblems', graph, sweepShare, { rules, floor, first, stride });
    for (const { champion } of result ?? []) search.consider(champion);
    if (!deadline.isPassed) done[first] = result;
    progress.noteSweep({ floor, stride, done });
    return result;
  };
  const results = await Promise.all(Array.from({ length: stride }, (_, first) => done[first] ?? solve(first)));
  if (results.includes(undefined)) return undefined;
  const parts = results.flatMap(result => result ?? []);
  const total = (field: 'fetched' | 'pruned' | 'solved'): number => parts.reduce((sum, part) => sum + part[field], 0);
  return {
    fetched: total('fetched'),
    pruned: total('pruned'),
    solved: total('solved'),
    hard: parts.flatMap(part => part.hard),
    unproved: parts.reduce((most, part) => Math.max(most, part.unproved), 0),
  };
}
