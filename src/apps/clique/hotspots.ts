// The last step of hotspot discovery (the thesis's section 2.3): of many overlapping hotspots, keep those with the
// greatest total reward among which no two overlap too much.
import {
  countingSort,
  gather,
  constantColumn,
  numberColumn,
  sourcesOf,
  lowerBound,
  packIds,
  type Adjacency,
  type EdgeBatch,
  type Batches,
  type TaskContext,
} from '../../advanced.js';
import { InputError, Graph, compareIds, type Hotspot, type Dataflow } from '../../core.js';
import { maximumWeightIndependentSet } from './independent/maximum-weight-independent-set.js';
import type { AnytimeOptions } from './search.js';
import type { BoundedSet } from './verify.js';

export const OVERLAP_MEASURES = ['smaller', 'jaccard'] as const;

export interface HotspotOptions extends AnytimeOptions {
  /** From 0 to 1. Two hotspots conflict if their overlap is greater than this. */
  overlap: number;
  /** The shared members as a share of the smaller hotspot, which is the default, or of the union of the two. */
  measure?: (typeof OVERLAP_MEASURES)[number];
  partitions?: number;
}

export interface HotspotSelection extends Omit<BoundedSet, 'vertices' | 'weights'> {
  /** In the order in which they were given. */
  selected: Hotspot[];
  /** The number of pairs that overlap too much. */
  conflicts: number;
}

interface Memberships {
  /** The members of each hotspot, and the hotspots of each member in ascending order. */
  members: Adjacency;
  hotspots: Adjacency;
  overlap: number;
  isJaccard: boolean;
}

const MEMBERSHIPS_PER_PARTITION = 100_000;
const EDGES_PER_BATCH = 1 << 16;

function indexMembers(all: readonly Hotspot[]): Pick<Memberships, 'members' | 'hotspots'> {
  const mentions = packIds(all.flatMap(hotspot => hotspot.members));
  const sorted = Array.isArray(mentions) ? mentions.sort(compareIds) : mentions.sort();
  // A member's number is the position of its first mention among the sorted ones.
  const lastSeenIn = new Int32Array(sorted.length).fill(-1);
  const members = { offsets: new Int32Array(all.length + 1), targets: new Int32Array(sorted.length) };
  let count = 0;
  all.forEach((hotspot, index) => {
    for (const id of hotspot.members) {
      const member = lowerBound(sorted, id);
      if (lastSeenIn[member] !== index) members.targets[count++] = member;
      lastSeenIn[member] = index;
    }
    members.offsets[index + 1] = count;
  });
  const { offsets, order } = countingSort(members.targets.subarray(0, count), sorted.length);
  return { members, hotspots: { offsets, targets: gather(sourcesOf(members), order) } };
}

/** Only pairs that share a member are ever looked at. */
function* findConflicts(_: [], memberships: Memberships, task: TaskContext): Batches<EdgeBatch<number>> {
  const { members, hotspots, overlap, isJaccard } = memberships;
  const count = members.offsets.length - 1;
  const sizeOf = (hotspot: number): number => members.offsets[hotspot + 1] - members.offsets[hotspot];
  const shared = new Int32Array(count);
  const src: number[] = [];
  const dst: number[] = [];
  for (let first = task.partition; first < count; first += task.partitions) {
    const met: number[] = [];
    for (const member of members.targets.subarray(members.offsets[first], members.offsets[first + 1])) {
      for (let at = hotspots.offsets[member + 1] - 1; hotspots.targets[at] > first; at--) {
        if (shared[hotspots.targets[at]]++ === 0) met.push(hotspots.targets[at]);
      }
    }
    for (const second of met) {
      const whole = isJaccard
        ? sizeOf(first) + sizeOf(second) - shared[second]
        : Math.min(sizeOf(first), sizeOf(second));
      if (shared[second] / whole > overlap) dst[src.push(first) - 1] = second;
      shared[second] = 0;
    }
    if (src.length < EDGES_PER_BATCH && first + task.partitions < count) continue;
    const attr = constantColumn(1, src.length);
    yield [{ src: Int32Array.from(src.splice(0)), dst: Int32Array.from(dst.splice(0)), attr }];
  }
}

/**
 * The hotspots of greatest total reward among which no two overlap by more than `overlap`. It is a maximum weight
 * independent set of the graph of conflicts, which is found in time proportional to the pairs that share a member.
 * @example const { selected } = await selectHotspots(ctx, await readHotspots('hotspots.csv'), { overlap: 0.4 });
 */
export async function selectHotspots(
  ctx: Dataflow,
  hotspots: readonly Hotspot[],
  { overlap, measure = 'smaller', partitions, ...options }: HotspotOptions,
): Promise<HotspotSelection> {
  if (!(overlap >= 0 && overlap <= 1)) throw new InputError(`the overlap must be from 0 to 1, not ${overlap}`);
  if (!OVERLAP_MEASURES.includes(measure)) {
    throw new InputError(`there is no overlap measure "${measure}"; choose from ${OVERLAP_MEASURES.join(', ')}`);
  }
  const unrewarded = hotspots.find(({ reward }) => !Number.isFinite(reward));
  if (unrewarded) throw new InputError(`the reward of hotspot ${unrewarded.id} is not a finite number`);

  const args = { ...indexMembers(hotspots), overlap, isJaccard: measure === 'jaccard' };
  partitions ??= Math.min(ctx.parallelism, 1 + Math.floor(args.members.targets.length / MEMBERSHIPS_PER_PARTITION));
  const rewards = numberColumn(Float64Array.from(hotspots, hotspot => hotspot.reward));
  const graph = Graph.fromBatches({
    edges: ctx.derive({ name: 'findConflicts', inputs: [], partitions, operation: findConflicts, args }),
    vertices: ctx.parallelize([{ ids: Int32Array.from(hotspots.keys()), attr: rewards }], 1),
    defaultAttr: 0,
  });
  const best = await maximumWeightIndependentSet(graph, options);
  const { weight, exactWeight, vertices, optimal, upperBound, stopped } = best;
  const selected = vertices.map(index => hotspots[index as number]);
  return { weight, exactWeight, selected, optimal, upperBound, stopped, conflicts: (await graph.size()).edges };
}
