// Peels vertices off the graph. A vertex's reach is its own weight and that of its remaining neighbours, which no
// clique through it can exceed.
import { AnyWidth, Bits } from './bits.as';
import { Column } from './memory.as';
import { everyVertex, renumber, rows, size, weights } from './problem.as';

/** The vertices that have not been peeled: as a set, and as the first `remainingCount` of `order`. */
export let remaining: usize = 0;
export let remainingCount: i32 = 0;
export let order = changetype<Column<i32>>(0);
let reach = changetype<Column<i64>>(0);

export function prepareReduction(): void {
  remaining = everyVertex();
  remainingCount = size;
  order = Column.of<i32>(size);
  reach = Column.of<i64>(size);
  for (let vertex = 0; vertex < size; vertex++) {
    order[vertex] = vertex;
    reach[vertex] = weights[vertex] + weightAround(vertex, remaining);
  }
}

/** The weight of a vertex's neighbours within a set. */
export function weightAround(vertex: i32, set: usize): i64 {
  const row = Bits.at<AnyWidth>(rows, vertex);
  const weight = weights;
  let sum: i64 = 0;
  for (let at: usize = 0; at < Bits.bytes<AnyWidth>(); at += 8) {
    for (let word = load<u64>(row + at) & load<u64>(set + at); word !== 0; word &= word - 1) {
      sum += weight[Bits.lowest(at, word)];
    }
  }
  return sum;
}

/** Peels every vertex that cannot be in a clique heavier than `floor`. */
export function reduce(floor: i64): void {
  for (let before = -1; remainingCount !== before;) {
    before = remainingCount;
    for (let position = remainingCount - 1; position >= 0; position--) {
      if (reach[order[position]] <= floor) peel(position);
    }
  }
}

/** Numbers the remaining vertices in weighted degeneracy order: the last has the least reach, and so on inwards. */
export function orderByDegeneracy(): void {
  const count = remainingCount;
  const reachOf = reach;
  const vertexAt = order;
  while (remainingCount > 1) {
    let weakest = 0;
    let least = i64.MAX_VALUE;
    for (let position = 0, end = remainingCount; position < end; position++) {
      const value = reachOf[vertexAt[position]];
      weakest = select<i32>(position, weakest, value < least);
      least = min(least, value);
    }
    peel(weakest);
  }
  renumber(order, count);
}

function peel(position: i32): void {
  const vertex = order[position];
  order[position] = order[--remainingCount];
  order[remainingCount] = vertex;
  Bits.remove(remaining, vertex);
  const row = Bits.at<AnyWidth>(rows, vertex);
  const weight = weights[vertex];
  const reachOf = reach;
  for (let at: usize = 0; at < Bits.bytes<AnyWidth>(); at += 8) {
    for (let word = load<u64>(row + at) & load<u64>(remaining + at); word !== 0; word &= word - 1) {
      reachOf[Bits.lowest(at, word)] -= weight;
    }
  }
}
