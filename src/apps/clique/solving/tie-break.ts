// Chooses among equally heavy cliques, so that the answer does not depend on timing. It is done in two steps, since
// visiting every clique that ties with the best could take exponentially longer than finding one.
//
// During the search, a tie goes to the lower origin (see `WeightedSet`). So a clique of the quick phase prunes all
// its ties, and any other clique prunes those in its own sub-problem and the later ones.
//
// Afterwards the winning sub-problem is searched once more, here, for the first clique of the known weight. The floor
// stands still and work is counted instead of timed, so a branch always falls into the same pieces. They are queued
// first in, first out, and that order does not depend on how many are searched at a time.
import type { RDD } from '../../../core.js';
import type { Neighbourhoods } from '../partitioning/neighbourhoods.js';
import { floorOf } from '../scale.js';
import type { Search } from '../search.js';
import { BranchSolver, type Branch, type SearchRules } from './branch-solver.js';
import type { WeightedSet } from './incumbent.js';

interface Assignment {
  rules: SearchRules;
  /** The weight of the optimum. */
  exact: bigint;
  /** The path of the whole sub-problem. */
  path: number[];
  /** A branch's serial number counts those that were queued before it. */
  branches: { branch: Branch; serial: number }[];
}

interface Outcome {
  serial: number;
  optimum?: WeightedSet;
  pieces: Branch[];
}

/** Some tens of milliseconds. */
const POLLS_PER_BRANCH = 1024;
const TASKS_PER_COPY = 2;
const BRANCHES_PER_TASK = 16;
/** Local search after a branch that was too large, in moves times vertices. */
const IMPROVING_EFFORT = 400_000;
const IMPROVING_VERTICES = 4096;

/** Stops at the first branch with an optimum, since the later ones no longer matter. */
function seekOptimum(graph: Neighbourhoods, { rules, exact, path, branches }: Assignment): Outcome[] {
  const solver = new BranchSolver(graph, { ...rules, isLive: false });
  const { incumbent } = solver;
  const isFound = (): boolean => incumbent.clique?.exact === exact;
  const isOver = (): boolean => isFound() || rules.interrupt.value === Infinity;
  incumbent.restart(0, floorOf(exact - 1n, graph.table.scale));

  const outcomes: Outcome[] = [];
  for (const { branch, serial } of branches) {
    let polls = 0;
    solver.isDue = () => ++polls > POLLS_PER_BRANCH || isOver();
    solver.solve(branch);
    const pieces = solver.open.splice(0);
    if (pieces.length > 0 && !isOver()) {
      solver.improve({ path }, IMPROVING_VERTICES, IMPROVING_EFFORT, rules.seed + serial);
    }
    outcomes.push({ serial, pieces, optimum: isFound() ? incumbent.clique : undefined });
    if (isOver()) break;
  }
  return outcomes;
}

/**
 * Replaces the incumbent, which must be proved optimal, by the first clique of its weight that extends `path`.
 * If the deadline passes, the incumbent stays.
 */
export async function breakTie(copies: RDD<Neighbourhoods>, path: number[], search: Search): Promise<void> {
  const { rules, deadline } = search;
  const { exact, origin } = search.incumbent;
  const mostTasks = copies.partitions === 1 ? 1 : TASKS_PER_COPY * copies.partitions;
  let queue: Branch[] = [{ path, bound: Infinity }];
  let serial = 0;

  while (queue.length > 0 && !deadline.isPassed) {
    const round = queue.splice(0, BRANCHES_PER_TASK * mostTasks).map(branch => ({ branch, serial: serial++ }));
    const runTask = (task: number): Promise<Outcome[][] | undefined> => {
      const assignment = { rules, exact, path, branches: round.filter((_, index) => index % mostTasks === task) };
      return deadline.run('breakTie', copies, seekOptimum, assignment, [task % copies.partitions]);
    };
    const tasks = Array.from({ length: Math.min(mostTasks, round.length) }, (_, task) => runTask(task));
    const outcomes = (await Promise.all(tasks)).flatMap(result => result?.flat() ?? []);
    outcomes.sort((a, b) => a.serial - b.serial);
    const first = outcomes.find(outcome => outcome.optimum)?.optimum;
    if (first) {
      search.incumbent = { ...first, origin };
      return;
    }
    queue = queue.concat(outcomes.flatMap(outcome => outcome.pieces));
  }
}
