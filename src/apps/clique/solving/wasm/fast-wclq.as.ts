// The thesis's heuristic (Algorithms 4 to 6, after FastWClq): build a clique greedily from every vertex in random
// order, and reduce the graph whenever the weight to beat has risen.
import { AnyWidth, Bits } from './bits.as';
import { colour, prepareColouring } from './colouring.as';
import { found, poll } from './host.as';
import { Column } from './memory.as';
import { allocateSets, listing, names, rows, size, weights } from './problem.as';
import { randomBelow } from './random.as';
import { order, reduce, remaining, remainingCount, weightAround } from './reduction.as';

/** The `k` of "best from multiple selection". */
const SAMPLES = 8;

let candidateSet: usize = 0;
let candidates = changetype<Column<i32>>(0);

/** Reports the cliques that it finds above the floor, and returns a bound on those that it may have missed. */
export function fastWClq(floor: i64): i64 {
  candidateSet = allocateSets(1);
  candidates = Column.of<i32>(size);
  const starts = Column.of<i32>(size);
  for (let startCount = 0, reducedBy: i64 = -1; ;) {
    if (floor > reducedBy) {
      reduce((reducedBy = floor));
      for (startCount = 0; startCount < remainingCount; startCount++) starts[startCount] = order[startCount];
    }
    if (startCount === 0) break;
    const position = randomBelow(startCount);
    construct(starts[position], floor);
    starts[position] = starts[--startCount];
    const news = poll();
    if (news < 0) break;
    floor = news as i64;
  }
  prepareColouring();
  return colour<AnyWidth>(remaining, i64.MAX_VALUE);
}

function construct(start: i32, floor: i64): void {
  Bits.copy<AnyWidth>(candidateSet, remaining);
  let weight: i64 = 0;
  let length = 0;
  for (let vertex = start; vertex >= 0; vertex = chooseVertex()) {
    weight += weights[vertex];
    if (weight + weightAround(vertex, candidateSet) <= floor) return;
    listing[length++] = names[vertex];
    // The thesis prints a union here (line 20), which would let in vertices that are not adjacent to all the clique.
    Bits.intersect<AnyWidth>(candidateSet, candidateSet, Bits.at<AnyWidth>(rows, vertex));
  }
  found(length, weight as f64);
}

/** The sampled candidate whose weight, with half that of its fellow candidates around it, is greatest. Or -1. */
function chooseVertex(): i32 {
  let count = 0;
  for (let at: usize = 0; at < Bits.bytes<AnyWidth>(); at += 8) {
    for (let word = load<u64>(candidateSet + at); word !== 0; word &= word - 1) {
      candidates[count++] = Bits.lowest(at, word);
    }
  }
  let best = -1;
  let bestBenefit: i64 = 0;
  for (let sample = 0; sample < min(count, SAMPLES); sample++) {
    const vertex = candidates[count <= SAMPLES ? sample : randomBelow(count)];
    const benefit = 2 * weights[vertex] + weightAround(vertex, candidateSet);
    if (benefit <= bestBenefit) continue;
    best = vertex;
    bestBenefit = benefit;
  }
  return best;
}
