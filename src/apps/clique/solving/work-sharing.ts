// Keeps every thread busy on hard sub-problems. Each thread has a copy of their neighbourhoods, and the driver has a
// queue of branches, which name vertices but hold no edges. A task works on some for a slice of time, or until a thread
// runs dry, and hands back what is left in pieces. A lost task costs one slice, since the driver still has its branches.
import type { RDD } from '../../../core.js';
import type { Neighbourhoods } from '../partitioning/neighbourhoods.js';
import type { Search } from '../search.js';
import { BranchSolver, originOf, type Branch, type SearchRules } from './branch-solver.js';
import { floorAgainst, type WeightedSet, type Score } from './incumbent.js';

interface Assignment {
  rules: SearchRules;
  branches: Branch[];
  /** The driver's best clique when the task was made. */
  rival: Score;
  /** The value of `rules.interrupt` when the task was made. */
  epoch: number;
  serial: number;
}

export interface OpenWork {
  open: Branch[];
  /** A bound on the cliques that the heuristic may have missed. */
  unproved: number;
}

/** A slice is this many times `splitAfter`. */
const SLICE = 50;
/** One running and one waiting, so that no thread waits for the driver. */
const TASKS_PER_COPY = 2;
const BRANCHES_PER_TASK = 64;
/** Local search between slices, in moves times vertices per millisecond of the slice: about 2% of the time. */
const IMPROVING_EFFORT = 8000;
const IMPROVING_VERTICES = 4096;

function searchBranches(graph: Neighbourhoods, assignment: Assignment): OpenWork & { best?: WeightedSet } {
  const { rules, branches, rival, epoch, serial } = assignment;
  const { interrupt, splitAfter } = rules;
  const solver = new BranchSolver(graph, rules);
  const { open, incumbent } = solver;
  const startedAt = performance.now();
  // The heuristic cannot hand back what it has left, so the clock would decide what it finds.
  const hasLasted = (ms: number): boolean => !rules.heuristic && performance.now() - startedAt >= ms;
  solver.isDue = () =>
    interrupt.value === Infinity || hasLasted(interrupt.value > epoch ? splitAfter : SLICE * splitAfter);

  let done = 0;
  do {
    const branch = branches[done++];
    const origin = originOf(branch, rules);
    const floors = [rival, incumbent.clique ?? rival].map(known => floorAgainst(known, origin, graph.table.scale));
    incumbent.restart(origin, Math.max(...floors));
    solver.solve(branch);
  } while (done < branches.length && !solver.isDue());

  // A search that runs long may be stuck far from the optimum, which matters most if it is going to be stopped.
  if (open.length > 0 && interrupt.value === epoch) {
    const path = branches[done - 1].path.slice(0, 1);
    solver.improve({ path }, IMPROVING_VERTICES, IMPROVING_EFFORT * SLICE * splitAfter, rules.seed + serial);
  }
  return { open: [...open, ...branches.slice(done)], unproved: solver.unproved, best: incumbent.clique };
}

/**
 * Searches the branches on all the partitions of `copies`, until none is left or the deadline has passed.
 * `elsewhere` is a bound on the rest of the problem. `onProgress` is told what is left if no running task comes back.
 */
export async function shareOut(
  copies: RDD<Neighbourhoods>,
  branches: Branch[],
  search: Search,
  elsewhere = 0,
  onProgress?: (left: () => OpenWork) => void,
): Promise<OpenWork> {
  const { rules, deadline } = search;
  const running = new Map<Promise<unknown>, Branch[]>();
  const load = new Array<number>(copies.partitions).fill(0);
  // A lone copy is for a lone thread, and a second task would find another.
  const mostRunning = load.length === 1 ? 1 : TASKS_PER_COPY * load.length;
  let queue = [...branches];
  let unproved = 0;
  let serial = 0;

  const assign = async (copy: number, share: Branch[]): Promise<void> => {
    const rival = { exact: search.incumbent.exact, origin: search.incumbent.origin };
    const assignment = { rules, branches: share, rival, epoch: rules.interrupt.value, serial: serial++ };
    load[copy]++;
    const [outcome] = (await deadline.run('searchBranches', copies, searchBranches, assignment, [copy])) ?? [];
    load[copy]--;
    search.consider(outcome?.best);
    unproved = Math.max(unproved, outcome?.unproved ?? 0);
    queue = queue.concat(outcome?.open ?? share);
  };

  for (;;) {
    // The highest bounds go first: they are the largest pieces, and they hold the upper bound up.
    const { floor } = search;
    queue = queue
      .filter(branch => branch.bound > floor || branch.bound > search.floorFor(originOf(branch, rules)))
      .sort((a, b) => b.bound - a.bound);
    while (queue.length > 0 && running.size < mostRunning && !deadline.isPassed) {
      const count = Math.min(BRANCHES_PER_TASK, Math.ceil(queue.length / (2 * mostRunning)));
      const share = queue.splice(0, count);
      const task: Promise<unknown> = assign(load.indexOf(Math.min(...load)), share).then(() => running.delete(task));
      running.set(task, share);
    }
    search.boundBy(highestBound([queue, ...running.values()].flat(), Math.max(unproved, elsewhere)));
    onProgress?.(() => ({ open: [queue, ...running.values()].flat(), unproved }));
    if (running.size === 0) return { open: queue, unproved };
    if (load.includes(0)) rules.interrupt.offer(rules.interrupt.value + 1, undefined);
    await Promise.race(running.keys());
  }
}

export function highestBound(branches: Branch[], atLeast = 0): number {
  return branches.reduce((most, branch) => Math.max(most, branch.bound), atLeast);
}
