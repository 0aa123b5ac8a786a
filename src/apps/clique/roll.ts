// Gives every vertex a number that all partitions agree on. Vertices are dealt to their home partitions in turn, by
// id, so that a dense region is shared by all of them however the graph itself is partitioned.
import { numbersOf } from '../../graph/storage/column.js';
import { consecutive, type Adjacency, type Fragment, type Layout } from '../../graph/storage/fragment.js';
import { compareIds, concatenateIds, gatherIds, type IdColumn } from '../../graph/storage/ids.js';
import { sharedArray } from '../../wire/shared-memory.js';

/** Some vertices, in the order of their ids. */
export interface Announcement {
  ids: IdColumn;
  weights: Float64Array;
}

/** All the vertices. A vertex's place is its position here. */
export interface Roll extends Announcement {
  partitions: number;
  rowsEach: number;
}

const BLOCK = 1024;

/** Seats number the vertices home by home. */
export function seatOf(place: number, { partitions, rowsEach }: Roll): number {
  return (place % partitions) * rowsEach + Math.floor(place / partitions);
}

function pick({ ids, weights }: Announcement, rows: Int32Array): Announcement {
  const picked = sharedArray(Float64Array, rows.length);
  for (let index = 0; index < rows.length; index++) picked[index] = weights[rows[index]];
  return { ids: gatherIds(ids, rows), weights: picked };
}

/** The vertices that a fragment owns. */
export function announcementOf({ layout, vertices: { values, present } }: Fragment<number, unknown>): Announcement {
  const owned = consecutive(0, layout.owned);
  return pick({ ids: layout.ids, weights: numbersOf(values) }, present ? owned.filter(row => present[row]) : owned);
}

/** Merges the partitions' announcements, and finds the seat of each of this partition's local vertices. */
export function takeRoll(announcements: Announcement[], layout: Layout): { roll: Roll; localSeats: Int32Array } {
  const ids = concatenateIds(announcements.map(announcement => announcement.ids));
  const weights = new Float64Array(ids.length);
  const starts = [0];
  for (const [owner, announcement] of announcements.entries()) {
    weights.set(announcement.weights, starts[owner]);
    starts.push(starts[owner] + announcement.ids.length);
  }
  const isSorted = starts.every(
    start => start === 0 || start === ids.length || compareIds(ids[start - 1], ids[start]) < 0,
  );
  const unsorted = consecutive(0, ids.length);
  // An array's own sort merges runs that are in order already.
  const byId = isSorted ? unsorted : Int32Array.from(Array.from(unsorted).sort((a, b) => compareIds(ids[a], ids[b])));
  const { partitions, partition, owned, mirrorStart } = layout;
  const roll = { ...pick({ ids, weights }, byId), partitions, rowsEach: Math.ceil(ids.length / partitions) };

  const seats = new Int32Array(ids.length);
  for (let place = 0; place < ids.length; place++) seats[byId[place]] = seatOf(place, roll);
  const localSeats = new Int32Array(layout.ids.length);
  for (let owner = 0; owner < partitions; owner++) {
    const [first, end] = owner === partition ? [0, owned] : [mirrorStart[owner], mirrorStart[owner + 1]];
    let row = starts[owner];
    for (let vertex = first; vertex < end; vertex++) {
      while (row < starts[owner + 1] && compareIds(ids[row], layout.ids[vertex]) < 0) row++;
      // A vertex that was left out of the graph gets another's seat, which does no harm, since no edge touches it.
      localSeats[vertex] = row < ids.length ? seats[row] : 0;
    }
  }
  return { roll, localSeats };
}

/** A fragment's edges in both directions, with seats for both rows and targets. */
export function arcsBySeat({ offsets, targets }: Adjacency, localSeats: Int32Array, seatCount: number): Adjacency {
  const degrees = new Int32Array(localSeats.length);
  for (let edge = 0; edge < targets.length; edge++) degrees[targets[edge]]++;
  const starts = new Int32Array(seatCount + 1);
  for (let vertex = 0; vertex < degrees.length; vertex++) {
    starts[localSeats[vertex] + 1] += degrees[vertex] + offsets[vertex + 1] - offsets[vertex];
  }
  for (let seat = 0; seat < seatCount; seat++) starts[seat + 1] += starts[seat];

  const next = localSeats.map(seat => starts[seat]);
  const arcs = sharedArray(Int32Array, starts[seatCount]);
  // Places are looked up for a block of edges before any is written, so that the cache misses of both overlap.
  const places = new Int32Array(BLOCK);
  const seats = new Int32Array(BLOCK);
  for (let first = 0, source = 0; first < targets.length; first += BLOCK) {
    const count = Math.min(BLOCK, targets.length - first);
    for (let index = 0; index < count; index++) {
      const target = targets[first + index];
      places[index] = next[target]++;
      seats[index] = localSeats[target];
    }
    for (let index = 0; index < count; index++) {
      while (offsets[source + 1] <= first + index) source++;
      arcs[places[index]] = localSeats[source];
      arcs[next[source]++] = seats[index];
    }
  }
  return { offsets: starts, targets: arcs };
}

/** The union of several adjacencies over the seats from `firstSeat` on, without loops and repeats. */
export function mergeRows(shares: Adjacency[], firstSeat: number, seatCount: number): Adjacency {
  const rows = shares[0].offsets.length - 1;
  const offsets = new Int32Array(rows + 1);
  const merged = new Int32Array(shares.reduce((count, share) => count + share.targets.length, 0));
  // A bit a target, which stays in the cache where a number a target would not.
  const seen = new Int32Array((seatCount + 31) >>> 5);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let index = 0; index < shares.length; index++) {
      const { offsets: starts, targets } = shares[index];
      for (let arc = starts[row], end = starts[row + 1]; arc < end; arc++) {
        const target = targets[arc];
        if (seen[target >>> 5] & (1 << target) || target === firstSeat + row) continue;
        seen[target >>> 5] |= 1 << target;
        merged[count++] = target;
      }
    }
    for (let arc = offsets[row]; arc < count; arc++) seen[merged[arc] >>> 5] = 0;
    offsets[row + 1] = count;
  }
  return { offsets, targets: merged.subarray(0, count) };
}
