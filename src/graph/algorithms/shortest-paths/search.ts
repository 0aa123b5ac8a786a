// The outline that breadth-first search and delta-stepping share. A superstep lets each partition search on its own for
// a while, and then sends the distances that fell at mirrors to their owners.
import type { Coordinator, Superstep } from '../../../program/program.js';
import type { Fragment } from '../../storage/fragment.js';
import type { VertexId } from '../../storage/ids.js';
import { requireSources } from '../sources.js';

/** A superstep should look at about this many vertices and edges: fewer waste time on waiting, more on stale work. */
const WORK_PER_STEP = 300_000;

export interface Query {
  name: string;
  sources: VertexId[];
  isWeighted: boolean;
}

export interface SeedReport {
  located: number[];
  /** The distances within so much of each other are searched together. */
  width: number;
  mirrors: number;
}

/** A step searches up to the distance `horizon`, which is finite, or until its work has passed `budget`. */
export interface Allowance {
  horizon: number;
  budget: number;
}

export interface SearchReport {
  /** The least distance that is waiting here, and the least that has just been sent. */
  waiting: number;
  sent: number;
  /** The vertices whose edges the step followed, and those edges. */
  work: number;
}

/** One partition of a search. Distances only fall, so working with stale ones is merely wasteful. */
export interface Search {
  readonly fragment: Fragment<unknown, unknown>;
  seed(step: Superstep, sources: VertexId[]): SeedReport;
  advance(step: Superstep, allowance: Allowance): SearchReport;
  /** The distances of the owned vertices. It ends the search. */
  finish(): Float64Array;
}

/** All partitions work up to the same distance, so that none runs far ahead on distances that are about to fall. */
export async function driveSearch(searches: Coordinator<Search>, { name, sources }: Query): Promise<void> {
  const seeds = await searches.step('seed', sources);
  const located = seeds.map(seed => seed.located);
  requireSources(name, sources, located);
  const width = Math.min(...seeds.map(seed => seed.width));
  const isAlone = searches.partitions === 1;
  // A step may end with a message for every mirror, which should be a small part of its work.
  const wanted = isAlone ? Infinity : Math.max(WORK_PER_STEP, ...seeds.map(seed => 4 * seed.mirrors));
  let stride = isAlone ? Infinity : width / 2;
  for (let front = 0; front < Infinity;) {
    // With a finite horizon, the front is infinite only when nothing is left.
    const horizon = Math.min(front + stride, Number.MAX_VALUE);
    const reports = await searches.step('advance', { horizon, budget: 2 * wanted });
    const waiting = Math.min(...reports.map(report => report.waiting));
    const sent = Math.min(...reports.map(report => report.sent));
    const work = Math.max(...reports.map(report => report.work));
    const reached = Math.min(horizon, waiting);
    // The next stride is to give the wanted work, if the work per distance stays as it was.
    stride = Math.max(width / 2, Math.min(4 * stride, ((reached - front) * wanted) / (work + 1)));
    // What was sent may lie behind the front. It is caught up with in the next step, which still goes on from there.
    front = Math.max(reached, Math.min(waiting, sent));
  }
}

/** The least distance of the listed vertices, or Infinity if there are none. */
export function leastAt(distance: Int32Array | Float64Array, vertices: Int32Array): number {
  let least = Infinity;
  for (let index = 0; index < vertices.length; index++) {
    if (distance[vertices[index]] < least) least = distance[vertices[index]];
  }
  return least;
}
