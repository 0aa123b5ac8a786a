// The bound of a weighted colouring. A colour is an independent set with a weight, and a vertex is covered once the
// colours that it is in weigh as much as it does. A clique has at most one vertex of each colour, so no clique of
// covered vertices outweighs the colours.
import { Bits } from './bits.as';
import { Column } from './memory.as';
import { allocateSets, rows, size, weights } from './problem.as';

/** The members of each colour. */
export let colours: usize = 0;
export let colourWeights = changetype<Column<i64>>(0);
export let colourCount: i32 = 0;

let residuals = changetype<Column<i64>>(0);
let members = changetype<Column<i32>>(0);
let eligible: usize = 0;

export function prepareColouring(): void {
  // Each colour but the last finishes off a vertex, and a vertex that is covered later splits at most one colour.
  colours = allocateSets(size + 2);
  colourWeights = Column.of<i64>(size + 2);
  residuals = Column.of<i64>(size);
  members = Column.of<i32>(size);
  eligible = allocateSets(1);
}

export function setColourCount(count: i32): void {
  colourCount = count;
}

/**
 * Takes from `uncovered` as many vertices as colours of total weight `budget` can cover, and returns the weight used.
 * A colour weighs what its lightest member still lacks, so the weight of a heavy vertex is split over several.
 */
export function colour<Width>(uncovered: usize, budget: i64): i64 {
  const residual = residuals;
  const member = members;
  const free = eligible;
  const matrix = rows;
  for (let at: usize = 0; at < Bits.bytes<Width>(); at += 8) {
    for (let word = load<u64>(uncovered + at); word !== 0; word &= word - 1) {
      const vertex = Bits.lowest(at, word);
      residual[vertex] = weights[vertex];
    }
  }

  let count = 0;
  let unspent = budget;
  while (unspent > 0) {
    let vertex = Bits.first<Width>(uncovered);
    if (vertex < 0) break;
    const set = Bits.at<Width>(colours, count);
    Bits.clear<Width>(set);
    Bits.copy<Width>(free, uncovered);
    let weight = unspent;
    let memberCount = 0;
    do {
      member[memberCount++] = vertex;
      weight = min(weight, residual[vertex]);
      Bits.add(set, vertex);
      Bits.remove(free, vertex);
      Bits.subtract<Width>(free, free, Bits.at<Width>(matrix, vertex));
      vertex = Bits.first<Width>(free);
    } while (vertex >= 0);

    for (let index = 0; index < memberCount; index++) {
      const covered = member[index];
      const lacking = residual[covered] - weight;
      residual[covered] = lacking;
      Bits.removeIf(uncovered, covered, lacking === 0);
    }
    colourWeights[count++] = weight;
    unspent -= weight;
  }
  colourCount = count;
  return budget - unspent;
}
