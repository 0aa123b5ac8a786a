// The partitioning phase (the thesis's Algorithm 3). Vertices are put in order, and each learns of its neighbours that
// come later. Every clique is then in exactly one sub-problem: that of its earliest vertex.
import {
  countingSort,
  gatherShared,
  gatherIds,
  sharedArray,
  type Adjacency,
  type Fragment,
  type Coordinator,
  type Superstep,
} from '../../../advanced.js';
import { unitsOf, type Scale } from '../scale.js';
import type { VertexTable } from '../solving/incumbent.js';
import {
  ownedVertices,
  arcsByGlobalRow,
  mergeRows,
  globalRowOf,
  buildGlobalIndex,
  type VertexList,
  type GlobalIndex,
} from './global-index.js';

/** The sub-problems that one partition owns, a row each. */
export interface OrientedPartition extends Adjacency {
  table: VertexTable;
  /** By rank: the vertex is row `globalRow % rowsPerOwner` of partition `globalRow / rowsPerOwner`. */
  globalRows: Int32Array;
  rowsPerOwner: number;
  /** The rank of each row's vertex. Its targets are the ranks of its higher-order neighbours. */
  roots: Int32Array;
  /** The units of each row's vertex and targets together. */
  bounds: Float64Array;
}

export interface DegreeStatistics {
  /** Each edge counts at both its ends. */
  degreeSum: number;
  maxDegree: number;
  sizeSum: number;
  largest: number;
  /** The sub-problems with the highest bounds, highest first. */
  promising: Promising[];
}

interface Promising {
  root: number;
  bound: number;
}

export interface Ordering {
  by: 'degree' | 'id';
  scale: Scale;
}

const PROMISING = 32;

function byPromise(a: Promising, b: Promising): number {
  return b.bound - a.bound || b.root - a.root;
}

/** The sub-problems with the highest bounds in the whole graph, which are the same for any number of partitions. */
export function mostPromising(summaries: DegreeStatistics[]): Promising[] {
  return summaries
    .flatMap(summary => summary.promising)
    .sort(byPromise)
    .slice(0, PROMISING);
}

class Orienter {
  part: OrientedPartition | undefined;
  private index: GlobalIndex | undefined;
  private neighbours: Adjacency | undefined;

  constructor(private fragment: Fragment<number, unknown> | undefined) {}

  announce(step: Superstep<VertexList>): void {
    broadcast(step, ownedVertices(this.fragment!));
  }

  /** Sends every edge to the owners of both its ends. */
  introduce(step: Superstep<VertexList | Adjacency>): void {
    const { layout, adjacency } = this.fragment!;
    const lists = step.inbox.map(({ message }) => message as VertexList);
    const { index, rowOfLocal } = buildGlobalIndex(lists, layout);
    const { rowsPerOwner } = index;
    const { offsets, targets } = arcsByGlobalRow(adjacency, rowOfLocal, rowsPerOwner * step.partitions);
    for (let owner = 0; owner < step.partitions; owner++) {
      const rows = offsets.subarray(owner * rowsPerOwner, (owner + 1) * rowsPerOwner + 1);
      const share = { offsets: rows.map(offset => offset - rows[0]), targets: targets.subarray(rows[0], rows.at(-1)) };
      step.send(owner, share, { lend: true });
    }
    this.index = index;
    this.fragment = undefined;
  }

  /** Drops loops and repeated edges, and tells everyone the degrees that result. */
  countNeighbours(step: Superstep<Adjacency | Int32Array>): void {
    const { rowsPerOwner } = this.index!;
    const shares = step.inbox.splice(0).map(({ message }) => message as Adjacency);
    this.neighbours = mergeRows(shares, rowsPerOwner * step.partition, rowsPerOwner * step.partitions);
    const { offsets } = this.neighbours;
    const degrees = sharedArray(Int32Array, rowsPerOwner);
    for (let row = 0; row < rowsPerOwner; row++) degrees[row] = offsets[row + 1] - offsets[row];
    broadcast(step, degrees);
  }

