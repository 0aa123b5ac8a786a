// A first clique to prune by. The thesis picks greedily among 500 vertices; a short local search among the 500 highest
// in the order, and in the sub-problems with the highest bounds, costs as little and often finds the optimum.
// Each trial runs by itself from a seed of its own, so the outcome is the same however they are dealt out.
import type { TaskContext } from '../../../advanced.js';
import type { RDD } from '../../../core.js';
import { fetchNeighbourhoods, type Neighbourhoods } from '../partitioning/neighbourhoods.js';
import type { OrientedPartition } from '../partitioning/orientation.js';
import type { Search } from '../search.js';
import { BranchSolver, type SearchRules } from './branch-solver.js';
import { FIRST_ORIGIN, type WeightedSet } from './incumbent.js';

const SAMPLE = 500;
const SAMPLE_TRIALS = 2;
/** Moves times vertices: a few milliseconds for a trial on the sample, and as much again for the sub-problems together. */
const SAMPLE_EFFORT = 600_000;
const SUBPROBLEM_EFFORT = 20_000;

function searchLocally(
  graph: Neighbourhoods,
  { rules, promising }: { rules: SearchRules; promising: number[] },
  { partition, partitions }: TaskContext,
): WeightedSet | undefined {
  const solver = new BranchSolver(graph, { ...rules, isLive: false });
  const candidates = graph.roots.filter(rank => graph.table.units[rank] > 0).reverse();
  for (let trial = partition; trial < SAMPLE_TRIALS + promising.length; trial += partitions) {
    solver.incumbent.restart(FIRST_ORIGIN + 1 + trial, 0);
    if (trial < SAMPLE_TRIALS) {
      solver.improve({ path: [], candidates }, SAMPLE, SAMPLE_EFFORT, rules.seed + trial);
      continue;
    }
    const root = promising[trial - SAMPLE_TRIALS];
    const isInSample = root >= graph.table.units.length - SAMPLE;
    if (!isInSample) solver.improve({ path: [root] }, SAMPLE, SUBPROBLEM_EFFORT, rules.seed + root);
  }
  return solver.incumbent.clique;
}

export async function findQuickClique(
  oriented: RDD<OrientedPartition>,
  vertices: number,
  promising: number[],
  search: Search,
): Promise<void> {
  const sample = Array.from({ length: Math.min(SAMPLE, vertices) }, (_, index) => vertices - 1 - index);
  const graph = fetchNeighbourhoods(oriented, { roots: [...sample, ...promising], copies: oriented.partitions });
  const args = { rules: search.rules, promising };
  const sets = await search.deadline.run('quickClique', graph, searchLocally, args);
  for (const find of sets ?? []) search.consider(find);
}
