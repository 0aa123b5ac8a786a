// The partitioning phase (the thesis's Algorithm 3). Vertices are put in order, and each learns of its neighbours that
// come later. Every clique is then in exactly one sub-problem: that of its earliest vertex.
import type { Adjacency, Fragment } from '../../graph/storage/fragment.js';
import { gatherIds } from '../../graph/storage/ids.js';
import type { Coordinator, Superstep } from '../../program/program.js';
import { sharedArray } from '../../wire/shared-memory.js';
import type { VertexTable } from './incumbent.js';
import { announcementOf, arcsBySeat, mergeRows, seatOf, takeRoll, type Announcement, type Roll } from './roll.js';
import { unitsOf, type Scale } from './scale.js';

/** The sub-problems that one partition is home to, a row each. */
export interface Shard extends Adjacency {
  table: VertexTable;
  /** By rank: the vertex is row `seat % rowsEach` of partition `seat / rowsEach`. */
  seats: Int32Array;
  rowsEach: number;
  /** The rank of each row's vertex. Its targets are the ranks of its higher-order neighbours. */
  roots: Int32Array;
  /** The units of each row's vertex and targets together. */
  bounds: Float64Array;
}

export interface ShardSummary {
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
export function mostPromising(summaries: ShardSummary[]): Promising[] {
  return summaries
    .flatMap(summary => summary.promising)
    .sort(byPromise)
    .slice(0, PROMISING);
}

class Orienter {
  shard: Shard | undefined;
  private roll: Roll | undefined;
  private neighbours: Adjacency | undefined;

  constructor(private fragment: Fragment<number, unknown> | undefined) {}

  announce(step: Superstep<Announcement>): void {
    tellAll(step, announcementOf(this.fragment!));
  }

  /** Sends every edge to the homes of both its ends. */
  introduce(step: Superstep<Announcement | Adjacency>): void {
    const { layout, adjacency } = this.fragment!;
    const { roll, localSeats } = takeRoll(
      step.inbox.map(({ message }) => message as Announcement),
      layout,
    );
    const { rowsEach } = roll;
    const { offsets, targets } = arcsBySeat(adjacency, localSeats, rowsEach * step.partitions);
    for (let home = 0; home < step.partitions; home++) {
      const rows = offsets.subarray(home * rowsEach, (home + 1) * rowsEach + 1);
      const share = { offsets: rows.map(offset => offset - rows[0]), targets: targets.subarray(rows[0], rows.at(-1)) };
      step.send(home, share, { lend: true });
    }
    this.roll = roll;
    this.fragment = undefined;
  }

  /** Drops loops and repeated edges, and tells everyone the degrees that result. */
  countNeighbours(step: Superstep<Adjacency | Int32Array>): void {
    const { rowsEach } = this.roll!;
    const shares = step.inbox.splice(0).map(({ message }) => message as Adjacency);
    const { offsets } = (this.neighbours = mergeRows(shares, rowsEach * step.partition, rowsEach * step.partitions));
    const degrees = sharedArray(Int32Array, rowsEach);
    for (let row = 0; row < rowsEach; row++) degrees[row] = offsets[row + 1] - offsets[row];
    tellAll(step, degrees);
  }

  orient({ inbox, partition, partitions }: Superstep<Int32Array>, { by, scale }: Ordering): ShardSummary {
    const roll = this.roll!;
    const { rowsEach } = roll;
    const degrees = new Int32Array(rowsEach * partitions);
    for (const { from, message } of inbox) degrees.set(message, from * rowsEach);

    const keys = new Int32Array(roll.ids.length);
    if (by === 'degree') for (let place = 0; place < keys.length; place++) keys[place] = degrees[seatOf(place, roll)];
    const places = stableOrder(keys);
    const table = tableOf(roll, places, scale);
    const seats = sharedArray(Int32Array, places.length);
    // A vertex that weighs nothing improves no clique, so it is nobody's higher-order neighbour.
    const usefulRank = new Int32Array(degrees.length).fill(-1);
    const roots = sharedArray(Int32Array, Math.ceil((places.length - partition) / partitions) || 0);
    for (let rank = 0; rank < places.length; rank++) {
      const seat = (seats[rank] = seatOf(places[rank], roll));
      if (table.units[rank] > 0) usefulRank[seat] = rank;
      if (places[rank] % partitions === partition) roots[seat - partition * rowsEach] = rank;
    }

    this.shard = { table, seats, rowsEach, roots, ...keepHigher(this.neighbours!, roots, usefulRank, table.units) };
    this.roll = this.neighbours = undefined;
    return summarise(this.shard, inbox[partition].message);
  }
}

function tellAll<Message>(step: Superstep<Message>, message: Message): void {
  for (let to = 0; to < step.partitions; to++) step.send(to, message, { lend: true });
}

/** The positions of small whole numbers in ascending order. A counting sort. */
function stableOrder(keys: Int32Array): Int32Array {
  const next = new Int32Array(keys.length + 1);
  for (let position = 0; position < keys.length; position++) next[keys[position] + 1]++;
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const order = new Int32Array(keys.length);
  for (let position = 0; position < keys.length; position++) order[next[keys[position]]++] = position;
  return order;
}

function tableOf(roll: Roll, places: Int32Array, scale: Scale): VertexTable {
  const weights = sharedArray(Float64Array, places.length);
  const units = sharedArray(Float64Array, places.length);
  for (let rank = 0; rank < places.length; rank++) {
    weights[rank] = roll.weights[places[rank]];
    units[rank] = unitsOf(weights[rank], scale);
  }
  return { ids: gatherIds(roll.ids, places), weights, units, scale };
}

/** Overwrites `neighbours`. */
function keepHigher(
  neighbours: Adjacency,
  roots: Int32Array,
  usefulRank: Int32Array,
  units: Float64Array,
): Pick<Shard, 'offsets' | 'targets' | 'bounds'> {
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

function summarise({ roots, offsets, targets, bounds }: Shard, degrees: Int32Array): ShardSummary {
  const summary: ShardSummary = { degreeSum: 0, maxDegree: 0, sizeSum: targets.length, largest: 0, promising: [] };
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

/** The partition program that turns fragments into shards, in four supersteps. */
export const orientation = {
  start: (fragment: Fragment<number, unknown>): Orienter => new Orienter(fragment),

  async drive(partitions: Coordinator<Orienter>, ordering: Ordering): Promise<ShardSummary[]> {
    await partitions.step('announce');
    await partitions.step('introduce');
    await partitions.step('countNeighbours');
    return partitions.step('orient', ordering);
  },

  finish: ({ shard }: Orienter): Shard[] => [shard!],
};