  orient({ inbox, partition, partitions }: Superstep<Int32Array>, { by, scale }: Ordering): DegreeStatistics {
    const index = this.index!;
    const { rowsPerOwner } = index;
    const degrees = new Int32Array(rowsPerOwner * partitions);
    for (const { from, message } of inbox) degrees.set(message, from * rowsPerOwner);

    const keys = new Int32Array(index.ids.length);
    if (by === 'degree')
      for (let idRank = 0; idRank < keys.length; idRank++) keys[idRank] = degrees[globalRowOf(idRank, index)];
    const idRanks = countingSort(keys, keys.length).order;
    const table = tableOf(index, idRanks, scale);
    const globalRows = sharedArray(Int32Array, idRanks.length);
    // A vertex that weighs nothing improves no clique, so it is nobody's higher-order neighbour.
    const usefulRank = new Int32Array(degrees.length).fill(-1);
    const roots = sharedArray(Int32Array, Math.ceil((idRanks.length - partition) / partitions) || 0);
    for (let rank = 0; rank < idRanks.length; rank++) {
      const globalRow = (globalRows[rank] = globalRowOf(idRanks[rank], index));
      if (table.units[rank] > 0) usefulRank[globalRow] = rank;
      if (idRanks[rank] % partitions === partition) roots[globalRow - partition * rowsPerOwner] = rank;
    }

    const higher = keepHigher(this.neighbours!, roots, usefulRank, table.units);
    this.part = { table, globalRows, rowsPerOwner, roots, ...higher };
    this.index = this.neighbours = undefined;
    return summarise(this.part, inbox[partition].message);
  }
}

function broadcast<Message>(step: Superstep<Message>, message: Message): void {
  for (let to = 0; to < step.partitions; to++) step.send(to, message, { lend: true });
}

function tableOf(index: GlobalIndex, idRanks: Int32Array, scale: Scale): VertexTable {
  const weights = gatherShared(index.weights, idRanks);
  const units = sharedArray(Float64Array, idRanks.length);
  for (let rank = 0; rank < units.length; rank++) units[rank] = unitsOf(weights[rank], scale);
  return { ids: gatherIds(index.ids, idRanks), weights, units, scale };
}

/** Overwrites `neighbours`. */
function keepHigher(
  neighbours: Adjacency,
  roots: Int32Array,
  usefulRank: Int32Array,
  units: Float64Array,
): Pick<OrientedPartition, 'offsets' | 'targets' | 'bounds'> {
  const { offsets: starts, targets: ends } = neighbours;
  const offsets = sharedArray(Int32Array, roots.length + 1);
  const bounds = sharedArray(Float64Array, roots.length);
  // In a loop of their own the cache misses overlap. Below, each would wait for the place of the store before it.
  for (let arc = 0; arc < ends.length; arc++) ends[arc] = usefulRank[ends[arc]];
  let kept = 0;
  for (let row = 0; row < roots.length; row++) {
    const root = roots[row];
    const first = kept;
    const end = units[root] > 0 ? starts[row + 1] : 0;
    for (let arc = starts[row]; arc < end; arc++) {
      const rank = ends[arc];
      ends[kept] = rank;
      // Adds one if the rank is higher. A branch here would be mispredicted half of the time.
      kept -= (root - rank) >> 31;
    }
    let bound = units[root];
    for (let arc = first; arc < kept; arc++) bound += units[ends[arc]];
    bounds[row] = bound;
    offsets[row + 1] = kept;
  }
  const targets = sharedArray(Int32Array, kept);
  targets.set(ends.subarray(0, kept));
  return { offsets, targets, bounds };
}

function summarise({ roots, offsets, targets, bounds }: OrientedPartition, degrees: Int32Array): DegreeStatistics {
  const summary: DegreeStatistics = { degreeSum: 0, maxDegree: 0, sizeSum: targets.length, largest: 0, promising: [] };
  const { promising } = summary;
  let least = 1;
  for (let row = 0; row < roots.length; row++) {
    summary.degreeSum += degrees[row];
    summary.maxDegree = Math.max(summary.maxDegree, degrees[row]);
    summary.largest = Math.max(summary.largest, offsets[row + 1] - offsets[row]);
    if (bounds[row] < least) continue;
    promising.push({ root: roots[row], bound: bounds[row] });
    // Cut back now and then, since in a regular graph every row ties with the last.
    if (promising.length < 2 * PROMISING) continue;
    promising.sort(byPromise).splice(PROMISING);
    least = promising[PROMISING - 1].bound;
  }
  promising.sort(byPromise).splice(PROMISING);
  return summary;
}

/** The partition program that turns fragments into oriented partitions, in four supersteps. */
export const orientation = {
  start: (fragment: Fragment<number, unknown>): Orienter => new Orienter(fragment),

  async drive(partitions: Coordinator<Orienter>, ordering: Ordering): Promise<DegreeStatistics[]> {
    await partitions.step('announce');
    await partitions.step('introduce');
    await partitions.step('countNeighbours');
    return partitions.step('orient', ordering);
  },

  finish: ({ part }: Orienter): OrientedPartition[] => [part!],
};
